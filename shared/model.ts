/** The contract between the engine and a model. docs/adding-a-model.md walks through it. */
import type { input, output, ZodType } from 'zod';
import type { Json } from './json.js';
import type { Random } from './random/random.js';

export type Estimator = 'auto' | 'plain' | 'exact';

/** The last three types are inferred by `defineModel`, and give `CampaignFor` its checks. */
export interface Model<
  Params = unknown,
  Scheme = unknown,
  ParamsInput = unknown,
  SchemeInput = unknown,
  MetricName extends string = string,
> {
  readonly id: string;
  /** Raised whenever the same campaign would draw other samples, so that old and new trials never mix. */
  readonly version: number;
  /** The question that the model answers, in one line. */
  readonly summary: string;
  /** Both schemas must accept their own output unchanged: a result's campaign runs again as it is. */
  readonly params: ZodType<Params, ParamsInput>;
  /** One scheme's settings, without `name`. */
  readonly scheme: ZodType<Scheme, SchemeInput>;
  /** `scheme` with the defaults that go with these parameters, such as a preset's usual code. Keep and reuse each. */
  schemeFor?(params: Params): ZodType<Scheme>;
  readonly metrics: Readonly<Record<MetricName, Metric>>;
  readonly defaultMetrics: readonly string[];
  /**
   * Checks one sweep point, throwing InputError, and says how to answer it. Called for every point before a run and
   * again on every thread, so costly work belongs behind `once`, in `runBlock` or in `evaluate`.
   */
  prepare(point: Point<Params, Scheme>): Experiment | Promise<Experiment>;
  /** This model with the schemes that plugins add, for a model that takes any. */
  withSchemes?(schemes: readonly AddedScheme[]): Model;
}

/** The type of a model that a function makes, from its two schemas and its table of metrics. */
export type ModelOf<Params extends ZodType, Scheme extends ZodType, Metrics> = Model<
  output<Params>,
  output<Scheme>,
  input<Params>,
  input<Scheme>,
  keyof Metrics & string
>;

/** A plugin's scheme for a built-in model. What else it holds is that model's business. */
export interface AddedScheme {
  readonly model: string;
  readonly kind: string;
}

export interface Metric {
  /** A noun phrase that fits in a sentence: "uncorrectable errors per node". */
  readonly label: string;
  readonly unit: string;
  readonly better: 'higher' | 'lower' | 'neither';
}

export interface Point<Params = unknown, Scheme = unknown> {
  readonly params: Params;
  readonly schemes: readonly (Scheme & { readonly name: string })[];
  readonly metrics: readonly string[];
  readonly estimator: Estimator;
  /** Randomness that is the same in every block, such as a synthetic workload's. */
  random(purpose: string): Random;
  /** The bytes of a file named by an `inputFile()` field. Each call reads from the start. */
  read(file: FileReference): AsyncIterable<Uint8Array>;
  /** Says how a file was read, for the result. Call it in `prepare` or `evaluate`; a later call with the same `format` wins. */
  reportReading(file: FileReference, reading: InputReading): void;
}

export interface InputReading {
  /** It ends the sentence "FILE was read as ...": "a table of fault rates". */
  readonly format: string;
  /** Counts under plural nouns: `{ rows: 6, dies: 4 }`. */
  readonly used?: Readonly<Record<string, number>>;
  /** Likewise: `{ comments: 2 }`. Zeros are left out. */
  readonly skipped?: Readonly<Record<string, number>>;
  /** Ignored columns, converted units and other choices. */
  readonly notes?: readonly Note[];
}

export interface FileReference {
  readonly file: string;
  /** Filled in by the engine before a model sees it. */
  readonly sha256?: string;
}

/** Something that may make the result misleading. Tables and reports show it first. */
export interface Warning {
  readonly warning: string;
}

/** A sentence or a warning. Falsy entries are dropped, so a list can be written as `isUsed && 'sentence'`. */
export type Note = string | Warning | false | 0 | undefined;

export interface Experiment {
  /** Every fitted, assumed or illustrative input in use, and any warnings. */
  readonly assumptions?: readonly Note[];
  /** Per scheme: added storage over the data it protects. */
  readonly storageOverhead?: readonly (number | null)[];
  /** Parameters that name a file, as they would be written inline. `uncertain: { KEY: counts }` draws from these. */
  readonly inlineParams?: Readonly<Record<string, unknown>>;
  /** Left out by a model that only solves. Ignored under `estimator: exact`. */
  readonly sampler?: Sampler;
  /** Closed forms and solvers. Runs once per point, on a worker, so it may take long. */
  evaluate?(): Evaluation | Promise<Evaluation>;
  /** False where a metric means nothing for a scheme; the result then leaves it out. */
  applies?(scheme: number, metric: string): boolean;
}

export interface Sampler {
  /**
   * Disjoint parts of the sample space. Whatever they leave out must have every observable at 0. Independent
   * experiments that record different schemes or observables may each have strata of their own.
   */
  readonly strata: readonly Stratum[];
  /** The probability of any part left out although it might matter. It widens the intervals of shares and counts. */
  readonly neglectedWeight?: number;
  /** What a trial records for each scheme. `Recorder` takes their positions in this list: see `positionsOf`. */
  readonly observables: readonly string[];
  /** How each sampled metric follows from the observables. A metric not listed comes from `evaluate`. */
  readonly estimands: Readonly<Record<string, Estimand>>;
  readonly series?: readonly Series[];
  /** What every trial is drawn to have, such as "at least one faulty cell". The result's method then says so. */
  readonly conditionedOn?: string;
  /** False when the schemes cannot share their faults. */
  readonly paired?: boolean;
  /** False when trials use nothing that was drawn from `Point.random`, although a closed form does. */
  readonly drawn?: false;
  /** The observable that is non-zero in a trial worth replaying. */
  readonly failure?: string;
  /** A shorter block must give the first trials of the longer one. */
  runBlock(block: Block, recorder: Recorder): void | Promise<void>;
}

export interface Stratum {
  /** Part of the key of its random streams. */
  readonly name: string;
  /** Its probability. */
  readonly weight: number;
  /** About 5 to 20 ms of work, or 1 for a longer trial. Effort is shared on the premise that blocks cost alike. */
  readonly blockTrials: number;
  /** The largest weight that `endTrial` can be given here. Set it when, and only when, trials are weighted. */
  readonly maxTrialWeight?: number;
  /** True where an observable is known to be the same in every trial, so that seeing no spread needs no bound. */
  isCertain?(scheme: number, observable: string): boolean;
  /** The most that one event here can add to an observable, before its weight; default 1. It bounds an unseen event. */
  eventWorth?(scheme: number, observable: string): number | undefined;
  /** Rare classes of trial that are mixed in here and may hold most of a count. Intervals allow for those not yet due. */
  readonly rareClasses?: readonly RareClass[];
  /** A skewness that counts are known to have here. A sum of many long-tailed terms hides it behind a small spread. */
  readonly countSkewness?: number;
}

export interface RareClass {
  /** It ends the sentence "too few trials to have met": "a hot node". */
  readonly name: string;
  /** Within its stratum. */
  readonly probability: number;
  /** A bound on the mean number of events in one of its trials, for every count. */
  readonly meanEvents: number;
}

/** A monotone function applied to an estimate and to its interval. */
export type Transform =
  /** 1 - (1 - p)^count: at least one among `count` independent units. */
  | { readonly kind: 'anyOf'; readonly count: number }
  /** numerator / x: a mean time from a rate. */
  | { readonly kind: 'reciprocal'; readonly numerator: number }
  | { readonly kind: 'scale'; readonly factor: number };

export type Estimand =
  /**
   * The mean of a value in [0, 1]: an indicator, or a conditional probability. Trials that were left `unsettled`, by a
   * solver that gave up, widen the interval to where they could move it.
   */
  | {
      readonly kind: 'share';
      readonly of: string;
      readonly unsettled?: { readonly by: string; readonly countedAs: 0 | 1 };
      readonly transform?: Transform;
    }
  /** The mean of a number of events, which may be 0 in nearly every trial. */
  | { readonly kind: 'count'; readonly of: string; readonly transform?: Transform }
  /** The mean of a measurement. Any trial with `censoredBy` set makes it a lower bound. */
  | { readonly kind: 'mean'; readonly of: string; readonly censoredBy?: string; readonly transform?: Transform }
  /** One mean over another. `share` says that `of` never exceeds `over`. */
  | {
      readonly kind: 'ratio';
      readonly of: string;
      readonly over: string;
      readonly share?: boolean;
      readonly transform?: Transform;
    }
  /** Where a cumulative series reaches `level`. */
  | { readonly kind: 'quantile'; readonly series: string; readonly level: number };

export interface Axis {
  readonly label: string;
  readonly unit: string;
}

interface Labelled extends Axis {
  readonly name: string;
}

interface SeriesBase extends Labelled {
  /** The positions of the schemes that it applies to; default: all. */
  readonly schemes?: readonly number[];
}

export type Series =
  /** Each cell is the mean of what trials add to it. */
  | (SeriesBase & { readonly kind: 'mean'; readonly axis: Axis; readonly x: readonly number[] })
  /**
   * A trial adds 1 to at most one cell, the first whose x is not below its value. Shown as the running share
   * (`cumulative`) or as what remains (`survival`), among all trials or those where the indicator `over` is set.
   */
  | (SeriesBase & {
      readonly kind: 'cumulative' | 'survival';
      readonly axis: Axis;
      readonly x: readonly number[];
      readonly over?: string;
      /** The event that it counts. Where `isCertain` says that this stays 0, the curve needs no bound. */
      readonly event?: string;
    })
  /** Mean events by cause. `event` is the observable that counts them, by default the sampler's `failure`. */
  | (SeriesBase & { readonly kind: 'breakdown'; readonly categories: readonly string[]; readonly event?: string });

export interface Block {
  /** A position in `Sampler.strata`. */
  readonly stratum: number;
  /** The number, within the stratum, of the block's trial 0. */
  readonly firstTrial: number;
  readonly trials: number;
  /** A stream keyed by seed, stratum, block and purpose. `Random.rekey` gives sub-streams per trial or page. */
  random(purpose: string): Random;
  /** Present only in a replay, which wants the story of one trial of this block. */
  readonly replay?: { readonly trial: number; log(event: ReplayEvent): void };
}

export interface ReplayEvent {
  /** When, with its unit. */
  readonly at?: string;
  readonly event: string;
  /** What each scheme made of it, in the campaign's order. */
  readonly verdicts?: readonly string[];
}

/** Collects one trial at a time. Values start at 0, and a trial that is never ended counts as all zeros. */
export interface Recorder {
  set(scheme: number, observable: number, value: number): void;
  addToSeries(scheme: number, series: number, cell: number, value: number): void;
  /** `trial` counts from the start of the block; `weight` is its likelihood ratio under importance sampling. */
  endTrial(trial: number, weight?: number): void;
  /** Ends `count` unweighted trials with the same values at once, of which `firstTrial` is the earliest. */
  endTrials(firstTrial: number, count: number): void;
}

export interface Evaluation {
  /** In the campaign's order. */
  readonly schemes: readonly SchemeEvaluation[];
  /** Anything else worth keeping with the point. */
  readonly details?: Json;
  readonly assumptions?: readonly Note[];
}

export interface SchemeEvaluation {
  readonly metrics: Readonly<Record<string, ClosedForm | undefined>>;
  readonly curves?: readonly ExactCurve[];
  readonly details?: Json;
}

export interface ClosedForm {
  /** Null where there is no finite answer; `source` then says why. */
  readonly value: number | null;
  readonly kind: 'exact' | 'approximate' | 'upper-bound' | 'lower-bound';
  /** The absolute error: an approximation's, or the truncation of an exact method. See docs/adding-a-model.md. */
  readonly error?: number;
  /** The formula or method, in a few words. */
  readonly source?: string;
  /** Under `estimator: auto`, report this and do not sample: for values that no sampler can reach. */
  readonly preferred?: boolean;
  /**
   * Whether the value depends on what was drawn from `Point.random`, such as one synthetic workload. It is then not called
   * exact. Default: true if the point has drawn anything by the end of `evaluate`.
   */
  readonly drawn?: boolean;
}

export interface ExactCurve extends Labelled {
  readonly axis: Axis;
  readonly x: readonly number[];
  readonly values: readonly number[];
  /** As for a closed form, with an error for each value. The default kind is `exact`. */
  readonly kind?: ClosedForm['kind'];
  readonly errors?: readonly number[];
  readonly drawn?: boolean;
}

export interface Catalog {
  readonly ids: readonly string[];
  /** True when users' own code is loaded, whose trials are then checked to repeat. */
  readonly hasPlugins?: boolean;
  load(id: string): Promise<Model>;
}

/** Infers a model's parameter and scheme types from its schemas. */
export function defineModel<
  Params,
  Scheme,
  ParamsInput = unknown,
  SchemeInput = unknown,
  MetricName extends string = string,
>(
  model: Model<Params, Scheme, ParamsInput, SchemeInput, MetricName>,
): Model<Params, Scheme, ParamsInput, SchemeInput, MetricName> {
  return model;
}

/** Each name's position in its list, for `Recorder`. */
export function positionsOf<const Name extends string>(names: readonly Name[]): Readonly<Record<Name, number>> {
  return Object.fromEntries(names.map((name, position) => [name, position])) as Record<Name, number>;
}
