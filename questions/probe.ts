/**
 * A question is a search: it asks for points to be run, its probes, and goes on when all of them have ended. It sees
 * nothing else, so a stored run is taken up by repeating the search, and any machine comes to the same answer.
 */
import type { Campaign, SchemeSettings, Settings, Stop } from '../shared/campaign/campaign.js';
import type { Metric } from '../shared/model.js';
import type { PointResult, Result } from '../shared/result.js';
import type { Contender } from '../shared/stats/contrast.js';

/** A tally grows with the square of its schemes, so no probe has more than these. */
export const GROUP_SIZE = 16;

/** A probe ends when it has run either. Blocks take about 10 ms whatever the model; trials say how precise it is. */
export interface Budget {
  readonly trials: number;
  readonly blocks: number;
  /** The metric that the effort is shared by. */
  readonly metric: string;
}

export interface Probe extends Settings {
  /** Probes with different names here have independent trials. */
  readonly replicate: string;
  readonly effort: Budget | Stop;
}

/** A probe that has ended. */
export interface Measurement {
  readonly probe: Probe;
  /** Why the model would not run it. */
  readonly refusal?: string;
  readonly trials: number;
  readonly blocks: number;
  readonly assumptions: readonly string[];
  storageOverhead(scheme: number): number | null;
  /** Undefined where the metric does not apply. */
  contender(scheme: number, metric: string): Contender | undefined;
}

/** One scheme of a measurement. */
export interface Reading {
  readonly measurement: Measurement;
  readonly scheme: number;
}

export type Search<Answer = void> = Generator<readonly Probe[], Answer, readonly Measurement[]>;

/** One sweep point, as a question sees it. */
export interface Subject {
  readonly campaign: Campaign;
  readonly metrics: Readonly<Record<string, Metric>>;
  readonly sweep: PointResult['sweep'];
  /** The campaign's at this point, with no default that a question's keys could move. */
  readonly settings: Settings;
  readonly filledSchemes: readonly SchemeSettings[];
}

/** What a question has found so far. */
export interface Findings extends Pick<Result, 'solutions' | 'uncertainty'>, Pick<PointResult, 'choice' | 'targetMet'> {
  /** By scheme: where the point's estimates come from. */
  readonly readings?: ReadonlyMap<string, Reading>;
  /** The schemes whose curves and breakdowns are kept; default: all. */
  readonly featured?: readonly string[];
  readonly assumptions?: readonly string[];
}

export interface Question {
  search(): Search;
  findings(): Findings;
}

/** The least that says anything: one round of blocks. */
export function firstLook({ stop, metrics }: Campaign, metric = 'metric' in stop ? stop.metric : metrics[0]): Budget {
  return { trials: mostTrials(stop), blocks: 1, metric };
}

/** The campaign's own stop where it has one, and otherwise the budget. */
export function effortOf({ stop }: Campaign, budget: Budget): Budget | Stop {
  return 'until' in stop ? { ...budget, trials: Math.ceil(Math.min(budget.trials, mostTrials(stop))) } : stop;
}

export function mostTrials(stop: Stop): number {
  return ('trials' in stop ? stop.trials : stop.maxTrials) ?? Number.MAX_SAFE_INTEGER;
}

/** Runs searches side by side. */
export function* together<Answer>(searches: readonly Search<Answer>[]): Search<Answer[]> {
  let steps = searches.map((search) => search.next([]));
  while (steps.some(({ done }) => !done)) {
    const measurements = yield steps.flatMap((step) => (step.done ? [] : step.value));
    let taken = 0;
    steps = steps.map((step, index) =>
      step.done ? step : searches[index].next(measurements.slice(taken, (taken += step.value.length))),
    );
  }
  return steps.map((step) => step.value as Answer);
}

/** A reading for each scheme of the probe. Schemes that the model refuses together are tried in halves. */
export function* readSchemes(probe: Probe): Search<Reading[]> {
  const [measurement] = yield [probe];
  const { schemes } = probe;
  if (measurement.refusal === undefined || schemes.length === 1)
    return schemes.map((_, scheme) => ({ measurement, scheme }));
  const halves = [schemes.slice(0, schemes.length >> 1), schemes.slice(schemes.length >> 1)];
  return (yield* together(halves.map((half) => readSchemes({ ...probe, schemes: half })))).flat();
}

/** In order, and as even as they can be. */
export function inGroups<Item>(items: readonly Item[], size = GROUP_SIZE): Item[][] {
  const count = Math.ceil(items.length / size);
  const startOf = (group: number): number => Math.floor((group * items.length) / count);
  return Array.from({ length: count }, (_, group) => items.slice(startOf(group), startOf(group + 1)));
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}
