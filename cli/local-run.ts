/** What `run` and `resume` share: threads, signals, progress and the printed result. */
import { formatResult } from '../report/formats.js';
import { printable } from '../report/text.js';
import type { DriveOptions } from '../runtime/drive.js';
import type { LoadedPlugins } from '../runtime/plugins.js';
import type { Result } from '../shared/result.js';
import type { ThreadPool } from '../worker/thread-pool.js';
import { EXIT } from './exit.js';
import type { ExecutionFlags } from './options.js';
import { ProgressLine } from './progress.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** A longer timer would overflow and fire at once. */
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

export interface LocalOutcome {
  result: Result;
  folder: string;
}

export async function runLocally(
  flags: ExecutionFlags,
  execute: (pool: ThreadPool, plugins: LoadedPlugins, options: DriveOptions) => Promise<LocalOutcome>,
): Promise<LocalOutcome> {
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  // The handlers stay: npm passes on a second SIGINT, which must not cut the saving or the printing short.
  for (const signal of SIGNALS) process.on(signal, stop);
  if (flags.maxTime !== undefined) setTimeout(stop, Math.min(1000 * flags.maxTime, LONGEST_TIMER_MILLISECONDS)).unref();

  const plugins = await (await import('../runtime/plugins.js')).loadPlugins(flags.plugin);
  // The threads load while this one reads the campaign.
  const pool = (await import('../runtime/pool.js')).startPool(flags.threads, { plugins: plugins.paths });
  const progress = new ProgressLine();
  let outcome: LocalOutcome;
  try {
    const logger = flags.logLevel ? (await import('../shared/log.js')).createLogger(flags.logLevel) : undefined;
    outcome = await execute(pool, plugins, {
      signal: stopper.signal,
      logger,
      onProgress: flags.quiet ? undefined : (now) => progress.show(now),
    });
  } finally {
    progress.clear();
    await pool.close();
  }
  process.stdout.write(await formatResult(outcome.result, flags.format));
  if (outcome.result.status !== 'complete') {
    const words = [outcome.folder, ...(flags.plugin ?? []).flatMap((file) => ['--plugin', file])];
    process.stderr.write(
      `Stopped early; the work so far is saved. To go on: faultline resume ${words.map(shellWord).join(' ')}\n`,
    );
    process.exitCode = EXIT.interrupted;
  }
  return outcome;
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${printable(text).replaceAll("'", "'\\''")}'`;
}
