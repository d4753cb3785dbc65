/** Flags that several commands share. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { FORMATS, type Format } from '../report/formats.js';
import type { Override } from '../runtime/local/load-job.js';
import type { Stop } from '../shared/campaign/campaign.js';
import { parseNumber, secondsOf } from '../shared/campaign/quantities.js';
import { InputError } from '../shared/errors.js';

export interface CampaignFlags {
  seed?: string;
  trials?: number;
  set?: string[];
}

export interface StopFlags {
  trials?: number;
  relativeError?: number;
}

export interface ExecutionFlags {
  threads?: number;
  format: Format;
  maxTime?: number;
  quiet?: boolean;
  report: boolean;
  plugin?: string[];
  logLevel?: string;
}

export function positiveWhole(text: string): number {
  const value = parseNumber(text) ?? NaN;
  if (!Number.isSafeInteger(value) || value < 1) throw new InvalidArgumentError('Give a whole number of at least 1.');
  return value;
}

export function fraction(text: string): number {
  const value = parseNumber(text) ?? NaN;
  if (!(value > 0 && value < 1)) throw new InvalidArgumentError('Give a number between 0 and 1, such as 0.01.');
  return value;
}

/** A bare number is seconds. */
export function seconds(text: string): number {
  return secondsOf(parseNumber(text) === undefined ? text : `${text}s`);
}

export function formatOption(): Option {
  return new Option('--format <format>', 'how to print the result').choices(FORMATS).default('table');
}

export function threadsOption(): Option {
  return new Option('--threads <count>', 'default: one per core').env('FAULTLINE_THREADS').argParser(positiveWhole);
}

export function pluginOption(): Option {
  return new Option('--plugin <file>', 'load your own models or schemes; may be repeated').argParser(
    (file, files: string[] = []) => [...files, file],
  );
}

export function withCampaignFlags(command: Command): Command {
  return command
    .option('--seed <seed>', "replace the campaign's seed")
    .option('--trials <count>', "replace the campaign's stop with a trial count", positiveWhole)
    .option(
      '--set <path=value>',
      'replace any value, such as params.years=5; may be repeated',
      (text, all: string[] = []) => [...all, text],
    );
}

export function withStopFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--trials <count>', 'go on to this many trials in all')
        .argParser(positiveWhole)
        .conflicts('relativeError'),
    )
    .option('--relative-error <error>', 'go on to this precision', fraction);
}

export function withExecutionFlags(command: Command): Command {
  return command
    .addOption(threadsOption())
    .addOption(formatOption())
    .addOption(pluginOption())
    .option('--max-time <time>', 'save and stop after this long, such as 90s or 12h', seconds)
    .option('--no-report', "do not write report.html into the run's folder")
    .option('--quiet', 'show no progress');
}

export async function overridesOf({ seed, trials, set = [] }: CampaignFlags): Promise<Override[]> {
  const { parseSource } = await import('../shared/campaign/source.js');
  const overrides = set.map((text): Override => {
    const split = text.indexOf('=');
    if (split < 1) throw new InputError(`--set ${text}: expected PATH=VALUE, such as params.years=5`);
    const flag = `--set ${text}`;
    return { flag, path: text.slice(0, split), value: parseSource(text.slice(split + 1), flag).data };
  });
  if (seed !== undefined)
    overrides.push({ flag: '--seed', path: 'seed', value: String(Number(seed)) === seed ? Number(seed) : seed });
  if (trials !== undefined) overrides.push({ flag: '--trials', path: 'stop', value: { trials } });
  return overrides;
}

/** The stop that the flags ask of a stored run. A new precision keeps the run's metric and cap. */
export function stopOf({ trials, relativeError }: StopFlags, stored: Stop, metrics: readonly string[]): Stop {
  if (trials !== undefined) return { trials };
  if (relativeError === undefined) return stored;
  if ('trials' in stored) return { metric: metrics[0], relativeError };
  const { metric, maxTrials } = stored;
  return { metric, relativeError, ...(maxTrials !== undefined && { maxTrials }) };
}
