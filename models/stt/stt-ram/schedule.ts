/** The checked reads of one write interval, and which of them restore the word. */
import { z } from 'zod';
import { duration, whole } from '../../../shared/campaign/fields.js';
import { secondsOf } from '../../../shared/campaign/quantities.js';
import type { Scheme } from './schema.js';
import type { WordClass } from './workload.js';

export const restoreSchema = z
  .discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('none') }),
    z.strictObject({ kind: z.literal('after-read') }),
    z.strictObject({
      kind: z.literal('on-error'),
      threshold: whole(1, 1024).default(1).meta({ description: 'Restore once this many bits were corrected.' }),
    }),
    z.strictObject({
      kind: z.literal('every'),
      reads: whole(1, 1e15).meta({ description: 'Restore on each such read since the write.' }),
    }),
    z.strictObject({
      kind: z.literal('scrub'),
      period: duration().meta({ description: 'The time between checks that restore on any error, such as 1h.' }),
    }),
  ])
  .meta({ description: 'When a word is rewritten with its corrected data.' });

/** One checked read. */
export interface Step {
  /** The time, and the unchecked reads, since the step before. */
  readonly seconds: number;
  readonly hiddenReads: number;
  /** The corrected bits from which it restores: 0 for always, Infinity for never. */
  readonly restoreFrom: number;
  /** False for a scrub. */
  readonly isDemand: boolean;
}

/** Something that each step adds to. */
export type Amount = (step: Step) => number;

export const SECONDS: Amount = (step) => step.seconds;
export const DISTURBS: Amount = (step) => step.hiddenReads + 1;
export const DEMANDS: Amount = (step) => Number(step.isDemand);

/** A cycle of `repeats` usual steps and one closing step, over and over until `steps` are done. */
export class Schedule {
  constructor(
    readonly usual: Step,
    readonly repeats: number,
    readonly closing: Step,
    readonly steps: number,
  ) {}

  stepAt(position: number): Step {
    return position % (this.repeats + 1) === this.repeats ? this.closing : this.usual;
  }

  /** The amount in the first `steps` steps. */
  total(amount: Amount, steps = this.steps): number {
    const rest = steps % (this.repeats + 1);
    return ((steps - rest) / (this.repeats + 1)) * this.perCycle(amount) + rest * amount(this.usual);
  }

  /** How many steps it takes to use up `total`, which is also the position of the step in which it is passed. */
  stepsWithin(amount: Amount, total: number): number {
    const perCycle = this.perCycle(amount);
    const cycles = Math.floor(total / perCycle);
    const rest = Math.floor(Math.max(0, total - cycles * perCycle) / amount(this.usual));
    return Math.min(this.steps, cycles * (this.repeats + 1) + Math.min(this.repeats, rest || 0));
  }

  /** The first position from `from` whose step restores a word with this many errors; Infinity if none. */
  nextRestore(from: number, errors: number): number {
    const untilClosing = this.repeats - (from % (this.repeats + 1));
    const usualRestores = this.repeats > 0 && errors >= this.usual.restoreFrom;
    if (usualRestores && untilClosing > 0) return from;
    if (errors >= this.closing.restoreFrom) return from + untilClosing;
    return usualRestores ? from + 1 : Infinity;
  }

  /** The longest run of steps over which a lone error can stand. */
  standingSteps(corrects: number): number {
    const first = this.nextRestore(0, Math.min(1, corrects));
    return Math.min(this.steps, first + 1);
  }

  private perCycle(amount: Amount): number {
    return this.repeats * amount(this.usual) + amount(this.closing);
  }
}

export function scheduleOf({ restore, hiddenReads, checksPerRead }: Scheme, wordClass: WordClass): Schedule {
  const reads = wordClass.reads * checksPerRead;
  const gap = wordClass.seconds / reads;
  const read: Step = { seconds: gap, hiddenReads, restoreFrom: Infinity, isDemand: true };
  const periodic = (every: number, restoreFrom: number): Schedule =>
    new Schedule(read, Math.min(reads, every - 1), { ...read, restoreFrom }, reads);
  switch (restore.kind) {
    case 'none':
      return periodic(1, Infinity);
    case 'after-read':
      return periodic(1, 0);
    case 'on-error':
      return periodic(1, restore.threshold);
    case 'every':
      return periodic(restore.reads, 0);
    case 'scrub': {
      // The rarer of the two comes right after a whole number of the other.
      const scrub: Step = { seconds: 0, hiddenReads: 0, restoreFrom: 1, isDemand: false };
      const period = secondsOf(restore.period);
      if (period >= gap) {
        const between = Math.min(reads, Math.round(period / gap));
        return new Schedule(read, between, scrub, reads + Math.floor((reads - 1) / between));
      }
      const scrubs = Math.round(gap / period);
      return new Schedule({ ...scrub, seconds: gap / scrubs }, scrubs, { ...read, seconds: 0 }, reads * (scrubs + 1));
    }
  }
}
