import { warning } from '../../../shared/declare.js';
import type { Note } from '../../../shared/model.js';
import { Defaults } from '../../parts/defaults.js';
import { lawNotes } from '../../parts/endurance/law.js';
import type { Device } from './device.js';
import { appliesTo, isRequestMetric } from './metrics.js';
import { paramsSchema, type Scheme } from './schema.js';

const POOL_SENSITIVE = ['pairingsPerPage', 'comparisonsPerPairing', 'osLoad', 'peakOsLoad'];

export function assumptionsOf(
  { params, thresholds, requestWear }: Device,
  schemes: readonly (Scheme & { name: string })[],
  metrics: readonly string[],
): Note[] {
  const defaults = new Defaults(params, paramsSchema.parse({}));
  const asks = (pattern: RegExp): boolean => metrics.some((metric) => pattern.test(metric));
  const assumptions: Note[] = [
    'Cells wear out independently, every page in service wears at the same pace, and there are no soft errors.',
    'A verify read finds each fault at once and the data moves: a lost page costs capacity, and is no DUE or SDC.',
    defaults.stillAt([
      'cov',
      params.cov > 0 && 'distribution',
      'flipProbability',
      asks(/^lifetime|Years$/) && 'endurance',
      asks(/^lifetime|Years$|firstLoss/i) && 'pages',
      asks(/Years$|osLoad|overConsumption/i) && 'writesPerSecond',
    ]),
    ...lawNotes(params),
    params.requests.trace &&
      new Defaults(params.requests, paramsSchema.parse({}).requests).changedInVain(['writeShare'], 'a trace sets it'),
  ];
  if (params.distribution === 'normal' && params.cov > 0) {
    const fate = params.negative === 'dead' ? 'is a cell that is dead from the start' : 'is drawn again';
    assumptions.push(`A normal life below zero ${fate}.`);
  }
  for (const scheme of schemes) {
    if (scheme.kind === 'safer' && scheme.search === 'exhaustive' && params.sampling === 'order-statistics') {
      assumptions.push(`${scheme.name}: line survival comes from sampled fault positions, so first losses are rough.`);
    }
    if (scheme.kind === 'added') {
      const leftOut = metrics.filter((metric) => !appliesTo(scheme, metric, params.pages));
      assumptions.push(
        `"${scheme.name}" is a plugin's scheme, for which no closed form holds, so it is sampled` +
          (leftOut.length > 0 ? ` and has no ${leftOut.join(', ')}.` : '.'),
        params.sampling === 'order-statistics' &&
          "Order statistics need each page's survival in closed form, so all schemes are followed fault by fault instead.",
      );
    }
    if (scheme.kind !== 'drm') continue;
    if (scheme.poolPages < params.pages) {
      assumptions.push(
        `${scheme.name}: a pool of ${scheme.poolPages} pages stands for the device, which moves lifetimes by up to about 0.4%; the intervals leave that out.`,
      );
      if (metrics.some((metric) => POOL_SENSITIVE.includes(metric))) {
        assumptions.push(
          warning(
            "DRM's work of pairing depends on poolPages, and intervals do not cover that. At the defaults, pools " +
              'of 4096, 16384 and 65536 pages give about 25%, 9% and 2% more comparisons a pairing than one of 262144, ' +
              '35%, 13% and 4% more peak load, and up to 4% fewer pairings.',
          ),
        );
      }
    }
    if (scheme.access === 'lazy') {
      assumptions.push(
        `${scheme.name}: lazy access changes the cost of requests only; both copies wear as under eager.`,
      );
    }
    if ([params.endOfLife, ...thresholds].some((capacity) => capacity >= 0.49 && capacity <= 0.51)) {
      assumptions.push(
        warning(
          'DRM stays just under half capacity for most of its life, so the wear at a threshold from 0.49 to ' +
            '0.51 says little about it; use 0.45.',
        ),
      );
    }
    if (metrics.includes('overConsumption')) {
      assumptions.push(`${scheme.name}: a write uses up a ready page with chance ${scheme.readyTable.remapsPerWrite}.`);
    }
  }
  if (metrics.some(isRequestMetric)) {
    const { faults } = params.requests;
    const age = faults === undefined ? `a wear of ${requestWear}` : `${faults} faults a page`;
    assumptions.push(`Requests are costed at ${age}; energy counts a line's data bits in the array, and nothing else.`);
  }
  return assumptions;
}
