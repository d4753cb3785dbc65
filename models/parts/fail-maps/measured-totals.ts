import { exact } from '../../../shared/declare.js';
import type { ClosedForm, Recorder } from '../../../shared/model.js';

/** The observables that undecided dies could move, and which way. */
const BOUNDS: Record<string, ClosedForm['kind'] | undefined> = {
  yield: 'lower-bound',
  profit: 'lower-bound',
  yieldLoss: 'upper-bound',
};

/** Takes a sampler's recorder's place for the dies of a file, whose means are not estimates. */
export class MeasuredTotals implements Pick<Recorder, 'set'> {
  private readonly totals: Float64Array;

  /** One of the observables is `undecided`. */
  constructor(
    private readonly observables: readonly string[],
    private readonly dies: number,
  ) {
    this.totals = new Float64Array(observables.length);
  }

  set(_scheme: number, observable: number, value: number): void {
    this.totals[observable] += value;
  }

  /** Over all dies, or over those in which the observable `among` is set. */
  meanOf(name: string, among?: string): ClosedForm {
    const over = among ? this.totalOf(among) : this.dies;
    if (over === 0) return exact(null, `the ${among} is 0`);
    const undecided = this.totalOf('undecided');
    const source = `${this.dies} measured ${this.dies === 1 ? 'die' : 'dies'}${undecided > 0 ? `, ${undecided} undecided` : ''}`;
    return { value: this.totalOf(name) / over, kind: (undecided > 0 && BOUNDS[name]) || 'exact', source };
  }

  private totalOf(name: string): number {
    return this.totals[this.observables.indexOf(name)];
  }
}
