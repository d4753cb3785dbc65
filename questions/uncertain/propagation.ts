/** Runs every draw of the inputs. Each has trials of its own, so that its noise is independent and can be taken out. */
import { NOISY, ROUGH_CHANCE, type Uncertainty } from '../../shared/answers.js';
import type { SchemeSettings, Settings, Stop } from '../../shared/campaign/campaign.js';
import type { DrawnInput, QuestionPlan } from '../../shared/campaign/questions/plan.js';
import { variedKey, withVaried } from '../../shared/campaign/varied-key.js';
import { isWarning, sentencesOf } from '../../shared/notes.js';
import { range } from '../../shared/numerics/arrays.js';
import { square } from '../../shared/numerics/power.js';
import type { Measure } from '../../shared/stats/measure.js';
import type { Criteria } from '../choose/criteria.js';
import { clamp, effortOf, firstLook, inGroups, readSchemes, together } from '../probe.js';
import type { Budget, Findings, Question, Reading, Search, Subject } from '../probe.js';
import { chancesOf, type ValueAt } from './chances.js';
import { LEAST_DRAWS, metricDrawsOf, type MetricDraws } from './metric-draws.js';
import { ResponseFitter } from './response.js';
import { isFlawless, isUnseen, scaled, type Analysis } from './spread.js';
import { meanOf, quantileOf, type Figure } from './statistics.js';

const PILOT_DRAWS = 16;
/** The pilot sets the trials so that sampling noise is this share of the inputs' variance, or 2% of the value. */
const NOISE = { share: 0.05, floor: 0.02 };
/** A draw takes from an eighth of a round of blocks up to this many. */
const EFFORT = { leastFactor: 1 / 8, leastTrials: 32, mostBlocks: 8 };
const MOST_WARNINGS = 5;
/** A prior that adds more than this share of the counted faults gets a warning. */
const NOTABLE_PRIOR = 0.1;

export class Propagation implements Question {
  /** By scheme, then draw. Empty until all have been run. */
  private readings: Reading[][] = [];
  private readonly draws: readonly Settings[];
  private analysed: Findings | undefined;

  constructor(
    private readonly subject: Subject,
    private readonly inputs: readonly DrawnInput[],
    private readonly criteria: Criteria,
    private readonly pilot: QuestionPlan['pilot'],
  ) {
    const keys = inputs.map(({ key }) => variedKey(subject.settings, key, []));
    this.draws = inputs[0].values.map((_, draw) =>
      keys.reduce((settings, key, input) => withVaried(settings, key, inputs[input].values[draw]), subject.settings),
    );
  }

  *search(): Search {
    const groups = inGroups(range(this.subject.settings.schemes.length));
    this.readings = (yield* together(groups.map((group) => this.runGroup(group)))).flat();
  }

  findings(): Findings {
    if (this.readings.length > 0) return (this.analysed ??= this.analyseAll());
    const empty = { chanceMet: {}, chanceBest: {}, importance: {} };
    return { uncertainty: [{ sweep: this.subject.sweep, draws: 0, schemes: {}, ...empty, stderr: empty }] };
  }

  private *runGroup(group: readonly number[]): Search<Reading[][]> {
    const { campaign } = this.subject;
    const run = function* (draws: readonly Settings[], effort: Budget | Stop): Search<Reading[][]> {
      const byDraw = yield* together(
        draws.map(({ params, schemes }, draw) =>
          readSchemes({ params, schemes: group.map((scheme) => schemes[scheme]), replicate: `draw ${draw}`, effort }),
        ),
      );
      return group.map((_, member) => byDraw.map((readings) => readings[member]));
    };
    if (!('until' in campaign.stop)) return yield* run(this.draws, campaign.stop);
    const pilot = yield* run(this.draws.slice(0, PILOT_DRAWS), effortOf(campaign, firstLook(campaign)));
    return yield* run(this.draws, effortOf(campaign, this.budgetAfter(pilot)));
  }

  /** One number of trials for all draws: stopping each on its own estimate would bias it. */
  private budgetAfter(pilot: readonly Reading[][]): Budget {
    const look = firstLook(this.subject.campaign);
    const trials = pilot
      .flat()
      .map(({ measurement }) => measurement.trials)
      .filter((count) => count > 0);
    if (trials.length === 0) return look;
    const metrics = this.subject.campaign.metrics.filter(
      (name) => name === look.metric || this.criteria.names.includes(name),
    );
    const factors = pilot.flatMap((readings) =>
      metrics.map((metric) => {
        const measures = readings
          .flatMap((reading) => measureOf(reading, metric) ?? [])
          .filter(({ value }) => Number.isFinite(value));
        if (measures.length < 2) return 0;
        if (measures.some(isUnseen) || (this.pilot === 'seeksFailures' && measures.every(isFlawless))) return Infinity;
        const { scale, observed, noise } = scaled(measures);
        const centre = meanOf(observed);
        const spread = meanOf(observed.map((value) => square(value - centre))) - meanOf(noise);
        const floor = square(NOISE.floor * (scale === 'log' ? 1 : centre));
        // Chances near 1 differ by far less than 2% of their value, and those differences are the answer.
        const wanted = spread > meanOf(noise) ? NOISE.share * spread : centre > -0.1 && centre <= 0 ? 0 : floor;
        return meanOf(noise) / wanted || 0;
      }),
    );
    const factor = clamp(Math.max(...factors), EFFORT.leastFactor, 2 * EFFORT.mostBlocks);
    return {
      ...look,
      trials: Math.max(EFFORT.leastTrials, factor * quantileOf(trials, 0.5)),
      blocks: EFFORT.mostBlocks,
    };
  }

  private analyseAll(): Findings {
    const { subject, criteria, readings, draws } = this;
    const { schemes } = subject.settings;
    const fitters = new Map<string, ResponseFitter>();
    const variables = this.inputs.flatMap((input) => input.variables);
    const fitterOf = (kept: readonly number[]): ResponseFitter => {
      const fitter =
        fitters.get(kept.join()) ??
        new ResponseFitter(
          variables.map(({ shape, quantiles }) => ({ shape, quantiles: kept.map((draw) => quantiles[draw]) })),
        );
      fitters.set(kept.join(), fitter);
      return fitter;
    };
    const analyses = readings.map((own) => {
      const entries = subject.campaign.metrics.flatMap((metric) => {
        const measures = own.map((reading) => measureOf(reading, metric));
        if (!measures.some(Boolean)) return [];
        return [[metric, metricDrawsOf(measures, subject.metrics[metric].unit, this.inputs, fitterOf)] as const];
      });
      return new Map(entries);
    });

    const valueAt: ValueAt = (scheme, name, draw, side, use) => {
      const reading = readings[scheme][draw];
      const formula = reading.measurement.refusal === undefined ? criteria.formulaOf(name, scheme, reading) : undefined;
      const terms = formula?.terms.map(
        ([metric, weight]) =>
          weight * (analyses[scheme].get(metric)?.valueAt(draw, side * Math.sign(weight), use) ?? NaN),
      );
      return formula && terms ? terms.reduce((total, term) => total + term, formula.constant) : NaN;
    };
    const [first] = subject.campaign.metrics;
    const { better } = subject.metrics[first];
    const byFirstMetric = better === 'neither' ? [] : [{ name: first, sign: better === 'lower' ? 1 : -1 } as const];
    const objectives = criteria.objectives.length > 0 ? criteria.objectives : byFirstMetric;
    const taken = range(draws.length).filter((draw) =>
      readings.some((own) => own[draw].measurement.refusal === undefined),
    );
    const { met, best } =
      taken.length < LEAST_DRAWS
        ? { met: [], best: [] }
        : chancesOf({ requirements: criteria.requirements, objectives }, schemes.length, taken, valueAt);

    const byMetric = <Value>(valueOf: (analysis: Analysis) => Value): Record<string, Record<string, Value>> =>
      byScheme(schemes, analyses, (own) =>
        Object.fromEntries(
          [...own].flatMap(([metric, { analysis }]) => (analysis ? [[metric, valueOf(analysis)]] : [])),
        ),
      );
    const figures = (part: keyof Figure): Uncertainty['stderr'] => ({
      chanceMet: byScheme(schemes, met, (figure) => figure[part]),
      chanceBest: byScheme(schemes, best, (figure) => figure[part]),
      importance: byMetric(({ shares }) =>
        Object.fromEntries(
          Object.entries(shares).map(([key, each]) => [key, part === 'value' ? each.share : each.stderr]),
        ),
      ),
    });
    const uncertainty = { sweep: subject.sweep, draws: draws.length, schemes: byMetric(({ spread }) => spread) };
    return {
      uncertainty: [{ ...uncertainty, ...figures('value'), stderr: figures('stderr') }],
      assumptions: this.warnings(analyses, met),
    };
  }

  private warnings(analyses: readonly ReadonlyMap<string, MetricDraws>[], met: readonly Figure[]): string[] {
    const { schemes } = this.subject.settings;
    const measurements = [...new Set(this.readings.flat().map(({ measurement }) => measurement))];
    const refusal = measurements.find((measurement) => measurement.refusal !== undefined)?.refusal;
    const own = analyses.flatMap((byMetric, scheme) =>
      [...byMetric].flatMap(([metric, { analysis, missing }]) => {
        const subject = `${metric} of "${schemes[scheme].name}"`;
        if (!analysis) return `Too few draws give ${subject} a usable value, so it has no spread.`;
        const { spread } = analysis;
        return [
          missing > 0 && `${missing} of ${this.draws.length} draws give no ${subject}, and are left out of its spread.`,
          spread.noiseShare > NOISY &&
            !spread.bound &&
            `Most of the variance of ${subject} between draws is sampling noise, so its spread is rough. A stop with more trials would sharpen it.`,
        ].filter((warning) => warning !== false);
      }),
    );
    const unsure = schemes.filter((_, scheme) => (met.at(scheme)?.stderr ?? 0) > ROUGH_CHANCE);
    if (unsure.length > 0)
      own.unshift(
        `The chance that "${unsure[0].name}" meets the requirements is barely known. A stop with more trials would sharpen it, unless the model gives only a bound.`,
      );
    const refused = refusal === undefined ? [] : [`The model refuses some draws of the inputs: ${refusal}`];
    const outlying = this.inputs.flatMap(({ key, outlying }) =>
      outlying === undefined
        ? []
        : `The campaign's own ${key} is ${outlying}, outside its draws. Any choice, and every number but those over the uncertain inputs, is for that value; set it to a typical one.`,
    );
    const fewCounts = this.inputs.flatMap(({ key, counted }) =>
      counted && counted.added > NOTABLE_PRIOR * counted.seen
        ? `Each count of ${key} is drawn with half a fault added, ${counted.added} in all beside the ${counted.seen} seen. With so few, that prior raises the rates notably.`
        : [],
    );
    const ofModel = new Set(measurements.flatMap(({ assumptions }) => assumptions.filter(isWarning)));
    return [
      ...sentencesOf(
        [...outlying, ...fewCounts, ...refused, ...own.slice(0, MOST_WARNINGS)].map((warning) => ({ warning })),
      ),
      ...[...ofModel].slice(0, MOST_WARNINGS),
      'The uncertain inputs are drawn independently of each other.',
    ];
  }
}

function measureOf({ measurement, scheme }: Reading, metric: string): Measure | undefined {
  return measurement.refusal === undefined ? measurement.contender(scheme, metric)?.at(0.05) : undefined;
}

function byScheme<Item, Value>(
  schemes: readonly SchemeSettings[],
  items: readonly Item[],
  valueOf: (item: Item) => Value,
): Record<string, Value> {
  return Object.fromEntries(items.map((item, scheme) => [schemes[scheme].name, valueOf(item)]));
}
