/** The result document. It holds no time, host or path, so equal campaigns give equal bytes. */
import type { Choice, Solution, Uncertainty } from './answers.js';
import type { Campaign } from './campaign/campaign.js';
import type { Json } from './json.js';
import type { Axis, ClosedForm, FileReference, Metric } from './model.js';
import type { StoredReading } from './readings.js';

export const RESULT_FORMAT = 1;

export type RunStatus = 'complete' | 'partial' | 'cancelled' | 'failed';

export interface Result {
  format: number;
  status: RunStatus;
  model: { id: string; version: number };
  campaign: Campaign;
  /** `readings` says how each was read: one entry, unless sweep points or schemes read it in different ways. */
  inputs: (FileReference & { readings?: StoredReading[] })[];
  plugins: FileReference[];
  metrics: Record<string, Metric>;
  /** The swept keys that have a unit, or a name other than their own. */
  sweptKeys?: Record<string, Partial<Axis>>;
  /** With the warnings among them, each as "Warning: ...". */
  assumptions: string[];
  /** Why the result may mislead. Absent when there is no such reason. */
  warnings?: string[];
  /** Under `solve`: one for each sweep point and scheme. */
  solutions?: Solution[];
  /** Under `uncertain`: one for each sweep point. */
  uncertainty?: Uncertainty[];
  points: PointResult[];
}

export interface PointResult {
  sweep: Record<string, Json>;
  trials: number;
  /** Present unless the stop is a trial count. */
  targetMet?: boolean;
  /** Under `until: decided`: which look at the point this is, and the part of 1 - confidence that it spends. */
  look?: { number: number; share: number };
  /** Under `choose`. */
  choice?: Choice;
  strata: { name: string; weight: number; trials: number }[];
  /** Scheme name, then metric name. */
  schemes: Record<string, Record<string, Estimate>>;
  comparisons: Comparison[];
  curves: Curve[];
  breakdowns: Breakdown[];
  storageOverhead: Record<string, number | null>;
  /** Per scheme, a few ids that `replay` takes. */
  failingTrials: Record<string, string[]>;
  details?: Json;
  schemeDetails?: Record<string, Json>;
}

/** A value with its interval. Null stands for an undefined value or an open end. */
export interface Interval {
  value: number | null;
  stderr: number | null;
  low: number | null;
  high: number | null;
}

export interface Estimate extends Interval {
  unit: string;
  method: string;
  /** Set when only one end of the interval says anything. */
  bound?: 'upper' | 'lower';
  /** The trials in which the event was seen. */
  events?: number;
  /** The closed form, where an exact one holds. */
  exact?: number;
  /** An approximation or a bound to set beside the estimate. */
  closedForm?: Omit<ClosedForm, 'preferred'>;
  /** Set when `exact` or `closedForm` lies far outside the interval. No verdict then rests on the estimate. */
  contradicted?: true;
  note?: string;
}

/** `equal` is for exact values; `equivalent` says that the ratio is within the stop's margin of 1. */
export type Verdict = 'better' | 'worse' | 'higher' | 'lower' | 'equal' | 'equivalent' | 'undecided';

export interface Comparison {
  scheme: string;
  baseline: string;
  metric: string;
  paired: boolean;
  /** Its `method` names the test. */
  difference: Estimate;
  ratio: Estimate | null;
  /** Corrected for the other schemes of this point and metric, and under `until: decided` for repeated looks. */
  pValue: number;
  verdict: Verdict;
  /** For an undecided pair: about how many trials in all would decide it, if the difference is what it now seems. */
  trialsToDecide?: number;
}

export interface Curve extends Axis {
  name: string;
  scheme: string;
  method: string;
  axis: Axis;
  points: { x: number; value: number | null; low: number | null; high: number | null }[];
}

export interface Breakdown extends Axis {
  name: string;
  scheme: string;
  /** The causes that were seen, largest first. */
  causes: { cause: string; value: number; low: number | null; high: number | null }[];
  /** The upper bound on any one cause that was not seen. Absent when all were. */
  unseenHigh?: number;
}

/** What `compare` finds. With several runs, a scheme's name is RUN:SCHEME. */
export interface ComparisonResult {
  format: number;
  baseline: string;
  confidence: number;
  runs: { name: string; model: string; seed: number | string; complete: boolean }[];
  metrics: Record<string, Metric>;
  notes: string[];
  /** The points of the baseline's run. */
  points: { sweep: Record<string, Json>; comparisons: ComparedPair[] }[];
}

export interface ComparedPair extends Comparison {
  estimate: Estimate & { trials: number };
  baselineEstimate: Estimate & { trials: number };
}
