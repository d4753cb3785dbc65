import type { Recorder } from '../model.js';
import { range } from '../numerics/arrays.js';
import type { Group, Layout } from './layout.js';
import { KEPT_FAILURES, type TallyData } from './tally.js';

/** Adds up the trials of one block, in their order. Zeros cost nothing, so rare events are cheap to record. */
export class BlockRecorder implements Recorder {
  protected readonly values: Float64Array;
  private readonly cells: Float64Array;
  private readonly observables: number;
  /** Per group, the position in `values` of each of its columns. */
  private readonly positions: Int32Array[];
  private readonly nonZeroColumns: Int32Array;
  private readonly nonZeroValues: Float64Array;
  private readonly seriesValues: Float64Array;
  private readonly touchedCells: number[] = [];
  private touched = 0;
  private readonly failure: number;
  private failures: number[][] = [];
  private firstTrial = 0;

  constructor(private readonly layout: Layout) {
    const { schemes, observables, failure } = layout.plan;
    const positionOf = (name: string): number => {
      if (!observables.includes(name)) throw new Error(`the model records no observable "${name}"`);
      return observables.indexOf(name);
    };
    this.observables = observables.length;
    this.values = new Float64Array(schemes * observables.length);
    this.cells = new Float64Array(layout.size);
    this.seriesValues = new Float64Array(layout.size);
    this.positions = layout.groups.map((group) =>
      Int32Array.from(
        range(schemes).flatMap((scheme) =>
          group.observables.map((name) => scheme * observables.length + positionOf(name)),
        ),
      ),
    );
    this.nonZeroColumns = new Int32Array(2 * schemes);
    this.nonZeroValues = new Float64Array(2 * schemes);
    this.failure = failure === undefined ? -1 : positionOf(failure);
  }

  startBlock(firstTrial: number): void {
    this.firstTrial = firstTrial;
    this.cells.fill(0);
    this.values.fill(0);
    this.seriesValues.fill(0);
    this.touched = 0;
    this.failures = range(this.layout.plan.schemes).map(() => []);
  }

  /** Valid until the next block starts. */
  finishBlock(trials: number): TallyData {
    return { trials, layers: [this.cells], failures: this.failures };
  }

  set(scheme: number, observable: number, value: number): void {
    this.values[scheme * this.observables + observable] = value;
  }

  addToSeries(scheme: number, series: number, cell: number, value: number): void {
    const position = this.layout.seriesCell(scheme, series, cell);
    if (this.seriesValues[position] === 0) this.touchedCells[this.touched++] = position;
    this.seriesValues[position] += value;
  }

  endTrial(trial: number, weight = 1): void {
    this.end(trial, weight, 1);
  }

  endTrials(firstTrial: number, count: number): void {
    this.end(firstTrial, 1, count);
  }

  protected end(trial: number, weight: number, count: number): void {
    const { cells, values, seriesValues } = this;
    const groups = this.layout.groups;
    for (let index = 0; index < groups.length; index++)
      this.addGroup(groups[index], this.positions[index], weight, count);
    for (let index = 0; index < this.touched; index++) {
      const cell = this.touchedCells[index];
      const value = seriesValues[cell] * weight;
      cells[cell] += count * value;
      cells[cell + 1] += count * value * value;
      seriesValues[cell] = 0;
    }
    this.touched = 0;
    if (this.failure >= 0 && count > 0) this.keepFailures(trial);
    for (let index = 0; index < values.length; index++) values[index] = 0;
  }

  private addGroup(group: Group, positions: Int32Array, weight: number, count: number): void {
    const { cells, nonZeroColumns, nonZeroValues } = this;
    let found = 0;
    for (let column = 0; column < positions.length; column++) {
      const value = this.values[positions[column]] * weight;
      if (value === 0) continue;
      nonZeroColumns[found] = column;
      nonZeroValues[found++] = value;
      cells[group.sumCell(column)] += count * value;
      cells[group.eventCell(column)] += count;
      const row = group.productCell(column, 0);
      for (let other = 0; other < found; other++)
        cells[row + nonZeroColumns[other]] += count * value * nonZeroValues[other];
    }
  }

  private keepFailures(trial: number): void {
    for (let scheme = 0; scheme < this.failures.length; scheme++) {
      const kept = this.failures[scheme];
      if (kept.length < KEPT_FAILURES && this.values[scheme * this.observables + this.failure] !== 0) {
        kept.push(this.firstTrial + trial);
      }
    }
  }
}
