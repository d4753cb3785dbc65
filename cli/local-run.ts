/** What `run` and `resume` share: threads, signals, progress, the printed result and the report. */
import { formatResult } from '../report/formats.js';
import { printable, shellWord } from '../report/text.js';
import type { JobOptions } from '../runtime/local/run-job.js';
import type { LoadedPlugins } from '../runtime/plugins/load.js';
import { messageOf } from '../shared/errors.js';
import type { Result } from '../shared/result.js';
import type { ThreadPool } from '../worker/thread-pool.js';
import { EXIT } from './exit.js';
import type { ExecutionFlags } from './options.js';
import { ProgressDisplay } from './progress.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** A longer timer would overflow and fire at once. */
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

export interface LocalOutcome {
  result: Result;
  folder: string;
  /** Whether to write the report into the folder. */
  report: boolean;
}

export async function runLocally(
  flags: ExecutionFlags,
  execute: (pool: ThreadPool, plugins: LoadedPlugins, options: JobOptions) => Promise<LocalOutcome>,
): Promise<LocalOutcome> {
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  // The handlers stay: npm passes on a second SIGINT, which must not cut the saving or the printing short.
  for (const signal of SIGNALS) process.on(signal, stop);
  if (flags.maxTime !== undefined) setTimeout(stop, Math.min(1000 * flags.maxTime, LONGEST_TIMER_MILLISECONDS)).unref();

  const plugins = await (await import('../runtime/plugins/load.js')).loadPlugins(flags.plugin);
  // The threads load while this one reads the campaign.
  const pool = (await import('../runtime/local/pool.js')).startPool(flags.threads, { plugins: plugins.bundles });
  const progress = new ProgressDisplay(flags.logLevel !== undefined);
  let outcome: LocalOutcome;
  let donePart = '';
  try {
    const logger = flags.logLevel ? (await import('../shared/log.js')).createLogger(flags.logLevel) : undefined;
    outcome = await execute(pool, plugins, {
      signal: stopper.signal,
      logger,
      onPartDone: ({ number, of }) => (donePart = `${number}/${of}`),
      ...(!flags.quiet && listenerFor(progress)),
    });
  } finally {
    progress.clear();
    await pool.close();
  }
  if (donePart) {
    process.stderr.write(`Part ${donePart} is done. Join all the parts with: faultline merge FOLDER... --out ALL\n`);
    return outcome;
  }
  process.stdout.write(await formatResult(outcome.result, flags.format));
  if (outcome.result.status !== 'complete') {
    const words = [outcome.folder, ...(flags.plugin ?? []).flatMap((file) => ['--plugin', file])];
    process.stderr.write(
      `Stopped early; the work so far is saved. To go on: faultline resume ${words.map(shellWord).join(' ')}\n`,
    );
    process.exitCode = EXIT.interrupted;
  }
  if (outcome.report) await tryReport(outcome, flags.quiet);
  return outcome;
}

function listenerFor(display: ProgressDisplay): Pick<JobOptions, 'onProgress' | 'onEstimates'> {
  if (display.redraws) return { onEstimates: (now) => display.show(now) };
  return { onProgress: (now) => now.finishedPoints < now.points && display.show(now) };
}

/** The result is printed and stored by now, so a report that fails is only a warning. */
export async function tryReport({ result, folder }: Omit<LocalOutcome, 'report'>, quiet = false): Promise<void> {
  try {
    const page = await (await import('../runtime/folder/write-report.js')).writeReport(result, folder);
    if (!quiet) process.stderr.write(`The report is ${printable(page)}\n`);
  } catch (error) {
    const advice = `The result is saved. To try again: faultline report ${shellWord(folder)}`;
    process.stderr.write(`faultline: no report: ${printable(messageOf(error))}\n${advice}\n`);
  }
}
