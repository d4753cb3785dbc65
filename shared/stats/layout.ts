import type { Estimand, Series } from '../model.js';
import type { SamplingPlan } from '../task.js';

/**
 * One or two observables over all schemes, with every cross product among them: what a ratio, and a paired comparison
 * against any baseline, need. Its cells are the sums, then the counts of non-zero trials, then the products.
 */
export class Group {
  readonly columns: number;
  readonly size: number;

  constructor(
    readonly observables: readonly string[],
    schemes: number,
    readonly offset: number,
  ) {
    this.columns = schemes * observables.length;
    this.size = 2 * this.columns + (this.columns * (this.columns + 1)) / 2;
  }

  column(scheme: number, member = 0): number {
    return scheme * this.observables.length + member;
  }

  sumCell(column: number): number {
    return this.offset + column;
  }

  eventCell(column: number): number {
    return this.offset + this.columns + column;
  }

  productCell(first: number, second: number): number {
    const larger = Math.max(first, second);
    return this.offset + 2 * this.columns + ((larger * (larger + 1)) >> 1) + Math.min(first, second);
  }
}

/** Where each sum lives in a point's tally. StratumMoments of the store's format. */
export class Layout {
  readonly groups: Group[] = [];
  readonly size: number;
  private readonly seriesOffsets: number[] = [];
  private readonly seriesLengths: number[];

  constructor(readonly plan: SamplingPlan) {
    let size = 0;
    const denominators = plan.series.flatMap((series) => ('over' in series && series.over ? [[series.over]] : []));
    for (const observables of [...Object.values(plan.estimands).flatMap(groupsOf), ...denominators]) {
      if (this.find(observables)) continue;
      const group = new Group(observables, plan.schemes, size);
      this.groups.push(group);
      size += group.size;
    }
    this.seriesLengths = plan.series.map(lengthOf);
    for (const length of this.seriesLengths) {
      this.seriesOffsets.push(size);
      size += 2 * plan.schemes * length;
    }
    this.size = size;
  }

  group(...observables: string[]): Group {
    const group = this.find(observables);
    if (!group) throw new Error(`the tally holds no ${observables.join(' over ')}`);
    return group;
  }

  /** The cell of a sum; the sum of squares follows it. */
  seriesCell(scheme: number, series: number, cell: number): number {
    const length = this.seriesLengths[series];
    if (!(cell >= 0 && cell < length)) throw new RangeError(`series ${series} has no cell ${cell}`);
    return this.seriesOffsets[series] + 2 * (scheme * length + cell);
  }

  private find(observables: readonly string[]): Group | undefined {
    return this.groups.find((group) => group.observables.join() === observables.join());
  }
}

function groupsOf(estimand: Estimand): string[][] {
  if (estimand.kind === 'quantile') return [];
  if (estimand.kind === 'ratio') return [[estimand.of, estimand.over]];
  if (estimand.kind === 'share' && estimand.unsettled) return [[estimand.of], [estimand.unsettled.by]];
  return estimand.kind === 'mean' && estimand.censoredBy ? [[estimand.of], [estimand.censoredBy]] : [[estimand.of]];
}

function lengthOf(series: Series): number {
  return series.kind === 'breakdown' ? series.categories.length : series.x.length;
}
