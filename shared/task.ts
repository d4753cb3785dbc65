/** What travels between whoever plans a run and the thread that does a piece of it. All of it is plain data. */
import type { PointSpec } from './campaign/campaign.js';
import type { Estimand, Evaluation, RareClass, Series } from './model.js';
import type { FileReading } from './readings.js';
import type { TallyData } from './stats/tally.js';

export type Task =
  /** Describe the point's sampling and evaluate its closed forms. */
  | { readonly kind: 'plan'; readonly point: PointSpec }
  /** Compute the point's canary again, to show that this machine gives the same numbers. */
  | { readonly kind: 'canary'; readonly point: PointSpec }
  | TrialsTask;

/** Trials `first` up to `end` of one stratum. `first` starts a block. */
export interface TrialsTask {
  readonly kind: 'trials';
  readonly point: PointSpec;
  readonly stratum: number;
  readonly first: number;
  readonly end: number;
}

export type Outcome =
  | { readonly kind: 'plan'; readonly plan: PointPlan }
  | { readonly kind: 'canary'; readonly canary: string }
  | { readonly kind: 'trials'; readonly tally: TallyData; readonly seconds: number };

/** Enough to schedule a point and to turn its tallies into estimates without the model, whatever its version now. */
export interface PointPlan {
  readonly canary: string;
  /** Why the model will not run a point that a question made. The rest of such a plan is empty. */
  readonly refusal?: string;
  readonly assumptions: readonly string[];
  readonly readings?: readonly FileReading[];
  readonly storageOverhead: readonly (number | null)[];
  readonly evaluation: Evaluation;
  /** Set when all trials share one draw of a workload, or of another random input. */
  readonly drawn?: true;
  /** Set when that input has a seed of its own, so that the campaign's seed does not move it. */
  readonly ownSeedOnly?: true;
  /** Per scheme, where each metric comes from. A metric that does not apply is absent. */
  readonly sources: readonly Readonly<Record<string, 'sampled' | 'evaluated' | undefined>>[];
  /** Absent when nothing needs sampling. */
  readonly sampling?: SamplingPlan;
}

export interface SamplingPlan {
  /**
   * Absent in the plans of release 1. A stored run is reopened by judging each of its checkpoints again, so whatever would
   * move its stop applies from version 2 only.
   */
  readonly statisticsVersion?: 2;
  readonly schemes: number;
  readonly strata: readonly StratumPlan[];
  readonly neglectedWeight: number;
  readonly observables: readonly string[];
  readonly estimands: Readonly<Record<string, Estimand>>;
  readonly series: readonly Series[];
  readonly paired: boolean;
  readonly failure?: string;
  /** The rule that shares effort among the strata. Plans stored without one keep the rule that they were run under. */
  readonly allocation?: 'minimax';
  readonly conditionedOn?: string;
}

export interface StratumPlan {
  readonly name: string;
  readonly weight: number;
  readonly blockTrials: number;
  readonly maxTrialWeight?: number;
  /** Per scheme, the observables that cannot vary here. */
  readonly certain: readonly (readonly string[])[];
  /** Per scheme, the most that one event can add to an observable, where the model says. */
  readonly eventWorth?: readonly Readonly<Record<string, number | undefined>>[];
  readonly rareClasses?: readonly RareClass[];
  readonly countSkewness?: number;
}
