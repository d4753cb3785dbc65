/** The steps that `choose`, `solve` and `uncertain` add to resolving a campaign, in the order in which they are taken. */
import { z } from 'zod';
import { InputError } from '../../errors.js';
import type { Model } from '../../model.js';
import type { Job, Settings } from '../campaign.js';
import { check } from '../check.js';
import { commonSettings } from '../common-settings.js';
import type { Envelope } from '../envelope.js';
import { LIMITS } from '../limits.js';
import { findName } from '../names.js';
import { valueAt, withValue } from '../paths.js';
import type { PointMaker, WrittenSettings } from '../settings.js';
import type { SweepAxis } from '../sweep.js';
import { refuseOverlaps, spelledKey, withVaried, type VariedKey } from '../varied-key.js';
import { candidatesOf, refuseVariedAmong, type Candidates } from './candidates.js';
import { checkCriteria, COST, metricsBehind, schemeKeysOf, settingCosts } from './criteria.js';
import type { QuestionPlan } from './plan.js';
import type { Choose, Solve, Uncertain } from './schema.js';
import {
  checkTarget,
  drawCount,
  drawInputs,
  fillVariations,
  solveRange,
  spelledInputs,
  uncertainKeys,
} from './variations.js';

export class QuestionResolver {
  /** The model's metrics that the questions rest on. */
  readonly metrics: readonly string[];
  /** For each sweep point so far: the ends of the search, or the draws. */
  readonly variations: Settings[][] = [];
  private readonly choose: Choose | undefined;
  private readonly solve: Solve | undefined;
  private readonly uncertain: Uncertain | undefined;
  private readonly ownCosts = new Map<string, number>();
  private readonly schemes: WrittenSettings['schemes'];
  private schemeCount = 0;
  private candidates: Candidates | undefined;
  private range: ReturnType<typeof solveRange> | undefined;
  private varied: readonly VariedKey[] = [];
  private inputs: Awaited<ReturnType<typeof drawInputs>> | undefined;

  constructor(
    private readonly envelope: Envelope,
    private readonly model: Model,
  ) {
    const { choose, solve, uncertain } = envelope;
    if (solve && (choose ?? uncertain)) {
      const other = choose ? 'choose' : 'uncertain';
      throw new InputError(`solve and ${other} are two questions; ask each in a campaign of its own`, ['solve']);
    }
    this.schemes = choose ? envelope.schemes.map((scheme, index) => this.withoutCost(scheme, index)) : envelope.schemes;
    this.choose = choose && checkCriteria(choose, model, this.ownCosts.size > 0);
    this.solve = solve && checkTarget(solve, model);
    this.uncertain = uncertain as Uncertain | undefined;
    this.metrics = this.choose
      ? metricsBehind(this.choose, Object.keys(model.metrics), this.isPriced)
      : Object.keys(this.solve?.where ?? {});
  }

  /** With the combinations among the schemes, and a key that is solved for at its lower end. */
  async settingsOf({ params }: WrittenSettings, maker: PointMaker): Promise<WrittenSettings> {
    const among = this.choose?.among;
    const listed = { params, schemes: this.schemes };
    this.candidates = among && (await candidatesOf(listed, among, this.envelope.sweep ?? {}, maker));
    const written = { params, schemes: this.candidates?.schemes ?? this.schemes };
    this.schemeCount = written.schemes.length;
    this.range = this.solve && solveRange(this.solve, written, this.model);
    this.varied = this.uncertain ? uncertainKeys(this.uncertain, written) : [];
    if (this.candidates) refuseVariedAmong(this.varied, Object.keys(this.candidates.among), this.candidates.ownSchemes);
    return this.range ? withVaried(written, this.range.ends, this.range.ends.values[0]) : written;
  }

  checkSweep(axes: readonly SweepAxis[], points: number): void {
    refuseOverlaps([
      ...this.varied,
      ...(this.range ? [{ ...this.range.ends, origin: ['solve', 'for'] }] : []),
      ...axes,
    ]);
    const draws = this.uncertain ? drawCount(this.uncertain) : 1;
    const limit = this.solve ? LIMITS.solutions : LIMITS.designs;
    if (points * this.schemeCount * draws <= limit) return;
    const factors = { 'sweep points': points, schemes: this.schemeCount, draws };
    const product = Object.entries(factors).flatMap(([noun, count]) => (count > 1 ? `${count} ${noun}` : []));
    const key = this.solve ? 'solve' : this.uncertain ? 'uncertain' : 'choose';
    throw new InputError(`${product.join(' x ')} are more than the limit of ${limit}; split the campaign`, [key]);
  }

  /** Checks one sweep point with all of its variations, and gives the point itself. */
  async fill(point: WrittenSettings, maker: PointMaker): Promise<Settings> {
    const own = this.candidates?.ownSchemes ?? point.schemes.length;
    if (this.range) this.variations.push(await fillVariations(point, [this.range.ends], own, maker));
    const settings = await maker.fill(point);
    if (own > 0 && !this.range) await maker.prepare({ ...settings, schemes: settings.schemes.slice(0, own) });
    if (this.uncertain) {
      // The model itself checks the draws of the first point only. What it refuses later is left out, with a warning.
      const prepared = this.inputs ? 0 : own;
      this.inputs ??= await drawInputs(this.uncertain, this.varied, settings, this.envelope.seed, maker);
      this.variations.push(await fillVariations(point, this.inputs, prepared, maker));
    }
    return settings;
  }

  /** What the points and all their variations start from. */
  commonSettings(written: WrittenSettings, points: readonly Settings[]): Settings {
    const keys = this.range ? [this.range.ends] : this.varied;
    const stated = keys.flatMap(({ paths }) => paths).filter((path) => valueAt(written, path) !== undefined);
    return stated.reduce(
      (common, path) => {
        const values = points.map((point) => valueAt(point, path));
        return withValue(common, path, commonSettings(valueAt(written, path), values));
      },
      commonSettings(written, [...points, ...this.variations.flat()]),
    ) as Settings;
  }

  addTo(job: Job): Job {
    const { choose, solve, range, uncertain, inputs, candidates, ownCosts } = this;
    const drawn = uncertain && inputs && spelledInputs(uncertain, inputs, this.variations);
    const fixedCosts = (): number[][] =>
      job.points.map(({ spec: { schemes } }) =>
        settingCosts(choose?.prices ?? {}, schemes, candidates?.values ?? new Map(), this.model).map(
          (cost, index) => cost + (ownCosts.get(schemes[index].name) ?? 0),
        ),
      );
    const questions: QuestionPlan = {
      ...(choose && {
        choose: {
          schedule: 'closeCallsFirst',
          refused: candidates?.refused ?? {},
          ...(this.isPriced && { fixedCosts: fixedCosts() }),
        },
      }),
      ...(range && { solve: range.plan }),
      ...(drawn && { uncertain: drawn.plan, pilot: 'seeksFailures' }),
    };
    const campaign = {
      ...job.campaign,
      schemes: job.campaign.schemes.map((scheme) => {
        const cost = ownCosts.get(scheme.name);
        return cost === undefined ? scheme : { ...scheme, cost };
      }),
      ...(choose && { choose: { ...choose, ...(candidates && { among: candidates.among }) } }),
      ...(solve && range && { solve: { ...solve, for: spelledKey(range.ends, job.points[0].spec) } }),
      ...(drawn && { uncertain: drawn.uncertain }),
    };
    return { ...job, campaign, questions };
  }

  private get isPriced(): boolean {
    return this.ownCosts.size > 0 || Object.keys(this.choose?.prices ?? {}).length > 0;
  }

  /** A scheme's `cost` is the choice's business, unless the model has such a setting too. */
  private withoutCost(scheme: WrittenSettings['schemes'][number], index: number): WrittenSettings['schemes'][number] {
    const key = findName(COST, Object.keys(scheme));
    if (key === undefined) return scheme;
    const { [key]: cost, ...settings } = scheme;
    this.ownCosts.set(scheme.name, check(z.number(), cost, ['schemes', index, key]));
    return schemeKeysOf(this.model).includes(COST) ? scheme : { ...settings, name: scheme.name };
  }
}
