/** The closed forms for random defects. */
import { approximate, atMost, exact, warning } from '../../../shared/declare.js';
import type { ClosedForm, Evaluation, Note, SchemeEvaluation } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { complement } from '../../parts/closed-form.js';
import { hasOneSpareColumn, redundancyOf } from './array.js';
import type { DefectModel } from './defect-model.js';
import { neededForms, pivotForms, regressionForms } from './design-queries.js';
import { patternLosses, suppliedYield, type PatternLosses } from './losses.js';
import type { Level, Params, Scheme } from './schema.js';

/** A sampler would rarely see a loss below this. */
const RARE = 1e-4;
/** Of the integration over the multiplier. */
const PRECISION = 1e-10;

export function evaluate(
  params: Params,
  model: DefectModel,
  schemes: readonly Scheme[],
  metrics: readonly string[],
): Evaluation {
  const asks = (prefix: string): boolean => metrics.some((metric) => metric.startsWith(prefix));
  const { value, tail } = model.globalYield(redundancyOf(params), params.density);
  const global: ClosedForm = {
    value,
    kind: tail < 1e-6 ? 'exact' : 'approximate',
    error: tail + PRECISION * value,
    source: 'global redundancy',
  };
  const losses =
    hasOneSpareColumn(params) && model.isIndependent ? patternLosses(model, params.rows, params.density) : undefined;
  const pivot = asks('pivot') && pivotForms(params, model);
  const regression = asks('regression') ? regressionForms(params, model) : undefined;

  const yieldAt = (level: Level): ClosedForm => {
    if (level === 'global') return global;
    if (!model.isIndependent) return atMost(value + tail, global.source);
    const supplied = suppliedYield(model, params, params.density);
    const source = 'global redundancy less the known patterns';
    if (!losses) return atMost(supplied, source);
    return level === 'patterns'
      ? approximate(supplied - losses.second, source, { error: losses.overlap + PRECISION })
      : atMost(supplied - losses.second + losses.overlap, source);
  };
  return {
    schemes: schemes.map(({ level }) => {
      const form = yieldAt(level);
      const needed = asks('needed') && neededForms(params, model, level);
      return {
        metrics: {
          yield: form,
          yieldLoss: complement(form, PRECISION),
          ...(losses && lossForms(losses)),
          ...pivot,
          ...regression?.forms,
          ...needed,
        },
      };
    }),
    details: {
      globalYield: value,
      ...(losses && { pattern1Loss: losses.first, pattern2Loss: losses.second, cellPatternLosses: losses.cells }),
      ...(regression && { regression: { ...regression.fit } }),
    },
    assumptions: [
      ...(regression?.notes ?? []),
      ...(schemes.every(({ level }) => level === 'global') || pivot || regression
        ? wiringWarning(params, model, value)
        : []),
    ],
  };
}

function lossForms({ first, second, overlap, cells }: PatternLosses): SchemeEvaluation['metrics'] {
  const source = "Qiu's pattern formulas";
  return {
    pattern1Loss: exact(first, source, { error: PRECISION * first, preferred: first < RARE }),
    pattern2Loss: approximate(second, source, { error: overlap, preferred: second < RARE }),
    cellPatternLoss: approximate(sum(cells), 'the sum over 13 patterns, overlaps ignored'),
  };
}

/** The global yield must not stand alone where the wiring takes much of it. */
function wiringWarning(params: Params, model: DefectModel, globalYield: number): Note[] {
  const { columns, rows, logicalColumns, logicalRows, density } = params;
  if ((columns === logicalColumns) === (rows === logicalRows)) return [];
  const start = `the global yield ignores the wiring, which limits a ${columns} x ${rows} array`;
  if (!model.isIndependent) return [warning(`${start}; add a scheme with level: structural.`)];
  const [from, to] = [globalYield, suppliedYield(model, params, density)].map((value) => value.toPrecision(4));
  return [warning(`${start}: at a density of ${density} it cuts ${from} to at most ${to}.`)];
}
