/** A metric's target, and where the curve through some observations reaches it. */
import { isShare, type Solution } from '../../shared/answers.js';
import type { Line, Observation } from './line.js';

/** What a search found. `value`, `low` and `high` are absent where they are unknown. */
export interface Found extends Pick<Solution, 'outcome' | 'met' | 'crossings' | 'note'> {
  readonly value?: number;
  readonly low?: number;
  readonly high?: number;
  /** False when the trials ran out before the interval was as narrow as was asked. */
  readonly isPrecise: boolean;
}

export type End = 'value' | 'low' | 'high';

export class Target {
  constructor(
    private readonly line: Line,
    readonly level: number,
  ) {}

  /** A metric that is better neither way meets its target from there up. */
  isMetBy(value: number): boolean {
    return this.line.metric.better === 'lower' ? value <= this.level : value >= this.level;
  }

  /** Undefined where the trials cannot say. */
  isMetAt({ isSampled, found, sure }: Observation): boolean | undefined {
    if (!isSampled) return this.isMetBy(found.value);
    if (Number.isNaN(sure.low) || Number.isNaN(sure.high)) return undefined;
    return this.isMetBy(sure.low) === this.isMetBy(sure.high) ? this.isMetBy(sure.low) : undefined;
  }

  /** The positions at which the lines joining one end of the observations' intervals pass the target. */
  passes(observations: readonly Observation[], end: End): number[] {
    return observations.slice(1).flatMap((after, index) => {
      const before = observations[index];
      const [from, to] = [before.found[end], after.found[end]];
      if (Number.isNaN(from) || Number.isNaN(to) || this.isMetBy(from) === this.isMetBy(to)) return [];
      const [start, stop] = [before, after].map(({ x }) => this.line.positionOf(x));
      return start + this.shareOfWay(from, to) * (stop - start);
    });
  }

  /** Rates and chances are nearer to straight lines in their logarithms and log odds. */
  private shareOfWay(from: number, to: number): number {
    const logOdds = (chance: number): number => Math.log(chance) - Math.log1p(-chance);
    const scales = [...(isShare(this.line.metric.unit) ? [logOdds] : []), Math.log, (value: number) => value];
    const scaled = scales.map((scale) => [from, to, this.level].map(scale)).find((all) => all.every(Number.isFinite));
    return scaled ? (scaled[2] - scaled[0]) / (scaled[1] - scaled[0]) : 0.5;
  }
}
