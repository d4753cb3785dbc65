/** The closed forms for random faults. */
import { exact } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import type { ClosedForm, Evaluation, SchemeEvaluation } from '../../../shared/model.js';
import { complement } from '../../parts/closed-form.js';
import type { YieldBracket } from '../../parts/defects/survival.js';
import type { RandomFaults } from '../../parts/fail-maps/random-faults.js';
import type { Spares } from '../../parts/spares/cover.js';
import { profitOf, type RepairScheme } from './design.js';
import { inductionYields, onlineYield } from './induction-yield.js';
import type { Candidates, Params } from './schema.js';

const FORMULA = "Chao's induction formula";

export function evaluate(
  params: Params,
  faults: RandomFaults,
  designs: readonly RepairScheme[],
  metrics: readonly string[],
): Evaluation {
  const { candidates } = params;
  const grid = candidates && profitGrid(params, faults, candidates);
  const formula = metrics.includes('inductionYield') ? formulaYields(faults, designs) : undefined;
  const needsYield = ['yield', 'yieldLoss', 'profit'].some((metric) => metrics.includes(metric));
  const known = new Map<string, YieldBracket | undefined>();
  const online = (design: RepairScheme): YieldBracket | undefined => {
    const key = `${design.spareRows} ${design.spareColumns}`;
    if (!known.has(key)) known.set(key, onlineYield(faults, design));
    return known.get(key);
  };
  const schemes = designs.map((design, index) => {
    const { solver } = design.scheme;
    const bracket = needsYield && (solver === 'online' || solver === 'optimal') ? online(design) : undefined;
    const inductionYield = formula && exact(formula[index].value, FORMULA, { error: formula[index].tail });
    return { metrics: { ...(bracket && yieldForms(params, design, bracket)), inductionYield, ...grid?.best } };
  });
  const gaveUp = [...known.values()].includes(undefined);
  return {
    schemes,
    ...(grid && { details: { candidates: grid.rows } }),
    assumptions: gaveUp ? ['The induction has too many states here, so no closed form is given.'] : [],
  };
}

/** Exact for the online scheme, and so a bound for the optimum. */
function yieldForms(params: Params, design: RepairScheme, { value, tail }: YieldBracket): SchemeEvaluation['metrics'] {
  const source = 'induction on the online scheme';
  const form = (found: number, error: number): ClosedForm =>
    design.scheme.solver === 'online' ? exact(found, source, { error }) : { value: found, kind: 'lower-bound', source };
  return {
    yield: form(value, tail),
    yieldLoss: complement(form(value, tail), 1e-14),
    profit: form(design.profitAt(value), params.price * tail),
  };
}

function formulaYields(faults: RandomFaults, budgets: readonly Spares[]): YieldBracket[] {
  const yields = inductionYields(faults, budgets);
  if (yields) return yields;
  throw new InputError('the induction has too many states; use fewer spares or faults, or sample the yield', [
    'params',
  ]);
}

function profitGrid(
  params: Params,
  faults: RandomFaults,
  candidates: Candidates,
): { rows: Record<string, number>[]; best: SchemeEvaluation['metrics'] } {
  const budgets = candidates.spareRows.flatMap((spareRows) =>
    candidates.spareColumns.map((spareColumns) => ({ spareRows, spareColumns })),
  );
  const yields = formulaYields(faults, budgets);
  const rows = budgets.map((spares, index) => {
    const { value } = yields[index];
    return { ...spares, yield: value, profit: profitOf(params, spares, value) };
  });
  const best = rows.reduce((leader, row) => (row.profit > leader.profit ? row : leader));
  return {
    rows,
    best: {
      bestSpareRows: exact(best.spareRows, FORMULA),
      bestSpareColumns: exact(best.spareColumns, FORMULA),
      bestProfit: exact(best.profit, FORMULA, { error: params.price * yields[0].tail }),
    },
  };
}
