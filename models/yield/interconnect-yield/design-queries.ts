/** The metrics that are about the design and not one density: the pivot, its regression, and the size for a target. */
import { approximate, exact, warning } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import type { ClosedForm, Note, SchemeEvaluation } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { moduleAreas, redundancyOf, type Geometry } from './array.js';
import type { DefectModel } from './defect-model.js';
import { suppliedYield } from './losses.js';
import { CLUSTERED_FIT, fitRegression, pivotOf, predict, RANDOM_FIT, yieldNear, type Regression } from './pivot.js';
import { MOST_LINES, type Level, type Params } from './schema.js';

type Forms = SchemeEvaluation['metrics'];

const MOST_SPARE_LINES = 16;
const THESIS_SHARES = [0.0475, 0.175];

export function pivotForms(params: Params, model: DefectModel): Forms {
  const pivot = pivotOf(model, redundancyOf(params));
  const form = (value: number | undefined, precision: number): ClosedForm =>
    value === undefined
      ? exact(null, 'no pivot within reach')
      : exact(value, 'on the global yield', { error: precision * value });
  return { pivotDensity: form(pivot?.density, 1e-9), pivotSlope: form(pivot?.slope, 1e-5) };
}

/** Each estimate's error is its distance from the exact value. */
export function regressionForms(params: Params, model: DefectModel): { forms: Forms; fit: Regression; notes: Note[] } {
  const { refit, clustering, density } = params;
  const redundancy = redundancyOf(params);
  if (redundancy.spares === 0) throw new InputError('the regression needs an array with spares', ['params', 'columns']);
  const isRandom = model.isIndependent && (clustering.kind === 'none' || clustering.scope === 'module');
  const fit = refit ? refitted(model, refit) : isRandom ? RANDOM_FIT : CLUSTERED_FIT;
  const estimate = predict(fit, redundancy);
  const pivot = pivotOf(model, redundancy);
  const source = refit ? 'regression refitted to this design' : "Qiu's regression";
  const form = (value: number, truth: number | undefined): ClosedForm =>
    truth === undefined
      ? approximate(null, 'no pivot within reach')
      : approximate(value, source, { error: Math.abs(value - truth) });

  const shares = refit?.spareShares ?? THESIS_SHARES;
  const share = redundancy.spares / redundancy.sites;
  const [cell, ...bundles] = moduleAreas(params);
  const hasThesisAreas = cell === 0.25 && bundles.every((area) => area >= 0.096 && area <= 0.11);
  const notes = [
    !refit && "The regression's constants are those fitted to the design in Qiu's thesis.",
    !refit &&
      !hasThesisAreas &&
      warning('these areas are not those of the thesis, so its constants do not hold; set refit: {}.'),
    (share < Math.min(...shares) || share > Math.max(...shares)) &&
      warning(`a spare share of ${share.toPrecision(3)} is outside the range that the regression was fitted on.`),
  ];
  const forms = {
    regressionPivot: form(estimate.density, pivot?.density),
    regressionSlope: form(estimate.slope, pivot?.slope),
    regressionYield: form(yieldNear(estimate, density), model.globalYield(redundancy, density).value),
  };
  return { forms, fit, notes };
}

function refitted(model: DefectModel, { sites, spareShares }: NonNullable<Params['refit']>): Regression {
  const path = ['params', 'refit'];
  if (new Set(sites).size < 2 || new Set(spareShares).size < 3)
    throw new InputError('the fit needs two different sites and three different spareShares', path);
  return fitRegression(
    sites.flatMap((size) =>
      spareShares.map((share) => {
        const redundancy = { sites: size, spares: Math.max(1, Math.round(share * size)) };
        const pivot = pivotOf(model, redundancy);
        if (!pivot) throw new InputError(`an array of ${size} sites has no pivot within reach`, path);
        return { ...redundancy, ...pivot };
      }),
    ),
  );
}

/** The array with the fewest sites that reaches the target; of two equal ones, the squarer, then the wider. */
export function neededForms(params: Params, model: DefectModel, level: Level): Forms {
  const { logicalColumns, logicalRows, density, yieldTarget } = params;
  // Without a closed form for the supply of bundles, an array with no spare row or column cannot be vouched for.
  const fewest = level === 'global' || model.isIndependent ? 0 : 1;
  const extra = range(MOST_SPARE_LINES + 1).slice(fewest);
  const skew = ({ columns, rows }: Geometry): number => Math.abs(columns - logicalColumns - (rows - logicalRows));
  const yieldOf = (geometry: Geometry): number =>
    level !== 'global' && model.isIndependent
      ? suppliedYield(model, geometry, density)
      : model.globalYield(redundancyOf(geometry), density).value;
  const found = extra
    .flatMap((rows) =>
      extra.map((columns) => ({ ...params, columns: logicalColumns + columns, rows: logicalRows + rows })),
    )
    .filter(({ columns, rows }) => Math.max(columns, rows) <= MOST_LINES)
    .sort((a, b) => a.columns * a.rows - b.columns * b.rows || skew(a) - skew(b) || b.columns - a.columns)
    .find((geometry) => yieldOf(geometry) >= yieldTarget);
  const form = (value: number | undefined): ClosedForm => ({
    value: value ?? null,
    kind: level === 'global' ? 'exact' : 'approximate',
    source: !found
      ? `${MOST_SPARE_LINES} spare lines a side do not reach the target`
      : level === 'global'
        ? 'by the global yield'
        : 'by an upper bound on the yield; sample this size to confirm it',
  });
  return { neededColumns: form(found?.columns), neededRows: form(found?.rows) };
}
