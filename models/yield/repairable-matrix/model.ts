import { atLeast, exact, higherIsBetter, lowerIsBetter } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import { defineModel, type ClosedForm, type Evaluation } from '../../../shared/model.js';
import { complement } from '../../parts/closed-form.js';
import { idleClustering, UNCLUSTERED } from '../../parts/defects/schema.js';
import { gridOf } from '../../parts/spares/schema.js';
import { exactYields } from './exact.js';
import { FailureMix } from './failures.js';
import { evaluateFailMaps, readChips } from './measured.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema, type SpareLayout, type Params, type Scheme } from './schema.js';

const MOST_MINIMUM_UNITS = 1024;

export default defineModel({
  id: 'repairable-matrix',
  version: 2,
  summary: 'The yield of a memory with wide failures, and spare rows and columns that differ in width and reach',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: {
    yield: higherIsBetter('share of chips that are repaired', 'probability'),
    yieldLoss: lowerIsBetter('share of chips that are not repaired', 'probability'),
    unitYield: higherIsBetter('share of analysis units that are repaired', 'probability'),
    undecided: lowerIsBetter('share of chips on which the search gave up', 'probability'),
  },
  defaultMetrics: ['yield'],
  async prepare(point) {
    const { params } = point;
    checkParams(params);
    const designs = point.schemes.map((scheme, index) => designOf(params, scheme, index));
    const common = {
      storageOverhead: designs.map((design) => overheadOf(params, design)),
      assumptions: [
        'Spares never fail, and a spare set repairs within one minimum unit.',
        'A sampled or measured chip on which the search gives up counts as lost; the metric undecided is their share.',
        !params.failures && !params.failMaps && 'The mix of failures is illustrative, not measured.',
        !params.failMaps && params.clustering.kind === 'none' && UNCLUSTERED,
        idleClustering(params.clustering, paramsSchema.parse({}).clustering),
      ],
    };
    if (params.failMaps) {
      const dies = await readChips(point, params.failMaps);
      return {
        ...common,
        evaluate: () => ({ schemes: designs.map((design) => evaluateFailMaps(params, design, dies)) }),
      };
    }
    const mix = new FailureMix(params);
    return { ...common, sampler: createSampler(params, mix, designs), evaluate: () => evaluate(params, mix, designs) };
  },
});

function checkParams({ rowStrips, columnStrips, failMaps, failures, clustering, scale }: Params): void {
  if (rowStrips * columnStrips > MOST_MINIMUM_UNITS)
    throw new InputError(`an analysis unit may have at most ${MOST_MINIMUM_UNITS} minimum units`, [
      'params',
      'rowStrips',
    ]);
  if (failMaps && (failures || clustering.kind !== 'none' || scale !== 1))
    throw new InputError('measured faults go without failures, scale and clustering', ['params', 'failMaps']);
  if (failures?.every(({ table }) => table) && (clustering.kind !== 'none' || scale !== 1))
    throw new InputError('scale and clustering act on means, and no failure has one', ['params', 'failures']);
}

function designOf(params: Params, scheme: Scheme, index: number): SpareLayout {
  const { spareRows, spareColumns, spareRowWidth, spareColumnWidth } = params;
  const design = { spareRows, spareColumns, spareRowWidth, spareColumnWidth, ...scheme };
  const widths = { rows: design.spareRowWidth, columns: design.spareColumnWidth };
  gridOf(params, widths, (key) => (key in scheme ? ['schemes', index, key] : ['params', key]));
  if (params.failMaps && design.kind !== 'geometric')
    throw new InputError('measured faults have addresses, so they need kind: geometric', ['schemes', index, 'kind']);
  return design;
}

/** A set is as long as one minimum unit, and a strip's units share it. */
function overheadOf({ rows, columns, rowStrips, columnStrips }: Params, design: SpareLayout): number {
  const rowShare = (design.spareRows * design.spareRowWidth) / rows;
  const columnShare = (design.spareColumns * design.spareColumnWidth) / columns;
  if (design.kind === 'conv3') return rowShare + columnShare;
  if (design.kind === 'conv4') return (rowShare + columnShare) / (rowStrips * columnStrips);
  return rowShare / columnStrips + columnShare / rowStrips;
}

function evaluate(params: Params, mix: FailureMix, designs: readonly SpareLayout[]): Evaluation {
  const found = designs.map((design) => exactYields(params, mix, design));
  return {
    schemes: found.map((yields, scheme) => {
      if (!yields) return { metrics: {} };
      const source = 'repairable matrices';
      const error = 1e-13 * params.analysisUnits;
      const form = (value: number): ClosedForm =>
        designs[scheme].kind === 'geometric' ? atLeast(value, source) : exact(value, source, { error });
      return {
        metrics: {
          yield: form(yields.chip),
          yieldLoss: complement(form(yields.chip), error),
          unitYield: form(yields.analysisUnit),
        },
      };
    }),
    assumptions: found.includes(undefined)
      ? ['The exact method has too many states for some schemes (see maxWork), so their yield is only sampled.']
      : [],
  };
}
