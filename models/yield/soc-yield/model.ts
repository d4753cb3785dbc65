import { warning } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import { defineModel, type Note, type Point } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { idleClustering } from '../../parts/defects/schema.js';
import { skewedLifeWarning } from '../../parts/hazard.js';
import { designOf, type SocDesign } from './design.js';
import { evaluate } from './evaluate.js';
import { METRICS, wantsMeanLife, wantsReliability } from './metrics.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';

export default defineModel({
  id: 'soc-yield',
  version: 2,
  summary: 'Yield and field reliability of a system-on-chip with any redundancy, from its fault tree',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['yield'],
  async prepare(point) {
    if (point.params.solver === 'compounding' && point.params.defects.table)
      throw new InputError('compounding needs a mean and clustering, not a table; use robdd', ['params', 'solver']);
    const designs: SocDesign[] = [];
    for (const index of point.schemes.keys()) designs.push(await designOf(point, index));
    return {
      assumptions: [...designs.flatMap((design) => design.assumptions), ...assumptionsOf(point)],
      sampler: createSampler(point, designs),
      evaluate: () => evaluate(point, designs),
    };
  },
});

function assumptionsOf({ params, schemes, metrics }: Point<Params, Scheme>): Note[] {
  const usual = paramsSchema.parse({});
  const [defaults, defects] = [new Defaults(params, usual), new Defaults(params.defects, usual.defects)];
  const { table, clustering } = params.defects;
  const laws = [params.ageing, ...Object.values(params.ageingLaws)];
  const isUnaged = !wantsReliability(metrics) && !wantsMeanLife(metrics);
  const because = 'no metric is of life in the field';
  return [
    table
      ? defects.changedInVain(['mean', 'clustering'], 'the table gives the counts')
      : defects.stillAt(['mean', 'clustering']),
    idleClustering(clustering, usual.defects.clustering),
    defaults.stillAt([wantsReliability(metrics) && 'years']),
    isUnaged && defaults.changedInVain(['years', 'deadComponentsAge'], because),
    isUnaged && schemes.some(({ coverage }) => coverage < 1) && warning(`coverage has no effect, since ${because}.`),
    params.solver === 'none' && defaults.changedInVain(['tolerance', 'maxNodes'], 'no solver runs'),
    wantsMeanLife(metrics) &&
      skewedLifeWarning(Math.min(...laws.map((law) => (law?.kind === 'weibull' ? law.shape : 1)))),
  ];
}
