/** The closed forms, averaged over the die shift. */
import { approximate, exact } from '../../../shared/declare.js';
import type { ClosedForm, ExactCurve, SchemeEvaluation } from '../../../shared/model.js';
import { normalDensity } from '../../../shared/numerics/normal.js';
import { pow } from '../../../shared/numerics/power.js';
import { integrate } from '../../../shared/numerics/quadrature.js';
import { bisect } from '../../../shared/numerics/roots.js';
import type { CacheDesign } from './design.js';
import { applies, operatingFailure, VOLTAGE_AXIS, type MetricName } from './metrics.js';
import { meanCapacity, unitFailure, yieldLaws, type YieldLaw } from './yield-laws.js';

/** Closer than this to 0 or 1, a share needs more dies than anyone would wait for. */
const TOO_RARE = 1e-4;
/** With fewer lost units than this in a die, their count is too skewed for the interval of a few dies. */
const FEW_LOSSES = 20;
/** The normal density is below 1e-49 past the ends. */
const SHIFT_BREAKS = [-15, -10, -6, -3, 0, 3, 6, 10, 15];
const RAREST_FAILURE = 1e-300;
const NEGLIGIBLE = 1e-14;

type OfFailure = (cellFailure: number) => number;

export function evaluateDesign(
  design: CacheDesign,
  metrics: readonly string[],
  grid: readonly number[],
): SchemeEvaluation {
  const { params, division, cell } = design;
  const details = { cellFailure: operatingFailure(design, 0), cellArea: cell.area };
  if (design.added) return { metrics: {}, details };
  const laws = yieldLaws(design).map((law) => new DieLaw(design, law));
  const atPoint = (of: OfFailure): number => overDies(design, (shift) => of(operatingFailure(design, shift)));
  const capacityOver = (area: number): ClosedForm => {
    if (!division.switchesOff)
      return exact(division.fullCapacity / area, 'that of every die that works', { preferred: true });
    const capacity = atPoint((failure) => meanCapacity(design, failure));
    const lostUnits = design.units * (1 - capacity / division.fullCapacity);
    return exact(capacity / area, 'the mean share of usable entries', { preferred: lostUnits < FEW_LOSSES });
  };
  const ofLaws = (read: (law: DieLaw) => number): ClosedForm | undefined => between(laws.map(read));
  const forms: Record<MetricName, () => ClosedForm | undefined> = {
    yield: () => unlessSampled(ofLaws((law) => atPoint(law.works))),
    yieldLoss: () => unlessSampled(ofLaws((law) => atPoint(law.fails))),
    capacity: () => capacityOver(1),
    capacityPerArea: () => capacityOver(design.area),
    goodWays: () => {
      const usable = atPoint((failure) => Math.exp(design.logUsable(failure)));
      return exact(division.unitsPerSet * usable, 'binomial', { preferred: design.units * (1 - usable) < FEW_LOSSES });
    },
    deadSets: () => {
      const share = atPoint((failure) => pow(unitFailure(design, failure), division.unitsPerSet));
      return { ...exact(share, 'binomial'), preferred: share * params.sets < TOO_RARE };
    },
    dieVminMv: () => ofLaws((law) => law.meanVmin()),
    dieVminMedianMv: () => ofLaws((law) => law.vminAt(0.5)),
    vminAtYieldMv: () => preferred(ofLaws((law) => law.vminAt(params.yieldTarget))),
    cellFailureAtYield: () => ofLaws((law) => cell.curve.failureAt(law.vminAt(params.yieldTarget))),
  };
  const curveOf = (name: string, label: string, of: OfFailure): ExactCurve => {
    const x = grid.filter((_, index) => index % 2 === 0);
    const values = x.map((voltage) => overDies(design, (shift) => of(cell.curve.failureAt(voltage - shift)), 1e-4));
    return { name, label, unit: 'share', axis: VOLTAGE_AXIS, x, values };
  };
  const wanted = (metrics as MetricName[]).filter((metric) => applies(design, metric));
  return {
    metrics: Object.fromEntries(wanted.map((metric) => [metric, forms[metric]()])),
    curves: [
      curveOf('capacity', 'usable capacity', (failure) => meanCapacity(design, failure)),
      ...(laws.length === 1 ? [curveOf('yield', 'dies that work', laws[0].works)] : []),
    ],
    details,
  };
}

/** The distribution of a die's Vmin. */
class DieLaw {
  readonly works: OfFailure = (cellFailure) => Math.exp(this.logYield(cellFailure));
  readonly fails: OfFailure = (cellFailure) => -Math.expm1(this.logYield(cellFailure));

  constructor(
    private readonly design: CacheDesign,
    private readonly logYield: YieldLaw,
  ) {}

  vminAt(target: number): number {
    const { design } = this;
    const nominal = this.nominalVminAt(target);
    if (design.params.dieSigmaMv === 0) return nominal;
    const margin = 10 * design.params.dieSigmaMv;
    const mean = (of: OfFailure, voltage: number): number =>
      overDies(design, (shift) => of(design.cell.curve.failureAt(voltage - shift)));
    return bisect(
      (voltage) => (target < 0.5 ? mean(this.works, voltage) >= target : mean(this.fails, voltage) <= 1 - target),
      Math.min(nominal, this.nominalVminAt(target / 2)) - margin,
      Math.max(nominal, this.nominalVminAt((1 + target) / 2)) + margin,
    );
  }

  /** The die shift has mean 0, so it plays no part. */
  meanVmin(): number {
    const levels = [NEGLIGIBLE, 1e-3, 0.1, 0.5, 0.9, 0.999, 1 - NEGLIGIBLE];
    const breaks = levels.map((level) => this.nominalVminAt(level));
    return breaks[0] + integrate((voltage) => this.fails(this.design.cell.curve.failureAt(voltage)), breaks, 1e-8);
  }

  private nominalVminAt(target: number): number {
    const misses = (logFailure: number): boolean => this.logYield(Math.exp(logFailure)) < Math.log(target);
    return this.design.cell.curve.voltageAt(Math.exp(bisect(misses, Math.log(RAREST_FAILURE), -NEGLIGIBLE)));
  }
}

function overDies({ params }: CacheDesign, ofShift: (shiftMv: number) => number, tolerance = 1e-8): number {
  const { dieSigmaMv } = params;
  if (dieSigmaMv === 0) return ofShift(0);
  return Math.min(
    1,
    integrate((z) => normalDensity(z) * ofShift(z * dieSigmaMv), SHIFT_BREAKS, tolerance),
  );
}

function between(bounds: readonly number[]): ClosedForm | undefined {
  if (bounds.length === 0) return undefined;
  const [low, high] = [Math.min(...bounds), Math.max(...bounds)];
  const [value, error] = [(low + high) / 2, (high - low) / 2];
  if (error <= 1e-9 * Math.abs(value)) return exact(value, 'binomial tails');
  return approximate(value, 'midway between two bounds from binomial tails', { error });
}

function unlessSampled(form: ClosedForm | undefined): ClosedForm | undefined {
  const value = Number(form?.value);
  return value < TOO_RARE || value > 1 - TOO_RARE ? preferred(form) : form;
}

function preferred(form: ClosedForm | undefined): ClosedForm | undefined {
  return form && { ...form, preferred: true };
}
