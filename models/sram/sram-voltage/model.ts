import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { defineModel, type AddedScheme, type Experiment, type Model, type Point } from '../../../shared/model.js';
import { isPowerOfTwo } from '../../../shared/numerics/bits.js';
import { withAddedKinds } from '../../parts/added-schemes.js';
import { CELL_VOLTAGE_MV, CELLS } from '../../parts/sram/cells.js';
import { AddedDisabling, type SramScheme } from './added.js';
import { assumptionsOf } from './assumptions.js';
import { loadCurve, shifted } from './curve.js';
import { CacheDesign, type CellType } from './design.js';
import { disableSchema } from './disabling.js';
import { evaluateDesign } from './evaluate.js';
import { applies, METRICS, voltageGrid } from './metrics.js';
import { createSampler, samplingObstacle } from './sampler.js';
import { paramsSchema, schemeSchema, type Params, type WrittenScheme } from './schema.js';

const builtIn = defineModel({
  id: 'sram-voltage',
  version: 3,
  summary: 'Yield, usable capacity and lowest voltage of an SRAM cache under ECC, spares and disabling',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['dieVminMv', 'yield', 'capacity'],
  prepare: (point) => prepare(point, []),
});

export default { ...builtIn, withSchemes };

function withSchemes(schemes: readonly AddedScheme[]): Model {
  const added = schemes as readonly (AddedScheme & SramScheme)[];
  const disable = withAddedKinds(disableSchema, added, 'way of disabling').optional();
  return {
    ...builtIn,
    scheme: schemeSchema.extend({ disable: disable.meta({ ...schemeSchema.shape.disable.meta() }) }),
    prepare: (point: Point<Params, WrittenScheme>) => prepare(point, added),
  };
}

async function prepare(point: Point<Params, WrittenScheme>, added: readonly SramScheme[]): Promise<Experiment> {
  const { params, schemes, metrics, estimator } = point;
  checkParams(params, schemes);
  const designs = await designsOf(point, added);
  const grid = voltageGrid(designs);
  const obstacle = samplingObstacle(designs);
  if (obstacle && designs.some((design) => design.added)) {
    throw new InputError(`${obstacle}, too much to sample, and a plugin's scheme must be sampled`, ['params']);
  }
  if (obstacle && estimator === 'plain') {
    throw new InputError(`${obstacle}, too much to sample; use estimator: auto or exact`, ['estimator']);
  }
  return {
    assumptions: [
      ...assumptionsOf(params, schemes, designs, metrics),
      obstacle && `${obstacle}, so no die is sampled and all values are closed forms.`,
    ],
    storageOverhead: designs.map((design) => design.storageOverhead),
    sampler: obstacle ? undefined : createSampler(designs, metrics, grid),
    evaluate: () => ({ schemes: designs.map((design) => evaluateDesign(design, metrics, grid)) }),
    applies: (scheme, metric) => applies(designs[scheme], metric),
  };
}

function checkParams(params: Params, schemes: readonly WrittenScheme[]): void {
  if (!isPowerOfTwo(params.entryBits)) {
    throw new InputError(`entryBits must be a power of two, but is ${params.entryBits}`, ['params', 'entryBits']);
  }
  if (params.cellFailure === undefined) return;
  const rivals = {
    voltageMv: params.voltageMv !== undefined,
    dieSigmaMv: params.dieSigmaMv > 0,
    cell: [params, ...schemes].some(({ cell }) => cell !== undefined),
  };
  const [rival] = Object.entries(rivals).find(([, given]) => given) ?? [];
  if (rival) {
    const message = `cellFailure and ${rival} both set how often a cell fails; remove one of them`;
    throw new InputError(message, ['params', 'cellFailure']);
  }
}

async function designsOf(point: Point<Params, WrittenScheme>, added: readonly SramScheme[]): Promise<CacheDesign[]> {
  const { params } = point;
  const curve = await loadCurve(params.curve, point, ['params', 'curve']);
  const cellOf = async (spec: Params['cell'], path: CampaignPath): Promise<CellType> => {
    if (spec === undefined) return { curve, area: 1 };
    if (typeof spec === 'object')
      return { curve: await loadCurve(spec.curve, point, [...path, 'curve']), area: spec.area };
    const { area, failure } = CELLS[spec];
    return { curve: shifted(curve, CELL_VOLTAGE_MV - curve.voltageAt(failure)), area };
  };
  const common = await cellOf(params.cell, ['params', 'cell']);
  const designs: CacheDesign[] = [];
  for (const [index, scheme] of point.schemes.entries()) {
    const cell = scheme.cell ? await cellOf(scheme.cell, ['schemes', index, 'cell']) : common;
    const plugin = added.find(({ kind }) => kind === scheme.disable?.kind);
    const disable = plugin ? new AddedDisabling(plugin, { ...scheme.disable }, params) : scheme.disable;
    designs.push(new CacheDesign(params, { ...scheme, disable }, cell, ['schemes', index]));
  }
  return designs;
}
