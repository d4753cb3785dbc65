import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { messageOf, RunError } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import { pauseBeforeRetry } from '../../shared/wire/pause.js';

/**
 * Keeps a process running until the signal aborts, then ends it. One that is killed or stopped is started again; one
 * that gives up with an error would only do so again, so that rejects.
 */
export async function supervise(
  name: string,
  start: () => ChildProcess,
  logger: Logger,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted) {
    const child = start();
    const stop = (): boolean => child.kill('SIGTERM');
    signal.addEventListener('abort', stop);
    logger.info({ process: name, childPid: child.pid }, 'process started');
    const [status, killedBy] = (await once(child, 'exit').catch((error: unknown) => {
      throw new RunError(`cannot start ${name}: ${messageOf(error)}`);
    })) as [number | null, string | null];
    signal.removeEventListener('abort', stop);
    // Ctrl-C reaches the child too, and it may end before we hear of the signal.
    await pauseBeforeRetry(signal);
    if (signal.aborted) return;
    if (status) throw new RunError(`${name} ended with status ${status}`);
    logger.warn({ process: name, killedBy }, 'process ended');
  }
}
