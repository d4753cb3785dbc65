/** Nodes whose faults never meet fail as each fault would alone, so many of them record the very same values. */
import type { Recorder } from '../../../../../shared/model.js';
import { modeOf } from '../../../../parts/dram/rates.js';
import { isFailure, isSilentFailure } from '../../metrics.js';
import type { TrialRecorder } from '../../node-trial.js';
import type { FieldProtection } from '../../protection.js';
import { TIME_STEPS } from '../../series.js';
import type { Context } from '../source.js';
import { kindOf, stepOf, type Outline } from './outline.js';

/** In place of a key: nothing to record, or an outcome that only playing the history can tell. */
export const HARMLESS = -1;
export const UNKNOWN = -2;

/** Keys stay below this, which bounds the table. */
const KEYS = 2 ** 18;

/** What one trial recorded. It stands in for the recorder the first time, and then repeats the calls. */
export class Outcome implements TrialRecorder {
  /** Trials of this block that wait to be recorded, and the first of them. */
  waiting = 0;
  firstTrial = 0;
  private readonly values: number[] = [];
  private readonly cells: number[] = [];

  set(scheme: number, observable: number, value: number): void {
    this.values.push(scheme, observable, value);
  }

  addToSeries(scheme: number, series: number, cell: number, value: number): void {
    this.cells.push(scheme, series, cell, value);
  }

  repeatIn(recorder: Recorder): void {
    const { values, cells } = this;
    for (let at = 0; at < values.length; at += 3) recorder.set(values[at], values[at + 1], values[at + 2]);
    for (let at = 0; at < cells.length; at += 4)
      recorder.addToSeries(cells[at], cells[at + 1], cells[at + 2], cells[at + 3]);
  }
}

export class KnownOutcomes {
  /** False when every fault fails whatever it meets, and in the same way. */
  readonly doMeetingsMatter: boolean;
  /** By kind: HARMLESS, UNKNOWN, or its mode's number among those that fail some scheme alone, in one fixed way. */
  private readonly digits: Int32Array;
  private readonly base: number;
  /** True when the schemes fail on the same faults, so that only the first of them needs its time. */
  private readonly failAlike: boolean;
  private readonly mostFaults: number;
  /** Whole numbers add up alike in any order, so trials may be recorded together with no effect on any scheme's result. */
  readonly areWhole: boolean;
  private readonly outcomes: Outcome[] = [];
  /** By key, 1 + a position in `outcomes`. */
  private readonly slots = new Int32Array(KEYS);
  private readonly waiting: Outcome[] = [];

  constructor({ hardware, protections, wanted }: Context) {
    const failing = hardware.modes.map((_, mode) => protections.filter(({ bounds }) => bounds.mayCause('ue', [mode])));
    // A fresh DIMM in a hot slot misses later faults, even those that would have met none.
    const isThinned = hardware.hotSpeed > 1 && protections.some(({ scheme }) => scheme.newDimm === 'fresh');
    const isSeparable = wanted.every(isFailure) && !isThinned;
    let known = 0;
    const digits = failing.map((schemes) =>
      !isSeparable || !schemes.every(judgesByMode) ? UNKNOWN : schemes.length === 0 ? HARMLESS : ++known,
    );
    this.digits = Int32Array.from(hardware.rates, (_, kind) => digits[modeOf(kind)]);
    this.base = known + 1;
    this.failAlike = failing.every(({ length }) => length === 0 || length === protections.length);
    this.mostFaults = protections.some(({ scheme }) => scheme.faultsimQuirks === 'stopAtFirstUe') ? 1 : Infinity;
    this.doMeetingsMatter = protections.some(
      ({ code, scheme }) => code !== undefined || scheme.onDieEcc || scheme.detect,
    );
    const splits = wanted.some((observable) => isSilentFailure(observable) || observable === 'due');
    this.areWhole = !splits || protections.every(({ scheme, code }) => !code || scheme.sdcModel !== 'expected');
  }

  /** Equal for outlines, of faults that never meet, that give equal outcomes. */
  keyOf({ count, arrivals }: Outline): number {
    let key = 0;
    let faults = 0;
    let firstStep = TIME_STEPS;
    for (let index = 0; index < count; index++) {
      const digit = this.digits[kindOf(arrivals[index])];
      if (digit === HARMLESS) continue;
      key = (this.failAlike ? key : key * TIME_STEPS + stepOf(arrivals[index])) * this.base + digit;
      if (digit === UNKNOWN || key * TIME_STEPS >= KEYS || ++faults > this.mostFaults) return UNKNOWN;
      firstStep = Math.min(firstStep, stepOf(arrivals[index]));
    }
    return faults === 0 ? HARMLESS : this.failAlike ? key * TIME_STEPS + firstStep : key;
  }

  find(key: number): Outcome | undefined {
    const slot = key < 0 ? 0 : this.slots[key];
    return slot === 0 ? undefined : this.outcomes[slot - 1];
  }

  add(key: number): Outcome {
    const outcome = new Outcome();
    this.slots[key] = this.outcomes.push(outcome);
    return outcome;
  }

  /** Records a trial with this outcome, at once or by `flush`. */
  record(outcome: Outcome, trial: number, recorder: Recorder): void {
    if (!this.areWhole) {
      outcome.repeatIn(recorder);
      recorder.endTrial(trial);
    } else if (outcome.waiting++ === 0) {
      outcome.firstTrial = trial;
      this.waiting.push(outcome);
    }
  }

  flush(recorder: Recorder): void {
    for (const outcome of this.waiting.splice(0)) {
      outcome.repeatIn(recorder);
      recorder.endTrials(outcome.firstTrial, outcome.waiting);
      outcome.waiting = 0;
    }
  }
}

/** Whether a lone fault's verdict follows from its mode, with nothing drawn and wherever it lies. */
function judgesByMode({ hasFieldStudyForms, scheme }: FieldProtection): boolean {
  return hasFieldStudyForms && scheme.sdcModel !== 'decode';
}
