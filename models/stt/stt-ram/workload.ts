/** Every workload becomes classes of words that are written, read at an even pace, and written again. */
import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { InputError } from '../../../shared/errors.js';
import type { Note } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';
import { workloadSchema } from '../../parts/traces/workload.js';

const MOST_CLASSES = 64;
/** Up to this many ranks are summed one by one; longer runs are integrated. */
const SUMMED_RANKS = 1024;

const classKeys = {
  words: whole(1, 2 ** 44)
    .default(2 ** 20)
    .meta({ description: 'Codewords.' }),
  readsPerWrite: whole(1, 1e15).default(1e6).meta({ description: 'Reads of a word from one write to the next.' }),
  readsPerSecond: z
    .number()
    .min(1e-15)
    .max(1e18)
    .default(1e8)
    .meta({ description: 'Reads of all these words together.', unit: '1/s' }),
};

const zipfClassesSchema = z
  .strictObject({
    kind: z.literal('zipf-classes'),
    ...classKeys,
    exponent: z
      .number()
      .min(0)
      .max(4)
      .default(1)
      .meta({ description: 'The word of rank r is read in proportion to r to the minus this.' }),
    writes: z.enum(['uniform', 'alike']).default('uniform').meta({
      description: 'uniform: all words are written equally often. alike: writes are as skewed as reads.',
    }),
  })
  .meta({ description: 'Zipf popularity, binned into classes. readsPerWrite is that of the whole array.' });

export const sttWorkloadSchema = z
  .union([
    z.array(z.strictObject(classKeys)).min(1).max(MOST_CLASSES),
    z.discriminatedUnion('kind', [zipfClassesSchema, ...workloadSchema.options]),
  ])
  .meta({ description: 'A list of classes of words; or Zipf popularity, your own trace, or a synthetic trace.' });

export type ListedClasses = Extract<z.output<typeof sttWorkloadSchema>, unknown[] | { kind: 'zipf-classes' }>;

export interface WordClass {
  readonly words: number;
  /** Reads in a write interval, and the time from its write to the last of them. */
  readonly reads: number;
  readonly seconds: number;
  /** The share of the time that a word spends in such intervals. */
  readonly duty: number;
}

export interface Traffic {
  readonly classes: readonly WordClass[];
  /** Where the classes are bins: the same words in bins twice as wide, which show what binning does to a result. */
  readonly coarserClasses?: readonly WordClass[];
  readonly writesPerRead: number;
  /** Set where the classes count lines of this many data bits, and not codewords. */
  readonly lineBits?: number;
  readonly assumptions: readonly Note[];
}

export function intervalsPerSecond({ words, duty, seconds }: WordClass): number {
  return (words * duty) / seconds;
}

/** Each class's share of all write intervals. */
export function intervalShares(classes: readonly WordClass[]): number[] {
  const total = sum(classes.map(intervalsPerSecond));
  return classes.map((wordClass) => intervalsPerSecond(wordClass) / total);
}

export function missionSeconds({ years }: { years: number }): number {
  return years * HOURS_PER_YEAR * 3600;
}

export function trafficOf(listed: ListedClasses): Traffic {
  if (!Array.isArray(listed)) {
    return {
      classes: zipfClasses(listed, Math.SQRT2),
      coarserClasses: zipfClasses(listed, 2),
      writesPerRead: 1 / listed.readsPerWrite,
      assumptions: ['The workload is synthetic: Zipf popularity, in two classes for each doubling of rank.'],
    };
  }
  const writes = sum(listed.map(({ readsPerSecond, readsPerWrite }) => readsPerSecond / readsPerWrite));
  return {
    classes: listed.map(({ words, readsPerWrite, readsPerSecond }) => ({
      words,
      reads: readsPerWrite,
      seconds: (words * readsPerWrite) / readsPerSecond,
      duty: 1,
    })),
    writesPerRead: writes / sum(listed.map(({ readsPerSecond }) => readsPerSecond)),
    assumptions: [],
  };
}

function zipfClasses(settings: z.output<typeof zipfClassesSchema>, rankRatio: number): WordClass[] {
  const { words, exponent, readsPerWrite, readsPerSecond, writes } = settings;
  const bins: { size: number; mass: number }[] = [];
  for (let first = 1; first <= words;) {
    const end = Math.min(words + 1, Math.max(first + 1, Math.round(first * rankRatio)));
    bins.push({ size: end - first, mass: massOfRanks(first, end, exponent) });
    first = end;
  }
  const total = sum(bins.map(({ mass }) => mass));
  return bins.map(({ size, mass }) => {
    const share = mass / total / size;
    const meanReads = writes === 'alike' ? readsPerWrite : readsPerWrite * words * share;
    if (meanReads > 1e15) {
      const message = 'the hottest word is read over 1e15 times between writes; lower readsPerWrite or words';
      throw new InputError(message, ['params', 'workload']);
    }
    // The rate of reads is kept. A word read less often than written has one read in some intervals and none in others.
    const reads = Math.max(1, Math.round(meanReads));
    const duty = Math.min(1, meanReads);
    return { words: size, reads, duty, seconds: (reads * duty) / (readsPerSecond * share) };
  });
}

function massOfRanks(first: number, end: number, exponent: number): number {
  if (end - first <= SUMMED_RANKS) return sum(range(end - first).map((offset) => pow(first + offset, -exponent)));
  const [power, span] = [1 - exponent, Math.log((end - 0.5) / (first - 0.5))];
  return pow(first - 0.5, power) * (power === 0 ? span : Math.expm1(power * span) / power);
}
