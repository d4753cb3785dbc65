import type { Json } from '../json.js';
import type { Axis, Estimator, FileReference, Metric } from '../model.js';
import type { QuestionPlan } from './questions/plan.js';
import type { Questions } from './questions/schema.js';

export type Stop =
  | { trials: number }
  /** Until the interval's half-width over the value is at most `relativeError`, for every scheme. */
  | { metric: string; relativeError: number; maxTrials?: number }
  /** Until every scheme differs from the baseline, or has a ratio to it within `margin` of 1; or until a question is `settled`. */
  | { metric: string; until: 'decided' | 'settled'; margin?: number; maxTrials?: number };

/** A campaign with every default filled in. */
export interface Campaign extends Questions {
  name: string;
  model: string;
  seed: number | string;
  params: Record<string, Json>;
  schemes: SchemeSettings[];
  metrics: string[];
  sweep: Record<string, Json[]>;
  stop: Stop;
  estimator: Estimator;
  confidence: number;
}

export type SchemeSettings = { name: string } & Record<string, Json>;

export type Settings = Pick<Campaign, 'params' | 'schemes'>;

/** A campaign as a user writes it. */
export type CampaignInput = Pick<Campaign, 'model'> &
  Partial<Omit<Campaign, 'stop' | 'sweep'>> & { stop?: StopInput; sweep?: Record<string, Json[] | RangeInput> };

type RangeInput = { from: number | string; to: number | string; steps: number; scale?: 'linear' | 'log' };

/** The metric defaults to the first, and a margin implies `until`. */
type StopInput =
  | { trials: number }
  | { metric?: string; relativeError?: number; maxTrials?: number }
  | { metric?: string; until?: 'decided' | 'settled'; margin?: number; maxTrials?: number };

/** Everything that one sweep point's samples depend on. */
export interface PointSpec {
  /** The hash of the rest, and of any plugins. */
  readonly key: string;
  readonly model: string;
  readonly modelVersion: number;
  readonly seed: number | string;
  readonly estimator: Estimator;
  readonly metrics: readonly string[];
  readonly params: Record<string, Json>;
  readonly schemes: readonly SchemeSettings[];
  /**
   * Set on a point that a question made, whose settings are filled in by the thread that runs it. Points of different
   * replicates have independent trials; the empty one has those of an ordinary point.
   */
  readonly replicate?: string;
}

/** A checked campaign, expanded into its points. Plain data: it is stored, and opens without the model. */
export interface Job {
  readonly campaign: Campaign;
  readonly modelVersion: number;
  readonly metrics: Record<string, Metric>;
  readonly sweptKeys?: Record<string, Partial<Axis>>;
  readonly inputs: readonly Required<FileReference>[];
  readonly plugins: readonly Required<FileReference>[];
  readonly points: readonly { readonly sweep: Record<string, Json>; readonly spec: PointSpec }[];
  /** With a question, `points` are not run as they stand: the question makes points of its own from each. */
  readonly questions?: QuestionPlan;
  /** On a cluster: the uploads that hold the plugins, and whether they are run or only kept for a download. */
  readonly parcels?: { readonly uploads: readonly string[]; readonly run: boolean };
}
