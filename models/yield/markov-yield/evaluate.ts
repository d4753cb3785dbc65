import { exact, warning } from '../../../shared/declare.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import type { ClosedForm, Evaluation, ExactCurve, Note, Point, SchemeEvaluation } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { complement, truncated } from '../../parts/closed-form.js';
import { survivalCurve } from '../../parts/defects/survival-curve.js';
import { designOf, type ChipDesign } from './design.js';
import { appliesTo, type MetricName } from './metrics.js';
import type { Params, Scheme } from './schema.js';
import { faultLawOf, interconnectYieldOf, solve, type Bracket, type Solution } from './solve.js';

/** What a sum of chances near 1 may lose, and so the least loss that the chain resolves. */
const ROUNDING = 1e-15;

type Forms = Partial<Record<MetricName, ClosedForm>>;

export function evaluate(point: Point<Params, Scheme>, designs: readonly ChipDesign[]): Evaluation {
  const { params, metrics } = point;
  const assumptions: Note[] = [];
  const schemes = point.schemes.map((scheme, index): SchemeEvaluation => {
    const design = designs[index];
    const { leaves, leafMean, interconnectMean, area } = design;
    const known = (value: number): ClosedForm => exact(value, undefined, { preferred: true });
    const forms: Forms = {
      faults: known(leaves * faultLawOf(params, design).mean + interconnectMean),
      areaFactor: known(area),
      areaCm2: known(area),
      interconnectYield: known(interconnectYieldOf(params, design)),
    };
    const solution = solve(params, design);
    if (!solution) return { metrics: forms, details: { leafMean, interconnectMean } };
    if (!solution.finished)
      assumptions.push(`The chain of scheme "${scheme.name}" ran out of steps, so its values are sampled.`);
    const { survival, whole } = solution;
    const curves = design.unit.fit === 'exact' ? [survivalCurve(survival, 'yield of one array given its faults')] : [];
    if (appliesTo(scheme, 'bestSpares') && (metrics.includes('bestSpares') || metrics.includes('leastCost'))) {
      const best = searchSpares(params, scheme, ['schemes', index]);
      Object.assign(forms, best.forms);
      if (best.forms.bestSpares?.kind === 'exact') curves.push(best.curve);
      if (best.forms.bestSpares?.value === params.maxSpares)
        assumptions.push(`Scheme "${scheme.name}" is best with the most spares tried; raise maxSpares.`);
    }
    if (metrics.includes('yieldLoss') && design.unit.fit === 'exact' && whole.error > 0.1 * (1 - whole.value))
      assumptions.push(
        warning(`the yieldLoss of scheme "${scheme.name}" is not far above the chain's error; lower tolerance.`),
      );
    const bracket = {
      faultsFollowed: survival.length - 1,
      yieldLow: whole.value,
      yieldHigh: whole.value + whole.error,
    };
    return {
      metrics: { ...forms, ...formsOf(design, solution) },
      curves,
      details: { leafMean, interconnectMean, ...bracket },
    };
  });
  return { schemes, assumptions };
}

function formsOf({ unit, area, leafMean }: ChipDesign, { leaf, whole, graded, finished }: Solution): Forms {
  const { fit, source } = unit;
  const formOf = (bound: ClosedForm['kind'], { value, error }: Bracket): ClosedForm => {
    // Of an approximation or a bound only the truncation is known, which would understate its error.
    if (fit !== 'exact' || !finished) return { value, kind: fit === 'approximate' ? fit : bound, source };
    return truncated({ value, kind: bound, error, preferred: true, source });
  };
  const rising = (bracket: Bracket): ClosedForm => formOf('lower-bound', bracket);
  const falling = (bracket: Bracket): ClosedForm => formOf('upper-bound', bracket);
  const loss = complement({ ...whole, kind: 'lower-bound' }, whole.value < 1 || leafMean > 0 ? ROUNDING : 0);
  const cost = area / whole.value;
  return {
    yield: rising(whole),
    yieldLoss: falling({ value: loss.value, error: loss.error ?? 0 }),
    effectiveYield: rising({ value: whole.value / area, error: whole.error / area }),
    gradedYield: rising(graded),
    leafYield: rising(leaf),
    cost: Number.isFinite(cost)
      ? falling({ value: cost, error: cost - area / (whole.value + whole.error) })
      : { ...falling({ value: 0, error: 0 }), value: null, source: 'no chip works' },
  };
}

/** Solves the scheme again with every number of spares. */
function searchSpares(params: Params, scheme: Scheme, path: CampaignPath): { forms: Forms; curve: ExactCurve } {
  const x = range(params.maxSpares + 1);
  const tried = x.map((spares) => {
    const design = designOf(params, { ...scheme, ...('spares' in scheme && { spares }) }, path);
    const solution = solve(params, design);
    if (!solution?.finished)
      throw new InputError(`the chain does not finish with ${spares} spares; lower this`, ['params', 'maxSpares']);
    return { perArea: solution.whole.value / design.area, cost: formsOf(design, solution).cost };
  });
  const values = tried.map(({ perArea }) => perArea);
  const best = values.indexOf(Math.max(...values));
  const kind = tried.every(({ cost }) => cost?.preferred) ? 'exact' : 'approximate';
  const source = `the best of 0 to ${params.maxSpares} spares`;
  const { cost } = tried[best];
  return {
    forms: {
      bestSpares: { value: values[best] > 0 ? best : null, kind, source },
      leastCost: cost && (kind === 'exact' ? cost : { ...cost, kind, error: undefined }),
    },
    curve: {
      name: 'goodChipsPerArea',
      label: 'good chips per area',
      unit: scheme.kind === 'grid' ? 'chips' : 'chips per cm²',
      axis: { label: 'spare rows, and spare columns', unit: 'spares' },
      x,
      values,
    },
  };
}
