import type { Command } from 'commander';
import type { Logger } from '../../shared/log.js';

/** What a command that runs until it is stopped starts from. The token has no flag, since anyone can list a process's. */
export async function openService<Flags>(
  command: Command,
): Promise<{ flags: Flags & { token?: string }; logger: Logger; signal: AbortSignal }> {
  const stopper = new AbortController();
  // A worker of `faultline cluster` hears `disconnect` when that process dies.
  for (const event of ['SIGINT', 'SIGTERM', 'disconnect']) process.on(event, () => stopper.abort());
  process.channel?.unref();
  const flags = command.optsWithGlobals<Flags & { logLevel?: string }>();
  const logger = (await import('../../shared/log.js')).createLogger(flags.logLevel ?? 'info');
  return { flags: { ...flags, token: process.env.FAULTLINE_TOKEN }, logger, signal: stopper.signal };
}
