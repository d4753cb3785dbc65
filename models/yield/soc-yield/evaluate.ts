/** Runs the chosen solver on each design. One that cannot finish gives no value, so the engine samples instead. */
import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { exact, warning } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import type { ClosedForm, Evaluation, ExactCurve, Note, Point, SchemeEvaluation } from '../../../shared/model.js';
import { truncated } from '../../parts/closed-form.js';
import { densityOf } from '../../parts/defects/density.js';
import { countLawOf } from '../../parts/defects/schema.js';
import { survivalCurve } from '../../parts/defects/survival-curve.js';
import type { SocDesign } from './design.js';
import { BudgetReached } from './diagram/budget.js';
import { curveYears, RELIABILITY_CURVE, wantsReliability } from './metrics.js';
import type { Params, Scheme } from './schema.js';
import type { Answer, Solver } from './solvers/solver.js';
import { SOLVERS } from './solvers/solvers.js';
import type { FaultTree } from './tree/fault-tree.js';

type Solved = SchemeEvaluation & { readonly notes: readonly Note[] };

export function evaluate(point: Point<Params, Scheme>, designs: readonly SocDesign[]): Evaluation {
  const results = designs.map((design) => {
    const result = trySolver(point, design);
    const faults = countLawOf(point.params.defects).mean * design.lethalShare;
    const metrics = { ...result.metrics, faults: exact(faults, undefined, { preferred: true }) };
    return { ...result, metrics };
  });
  return { schemes: results.map(({ notes, ...result }) => result), assumptions: results.flatMap(({ notes }) => notes) };
}

function trySolver(point: Point<Params, Scheme>, design: SocDesign): Solved {
  const { params, estimator } = point;
  const solver = SOLVERS[params.solver];
  const { tree, components } = design.structure();
  const sampled = (note?: string): Solved => ({
    metrics: {},
    details: { components: components.length, solver: 'none' },
    notes: note ? [`${note}, so its values are sampled.`] : [],
  });
  if (!solver) return sampled();
  if (!tree) return sampled(`Scheme "${design.name}" needs a search of its mesh, which no solver does`);
  try {
    return solve(point, design, tree, solver);
  } catch (error) {
    if (!(error instanceof BudgetReached)) throw error;
    const reason = `the ${params.solver} solver ${error.message}`;
    if (estimator !== 'exact') return sampled(`For scheme "${design.name}" ${reason}`);
    const fix = 'raise maxNodes or tolerance, or use estimator: auto to fall back to Monte Carlo';
    throw new InputError(`for scheme "${design.name}" ${reason}; ${fix}`, ['params', 'maxNodes']);
  }
}

function solve({ params, metrics }: Point<Params, Scheme>, design: SocDesign, tree: FaultTree, solver: Solver): Solved {
  const { components } = design.structure();
  const { defects, tolerance, maxNodes } = params;
  const answer = solver.build({
    tree,
    shares: Float64Array.from(tree.order, (component) => components[component].probability / design.lethalShare),
    faults: countLawOf(defects).thinned(design.lethalShare),
    density: densityOf(defects.clustering),
    tolerance,
    maxNodes,
  });
  const { kind, source } = solver;
  const form = (value: number, error: number, bound: ClosedForm['kind'] = 'lower-bound'): ClosedForm => {
    const found = { value: Math.min(1, Math.max(0, value)), kind, error, source, preferred: true };
    return kind === 'upper-bound' ? truncated({ ...found, kind: bound }) : found;
  };
  const dead = Float64Array.from(tree.order, (component) => components[component].failed ?? 0);
  const made = answer(dead.some(Boolean) ? dead : undefined);
  const works = Math.max(0, 1 - made.loss);
  const forms: Record<string, ClosedForm> = {
    yield: form(works, made.error + roundingIn(works)),
    yieldLoss: form(made.loss, made.error, 'upper-bound'),
  };
  const survival = made.lossGivenFaults?.map((loss) => 1 - loss);
  const given = survival && survivalCurve(survival, 'yield given the number of lethal defects');
  const errors = given?.values.map((value) => (made.errorGivenFaults ?? 0) + roundingIn(value));
  const curves: ExactCurve[] = given ? [{ ...given, errors }] : [];
  const notes: Note[] = [];

  if (wantsReliability(metrics)) {
    if (!params.deadComponentsAge && components.some((component) => design.coverageOf(component) < 1)) {
      notes.push(`The solvers let dead components age, so the reliability of scheme "${design.name}" is sampled.`);
    } else {
      const x = curveYears(params);
      const aged = x.slice(1).map((years) => reliabilityAt(years * HOURS_PER_YEAR, design, tree, answer));
      const { value, error } = aged[aged.length - 1];
      forms.reliability = form(value, error);
      // A ratio of two lower bounds may err to either side.
      if (works > 2 * made.error)
        forms.shippedReliability = form(
          value / works,
          (error + (value / works) * made.error) / (works - made.error),
          'exact',
        );
      const points = [{ value: works, error: made.error }, ...aged];
      curves.push({
        ...RELIABILITY_CURVE,
        name: 'reliability',
        x,
        kind: points.map((at) => form(at.value, at.error).kind).find((found) => found !== 'exact'),
        values: points.map((at) => at.value),
        errors: points.map((at) => at.error),
      });
    }
  }
  for (const [metric, { value, error = 0 }] of Object.entries(forms)) {
    if (metrics.includes(metric) && error > 0.1 * Number(value))
      notes.push(
        warning(`the ${metric} of scheme "${design.name}" is not far above the solver's error; lower tolerance.`),
      );
  }
  const { nodes, mostFaults = null, error } = made;
  const details = { components: components.length, solver: params.solver, nodes, mostFaults, error };
  return { metrics: forms, curves, details, notes };
}

/** No failure may be uncovered; given that, components fail independently and the tree decides. */
function reliabilityAt(
  hours: number,
  design: SocDesign,
  { order }: FaultTree,
  answer: (aged: Float64Array) => Answer,
): { value: number; error: number } {
  const { components } = design.structure();
  let allCovered = 1;
  const aged = Float64Array.from(order, (position) => {
    const component = components[position];
    const hazard = component.wear * (design.lawOf(component)?.hazardAt(hours) ?? 0);
    const covered = design.coverageOf(component) * -Math.expm1(-hazard);
    const harmless = Math.exp(-hazard) + covered;
    allCovered *= harmless;
    const [worn, dead] = [covered > 0 ? covered / harmless : 0, component.failed ?? 0];
    return dead + (1 - dead) * worn;
  });
  const { loss, error } = answer(aged);
  return { value: allCovered * Math.max(0, 1 - loss), error: allCovered * (error + roundingIn(1 - loss)) };
}

/** The solvers find a loss. Where that is nearly 1, what it leaves of 1 may be rounding alone. */
function roundingIn(survival: number): number {
  return survival < 1e-6 ? 1e-15 : 0;
}
