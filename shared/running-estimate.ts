import type { Json } from './json.js';

/** An estimate of a run that is under way. */
export interface RunningEstimate {
  /** A position in the result's points. */
  point: number;
  /** That point's swept values, and whether it is done. */
  sweep: Record<string, Json>;
  finished: boolean;
  scheme: string;
  metric: string;
  unit: string;
  value: number | null;
  low: number | null;
  high: number | null;
}
