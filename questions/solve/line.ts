/** The values that a search may try, and the metric at each. */
import type { Settings, Stop } from '../../shared/campaign/campaign.js';
import { settingAt } from '../../shared/campaign/numeric-key.js';
import type { QuestionPlan } from '../../shared/campaign/questions/plan.js';
import type { Metric } from '../../shared/model.js';
import { range } from '../../shared/numerics/arrays.js';
import type { Json } from '../../shared/json.js';
import type { Measure } from '../../shared/stats/measure.js';
import { clamp, firstLook, mostTrials, type Budget, type Measurement, type Search, type Subject } from '../probe.js';

/** Ends further apart than this factor are searched on a log scale. */
const LOG_SPAN = 20;
/** A value that is not sampled is found to this share of the range. */
export const EXACT_TOLERANCE = 1e-7;
/** Of the error rate, what one claim that a value lies on one side may spend. A search makes few that could be wrong. */
const SURE_SHARE = 0.01;

/** The metric at one value of the key. */
export interface Observation {
  /** The key's value, in its unit. */
  readonly x: number;
  readonly measurement: Measurement;
  readonly isSampled: boolean;
  /** At the campaign's confidence. */
  readonly found: Measure;
  /** Wide enough to steer a search by. */
  readonly sure: Measure;
}

/** One scheme's metric along one key. */
export class Line {
  /** The latest at each value. */
  private readonly byValue = new Map<number, Observation>();
  /** The values that the model would not run, or has no answer at, with its reason. */
  readonly refusals = new Map<number, string>();
  low: number;
  readonly high: number;
  readonly isWhole: boolean;
  private replicates = 0;

  constructor(
    private readonly subject: Subject,
    private readonly plan: NonNullable<QuestionPlan['solve']>,
    readonly metric: Metric & { readonly name: string },
    /** The scheme alone, with the key at a value. */
    private readonly settingsAt: (value: Json) => Settings,
  ) {
    ({ low: this.low, high: this.high } = plan);
    this.isWhole = plan.line.kind === 'whole' || plan.line.kind === 'size';
  }

  get isLog(): boolean {
    return this.low > 0 && this.high / this.low >= LOG_SPAN;
  }

  /** In order. */
  get observations(): Observation[] {
    return [...this.byValue.values()].filter(({ x }) => x >= this.low).sort((a, b) => a.x - b.x);
  }

  /** A value, or the range between two. */
  inWords(...values: number[]): string {
    const rounded = values.map((x) => (this.isWhole ? x : Number(x.toPrecision(3))));
    return `${[...new Set(rounded)].join(' to ')} ${this.plan.line.unit}`.trim();
  }

  /** The coordinate in which the search is even. */
  positionOf(x: number): number {
    return this.isLog ? Math.log(x) : x;
  }

  valueAt(position: number): number {
    return clamp(this.isLog ? Math.exp(position) : position, this.low, this.high);
  }

  /** The value this share of the way from one to another. */
  between(from: number, to: number, share: number): number {
    return this.valueAt(this.positionOf(from) + share * (this.positionOf(to) - this.positionOf(from)));
  }

  /** How far apart two values are, as a share of the whole range. */
  shareOfRange(from: number, to: number): number {
    return (this.positionOf(to) - this.positionOf(from)) / (this.positionOf(this.high) - this.positionOf(this.low));
  }

  /** `relativeError` of a value, as a distance between positions. Near 0, a tenth of the range stands in for the value. */
  toleranceAt(x: number, relativeError: number): number {
    const width = this.high - this.low;
    return relativeError * (this.isLog ? 1 : clamp(Math.abs(x), width / 10, width));
  }

  /** The precision that the campaign's stop asks of the solution. */
  get askedError(): number | undefined {
    const { stop } = this.subject.campaign;
    return 'relativeError' in stop ? stop.relativeError : undefined;
  }

  /** Whether the stop says how far to go, which lifts the default caps. */
  get hasOwnLimit(): boolean {
    return this.askedError !== undefined || 'maxTrials' in this.subject.campaign.stop;
  }

  /** The first look at a value: a fixed trial count where the campaign has one. */
  get firstEffort(): Budget | Stop {
    const { campaign } = this.subject;
    return 'trials' in campaign.stop ? campaign.stop : firstLook(campaign, this.metric.name);
  }

  /** `factor` times the trials of an earlier look; undefined when the campaign's stop, or `mostBlocks`, allows no more. */
  moreEffort({ trials, blocks }: Measurement, factor: number, mostBlocks: number): Budget | undefined {
    const { stop } = this.subject.campaign;
    if (trials === 0 || trials >= mostTrials(stop) || blocks >= mostBlocks) return undefined;
    return {
      trials: Math.ceil(Math.min(factor * trials, mostTrials(stop))),
      blocks: Math.min(mostBlocks, Math.ceil(2 * factor * blocks)),
      metric: this.metric.name,
    };
  }

  /** `cells + 1` evenly spaced values from one to another, or as near to those as the model takes. */
  *scan(from: number, to: number, cells: number, effort: Budget | Stop): Search<Observation[]> {
    const at = (cell: number): number => this.between(from, to, cell / cells);
    const inner = (): number[] =>
      range(cells - 1).map((cell) => this.allowed(at(cell + 1), at(cell + 0.5), at(cell + 1.5)));
    const refusedBefore = this.refusals.size;
    const found = yield* this.measure([from, ...inner(), to], effort);
    if (refusedBefore > 0 || this.refusals.size === 0 || !this.isWhole) return found;
    const untried = inner().filter((x) => !this.byValue.has(x));
    return [...found, ...(yield* this.measure(untried, effort))].sort((a, b) => a.x - b.x);
  }

  /**
   * `wanted`, unless the model has refused whole numbers before. It most likely takes only multiples or powers of two, so
   * the roundest number between `from` and `to` is then tried.
   */
  allowed(wanted: number, from: number, to: number): number {
    if (!this.isWhole) return wanted;
    const [first, last] = [Math.floor(from) + 1, Math.ceil(to) - 1];
    if (first > last) return Math.round(wanted);
    if (this.refusals.size === 0) return clamp(Math.round(wanted), first, last);
    let step = 1;
    while (step <= last && Math.ceil(first / (2 * step)) * 2 * step <= last) step *= 2;
    return Math.ceil(first / step) * step;
  }

  /** Fresh trials at each value, in order. Values that the model refuses are left out. */
  *measure(values: readonly number[], effort: Budget | Stop): Search<Observation[]> {
    const snapped = values.map((x) => (this.isWhole ? Math.round(x) : Number(x.toPrecision(12))));
    const wanted = [...new Set(snapped)].filter((x) => !this.refusals.has(x)).sort((a, b) => a - b);
    const fresh = wanted.filter((x) => this.byValue.get(x)?.isSampled ?? true);
    const measurements = yield fresh.map((x) => ({
      ...this.settingsAt(settingAt(this.plan.line, x)),
      replicate: `value ${this.replicates++}`,
      effort,
    }));
    const alpha = 1 - this.subject.campaign.confidence;
    measurements.forEach((measurement, index) => {
      const x = fresh[index];
      const contender = measurement.refusal === undefined ? measurement.contender(0, this.metric.name) : undefined;
      const found = contender?.at(alpha);
      if (contender && found && (contender.sample ?? !Number.isNaN(found.value))) {
        const open = contender.contradiction?.() && { ...found, low: -Infinity, high: Infinity };
        const sure = open ?? contender.at(SURE_SHARE * alpha);
        this.byValue.set(x, { x, measurement, isSampled: Boolean(contender.sample), found: open ?? found, sure });
      } else this.refusals.set(x, measurement.refusal ?? found?.note ?? `${this.metric.name} does not apply`);
    });
    return wanted.flatMap((x) => (this.refusals.has(x) ? [] : (this.byValue.get(x) ?? [])));
  }
}
