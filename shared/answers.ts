/** What a result says in answer to `choose`, `solve` and `uncertain`. docs/questions.md explains each field. */
import type { Json } from './json.js';
import type { Metric } from './model.js';

/** Null stands for an undefined value or an open end. */
export interface Span {
  value: number | null;
  low: number | null;
  high: number | null;
}

/** Every list holds scheme names, the most promising first. */
export interface Choice {
  /** Null when nothing is feasible, when a rival is still undecided, or when there is no single objective to win. */
  best: string | null;
  /** All of its settings, with the defaults. */
  bestSettings: Record<string, Json> | null;
  feasible: string[];
  infeasible: string[];
  undecided: string[];
  /** The feasible schemes that no other is known to beat. Empty without an objective. */
  front: string[];
  /** Feasible schemes as good as `best`: equal, or within 1% where the objective is sampled. */
  tied: string[];
  /** When nothing is feasible: the infeasible scheme that comes closest. */
  nearestMiss: string | null;
  /** False while a scheme that could change the answer is undecided, or cannot be told from a rival. */
  settled: boolean;
  /** Why each undecided scheme is. */
  reasons: Record<string, string>;
  /** The combinations that are left out, each with the reason. */
  refused: Record<string, string>;
  /** Absent without prices. */
  costs?: Record<string, Span>;
}

export type SolveOutcome =
  | 'found'
  /** The metric stays on one side of the target. */
  | 'none'
  | 'several'
  /** The best value is at an end of the range, so the peak may lie beyond it. */
  | 'edge'
  /** The trials, or the model, cannot say. */
  | 'undecided';

/** `value`, `low` and `high` are null unless the outcome is `found`. */
export interface Solution extends Span {
  sweep: Record<string, Json>;
  scheme: string;
  unit: string;
  outcome: SolveOutcome;
  /** On which side of `value` the target is met; for `none`, whether it is met at all. Absent for a peak. */
  met?: 'above' | 'below' | 'everywhere' | 'nowhere';
  /** Under `several`: a range around each crossing that was seen. */
  crossings?: { low: number; high: number }[];
  note?: string;
  /** The metric at the values that were tried. */
  curve: (Span & { x: number })[];
}

/** One metric over the draws of the inputs. */
export interface Spread {
  mean: number;
  median: number;
  /** The middle 95%. */
  low: number;
  high: number;
  /** The standard error of each figure, from the number of draws and of trials. */
  stderr: { mean: number; median: number; low: number; high: number };
  /** Whether `importance` shares out the variance of the logarithm, or of the metric itself. */
  scale: 'log' | 'linear';
  /** The part of the variance between draws that was sampling noise, and was taken out. */
  noiseShare: number;
  /** Set when the figures are only bounds. */
  bound?: 'upper' | 'lower';
  note?: string;
}

/** Past this `noiseShare`, what is left after taking the noise out is itself rough. */
export const NOISY = 0.5;

/** No number of draws leaves a chance with so large a standard error, so the trials are at fault. */
export const ROUGH_CHANCE = 0.15;

type ByName<Value> = Record<string, Value>;

export interface Uncertainty {
  sweep: Record<string, Json>;
  /** 0 until all have been run. */
  draws: number;
  /** Scheme, then metric. */
  schemes: ByName<ByName<Spread>>;
  /** Empty without `choose.require`. */
  chanceMet: ByName<number>;
  chanceBest: ByName<number>;
  /** Scheme, metric, then the input's key. A metric that the inputs do not move, or that the trials only bound, has no shares. */
  importance: ByName<ByName<ByName<number>>>;
  /** The standard errors of those three. */
  stderr: Pick<Uncertainty, 'chanceMet' | 'chanceBest' | 'importance'>;
}

/** What "within 1%" is measured against: for a share near 1, what it lacks. */
export function sizeOf(value: number, { unit }: Pick<Metric, 'unit'>): number {
  return isShare(unit) && value > 0.5 && value <= 1 ? 1 - value : Math.abs(value);
}

export function isShare(unit: string): boolean {
  return unit === 'probability' || unit === 'share';
}
