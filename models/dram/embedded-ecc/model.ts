import { InputError } from '../../../shared/errors.js';
import { defineModel, type Note, type Point } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { isPowerOfTwo } from '../../../shared/numerics/bits.js';
import { Defaults } from '../../parts/defaults.js';
import { openWorkload } from '../../parts/traces/workload.js';
import { capacityOf, hasLayout } from './design.js';
import { evaluate } from './evaluate.js';
import { DEVICE_METRICS, LIFE_METRICS, METRICS, TRAFFIC_METRICS } from './metrics.js';
import { fitsLayout } from './row-layout.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';
import { obstacleTo, studyOf, type Study } from './study.js';

export default defineModel({
  id: 'embedded-ecc',
  version: 2,
  summary: 'Time to failure, capacity and traffic when check bits are kept in the data rows of all or part of a DRAM',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['mttfHours', 'sdc', 'capacity'],
  async prepare(point) {
    const { params, metrics } = point;
    checkParams(point);
    const studies = point.schemes.map((scheme, index) => studyOf(scheme, params, ['schemes', index]));
    for (const metric of metrics) {
      if (studies.some(({ design }) => !obstacleTo(metric, design))) continue;
      throw new InputError(`no scheme has ${metric}: ${obstacleTo(metric, studies[0].design)}`, ['metrics']);
    }
    const workload = metrics.some((metric) => metric in TRAFFIC_METRICS)
      ? await openWorkload(params.workload, point, { drives: 'memory' })
      : undefined;
    return {
      assumptions: [...assumptionsOf(point, studies), ...(workload?.assumptions ?? [])],
      storageOverhead: studies.map(
        ({ design }) => sum(design.regions.map(({ bytes, overhead }) => bytes * overhead)) / capacityOf(design),
      ),
      sampler: createSampler(params, studies, metrics),
      evaluate: () => evaluate(params, studies, metrics, workload),
      applies: (scheme, metric) => !obstacleTo(metric, studies[scheme].design),
    };
  },
});

function checkParams({ params, metrics }: Point<Params, Scheme>): void {
  for (const key of ['channels', 'dimms', 'ranks', 'banks', 'rows'] as const) {
    if (isPowerOfTwo(params[key])) continue;
    throw new InputError('must be a power of two, since it is a field of the address', ['params', key]);
  }
  if (params.objects && params.dataBytes !== undefined) {
    throw new InputError('dataBytes and objects both say what memory holds; remove one', ['params', 'dataBytes']);
  }
  if ((params.listRow ?? 0) >= params.rows) {
    throw new InputError(`a bank's rows are 0 to ${params.rows - 1}`, ['params', 'listRow']);
  }
  if (metrics.includes('energyNanojoules') && !params.costs) {
    throw new InputError('energyNanojoules needs your prices in params.costs', ['metrics']);
  }
}

function assumptionsOf({ params, metrics }: Point<Params, Scheme>, studies: readonly Study[]): Note[] {
  const wants = (group: object): boolean => metrics.some((metric) => metric in group);
  const regions = studies.flatMap(({ design }) => design.regions);
  const codes = [...new Set(regions.flatMap(({ code }) => code?.name ?? []))];
  return [
    wants(LIFE_METRICS) &&
      `Bits are upset independently at ${params.fitPerMibit} FIT per 2^20 bits and stay wrong until a scrub; reads and writes mend nothing.`,
    wants(LIFE_METRICS) &&
      new Defaults(params, paramsSchema.parse({})).stillAt(['scrub', metrics.includes('ueProbability') && 'years']),
    wants(LIFE_METRICS) &&
      !params.objects &&
      params.dataBytes === undefined &&
      'Each scheme is full of data, so schemes of different capacity protect different amounts; dataBytes makes them equal.',
    codes.length > 0 && `Silent shares hold for these constructions: ${codes.join('; ')}.`,
    regions.some(({ embedded, code }) => embedded && fitsLayout(code)) &&
      'Embedded (72,64) is charged 14.06% as in its source: 1/8 for check bits and 2/128 for unused columns. 7/8 of such rows is usable.',
    studies.some(({ design }) => !hasLayout(design)) &&
      'Codes other than (72,64) have no layout within the row: they are taken as tightly packed, and their traffic is not counted.',
    wants(DEVICE_METRICS) &&
      'A dead pin or device returns random bits. An embedded word and its check byte lie in one x8 device.',
    wants(TRAFFIC_METRICS) && 'Requests are served in order, with no refresh, and check bits are cached in LRU order.',
  ];
}
