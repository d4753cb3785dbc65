import { warning } from '../../../shared/declare.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { defineModel, type Note, type Point, type SchemeEvaluation } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { MOST_MARKED, stackOf, type Stack } from './cells.js';
import { evaluateScheme, hasSharedRepair } from './evaluate.js';
import { FIELD_METRICS, METRICS, type MetricName } from './metrics.js';
import { stackSampler } from './sampling/stack-sampler.js';
import { wordSampler } from './sampling/word-sampler.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';
import { Blind } from './schemes/blind.js';
import { Ecp } from './schemes/ecp.js';
import { Erasure } from './schemes/erasure.js';
import type { Protection } from './schemes/protection.js';
import { weakRateOf } from '../../parts/dram/weak-rate.js';

const DEFAULT_WEAK_RATE = 1e-4;
const ERASURE_ONLY: MetricName[] = ['publishedFailure', 'overflowProbability', 'tableWords', 'storedPositionShare'];
const MEANINGLESS: Record<Scheme['kind'], readonly string[]> = {
  erasure: [],
  blind: ERASURE_ONLY,
  ecp: [...ERASURE_ONLY, 'virtualRepairWords', 'tableBits', 'virtualRepairBits', 'readCycles', 'decoderBlocking'],
};

export default defineModel({
  id: 'weak-cells',
  version: 1,
  summary: "Weak cells in scaled DRAM, and what a code gains from the factory test's imperfect map of them",
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['wordFailure', 'guaranteedFailure', 'yield', 'tableBits', 'virtualRepairBits'],
  async prepare(point) {
    const { params, schemes, metrics, estimator } = point;
    const ages = metrics.some((metric) => FIELD_METRICS.includes(metric));
    checkParams(params, ages);
    const weak = await weakRateOf(params, DEFAULT_WEAK_RATE, point, ['params']);
    const stack = stackOf(params, weak.rate);
    const protections = schemes.map((scheme, index) => protectionOf(scheme, stack, ['schemes', index]));
    const byStack = ages || estimator === 'plain';
    const sampler = byStack ? stackSampler(protections, stack, metrics) : wordSampler(protections, stack);
    if (!sampler && (byStack || metrics.includes('wordDue') || metrics.includes('wordSdc'))) {
      throw new InputError(
        `words may have over ${MOST_MARKED} flagged or wrong cells, too many to sample; lower the rates, or ask for ` +
          'wordFailure or yield under estimator: auto',
        ['params'],
      );
    }
    return {
      assumptions: [...weak.assumptions, ...assumptionsOf(point, ages)],
      storageOverhead: protections.map(({ checkBits, dataBits }) => checkBits / dataBits),
      sampler,
      evaluate: () => ({
        schemes: protections.map((protection) => {
          const evaluation = evaluateScheme(protection, stack, metrics);
          return byStack || hasSharedRepair(protection) ? preferForms(evaluation) : evaluation;
        }),
      }),
      applies(index, metric) {
        const scheme = schemes[index];
        if (metric === 'promotions') return scheme.kind === 'erasure' && scheme.promotion !== undefined;
        return !MEANINGLESS[scheme.kind].includes(metric);
      },
    };
  },
});

function protectionOf(scheme: Scheme, stack: Stack, path: CampaignPath): Protection {
  switch (scheme.kind) {
    case 'blind':
      return new Blind(scheme, stack, path);
    case 'erasure':
      return new Erasure(scheme, stack, path);
    case 'ecp':
      return new Ecp(scheme, stack);
  }
}

function checkParams({ capacityBytes, newWeakRatePerYear, activation }: Params, ages: boolean): void {
  if (capacityBytes < 2 ** 12 || capacityBytes > 2 ** 40) {
    throw new InputError('must be from 4 KiB to 1 TiB', ['params', 'capacityBytes']);
  }
  if (ages && newWeakRatePerYear === undefined) {
    throw new InputError('life in the field needs the rate of new weak cells; give params.newWeakRatePerYear', [
      'metrics',
    ]);
  }
  if (ages && activation === 0) {
    throw new InputError('weak cells that are never wrong end no life; raise it above 0', ['params', 'activation']);
  }
}

/** A sample of stacks is too small to show rare word failures, and one of words knows nothing of a shared repair memory. */
function preferForms(evaluation: SchemeEvaluation): SchemeEvaluation {
  const entries = Object.entries(evaluation.metrics).map(
    ([metric, form]) => [metric, form && { ...form, preferred: true }] as const,
  );
  return { ...evaluation, metrics: Object.fromEntries(entries) };
}

function assumptionsOf({ params, schemes, metrics }: Point<Params, Scheme>, ages: boolean): Note[] {
  const defaults = new Defaults(params, paramsSchema.parse({}));
  const queues = metrics.includes('decoderBlocking');
  const sentences: Note[] = [
    'Whatever is kept on the logic die, or in a pointer, never fails.',
    defaults.stillAt([
      'missRate',
      'softErrorRate',
      'capacityBytes',
      metrics.includes('failureProbability') && 'years',
      queues && 'bandwidth',
      queues && 'decoderThroughput',
      queues && 'queueDepth',
    ]),
  ];
  if (params.activation === 1) sentences.push('Every weak cell is wrong in every read, which is the worst case.');
  if (params.falseAlarmRate === undefined) sentences.push('The test flags good cells as often as cells are weak.');
  if (metrics.includes('readCycles')) {
    sentences.push(
      `The decoder takes ${params.bitsPerCycle} bits a cycle, which is unpublished; decoding with erasures costs two ` +
        'attempts, and no read ends early by a miscorrection.',
    );
  }
  if (ages) {
    sentences.push(
      'In the field every word is read between arrivals, with all its weak cells wrong and no soft error. It fails ' +
        'once the guaranteed rule calls it unsafe. A stack that is unsafe or overflows when new has a life of 0.',
    );
  }
  if (schemes.some((scheme) => scheme.kind === 'erasure' && scheme.promotion)) {
    sentences.push(
      ages
        ? 'A promoted word may take a free entry of any virtual repair module.'
        : warning(`promotion has no effect on a new stack; ask for ${FIELD_METRICS.join(' or ')}.`),
    );
  }
  return sentences;
}
