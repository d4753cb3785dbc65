import type { Command } from 'commander';
import type { Logger } from '../../shared/log.js';

const LINGER_MILLISECONDS = 200;

type Service<Flags> = (flags: Flags, context: { logger: Logger; signal: AbortSignal }) => Promise<void>;

/** Runs a command that goes on until it is stopped. The token has no flag, since anyone can list a process's flags. */
export async function runService<Flags>(command: Command, service: Service<Flags>, given?: Logger): Promise<void> {
  const stopper = new AbortController();
  // A worker of `faultline cluster` hears `disconnect` when that process dies.
  for (const event of ['SIGINT', 'SIGTERM', 'disconnect']) process.on(event, () => stopper.abort());
  const flags = command.optsWithGlobals<Flags & { logLevel?: string }>();
  try {
    const logger = given ?? (await import('../../shared/log.js')).createLogger(flags.logLevel ?? 'info');
    await service({ ...flags, token: process.env.FAULTLINE_TOKEN }, { logger, signal: stopper.signal });
  } finally {
    // A peer that never closes its end of a socket must not keep a finished process alive.
    setTimeout(() => process.exit(), LINGER_MILLISECONDS).unref();
  }
}
