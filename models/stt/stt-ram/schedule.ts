/** The checked reads of one write interval, and which of them restore the word. */
import { secondsOf } from '../../../shared/campaign/quantities.js';
import type { Scheme } from './schema.js';
import type { WordClass } from './workload.js';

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

/** The running total of something that each step adds to, such as time. */
class Accumulation {
  /** In all steps. */
  readonly whole: number;
  private readonly cycleSteps: number;
  private readonly perCycle: number;

  constructor(
    private readonly usual: number,
    private readonly repeats: number,
    closing: number,
    private readonly allSteps: number,
  ) {
    this.cycleSteps = repeats + 1;
    this.perCycle = repeats * usual + closing;
    this.whole = this.total(allSteps);
  }

  /** In the first `steps` steps. */
  total(steps: number): number {
    if (this.repeats === 0) return steps * this.perCycle;
    const rest = steps % this.cycleSteps;
    return ((steps - rest) / this.cycleSteps) * this.perCycle + rest * this.usual;
  }

  /** How many steps it takes to use up `total`, which is also the position of the step in which it is passed. */
  stepsWithin(total: number): number {
    const cycles = Math.floor(total / this.perCycle);
    const rest = Math.floor(Math.max(0, total - cycles * this.perCycle) / this.usual);
    return Math.min(this.allSteps, cycles * this.cycleSteps + Math.min(this.repeats, rest || 0));
  }
}

/** A cycle of `repeats` usual steps and one closing step, over and over until `steps` are done. */
export class Schedule {
  readonly seconds: Accumulation;
  /** Reads of any sort, checked or hidden. */
  readonly disturbs: Accumulation;
  readonly demands: Accumulation;
  /** Restores that happen whether or not an error was seen. */
  readonly routineRestores: Accumulation;

  constructor(
    readonly usual: Step,
    readonly repeats: number,
    readonly closing: Step,
    readonly steps: number,
  ) {
    const accumulate = (amountOf: (step: Step) => number): Accumulation =>
      new Accumulation(amountOf(usual), repeats, amountOf(closing), steps);
    this.seconds = accumulate((step) => step.seconds);
    this.disturbs = accumulate((step) => step.hiddenReads + 1);
    this.demands = accumulate((step) => Number(step.isDemand));
    this.routineRestores = accumulate((step) => Number(step.restoreFrom === 0));
  }

  stepAt(position: number): Step {
    return position % (this.repeats + 1) === this.repeats ? this.closing : this.usual;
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
    case 'added':
      return restore.policy.everyReads ? periodic(restore.policy.everyReads, 0) : periodic(1, Infinity);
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
