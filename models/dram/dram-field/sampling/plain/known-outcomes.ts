/** Many nodes record the very same values, which are worked out once for each of their keys. */
import type { Recorder } from '../../../../../shared/model.js';
import type { TrialRecorder } from '../../node-trial.js';
import { KEYS } from './outcome-keys.js';

/** What one trial recorded. It stands in for the recorder the first time, and then repeats the calls. */
export class Outcome implements TrialRecorder {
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
  private readonly outcomes = new Map<number, Outcome>();
  /** By key: the trials of this block that wait to be recorded. Few of its pages are ever touched. */
  private readonly waiting = new Int32Array(KEYS);
  /** Each key that has some, and the first of them. */
  private readonly firstTrials: number[] = [];

  /** Trials wait only where `OutcomeKeys.areWhole` lets them. */
  constructor(private readonly mayWait: boolean) {}

  find(key: number): Outcome | undefined {
    return this.outcomes.get(key);
  }

  add(key: number): Outcome {
    const outcome = new Outcome();
    this.outcomes.set(key, outcome);
    return outcome;
  }

  /** Adds trials to those that wait with this key. False if none does. */
  join(key: number, trials: number): boolean {
    if (key < 0 || this.waiting[key] === 0) return false;
    this.waiting[key] += trials;
    return true;
  }

  /** Records a trial that could not `join`, at once or by `flush`. */
  record(key: number, outcome: Outcome, trial: number, recorder: Recorder): void {
    if (this.mayWait) {
      this.waiting[key] = 1;
      this.firstTrials.push(key, trial);
    } else {
      outcome.repeatIn(recorder);
      recorder.endTrial(trial);
    }
  }

  flush(recorder: Recorder): void {
    const { firstTrials, waiting } = this;
    for (let at = 0; at < firstTrials.length; at += 2) {
      const key = firstTrials[at];
      this.find(key)?.repeatIn(recorder);
      recorder.endTrials(firstTrials[at + 1], waiting[key]);
      waiting[key] = 0;
    }
    firstTrials.length = 0;
  }
}
