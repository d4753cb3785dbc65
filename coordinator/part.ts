/** A share of a sweep's points, for a job array. Points are dealt out in turn, since neighbours tend to cost alike. */
export interface SweepPart {
  /** From 1. */
  readonly number: number;
  readonly of: number;
}

export function partHolding(point: number, parts: number): number {
  return (point % parts) + 1;
}
