/** A scheme with everything that the sampler and the evaluator both need. */
import { hoursOf } from '../../../shared/campaign/quantities.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { upsetsPerBitHour } from '../../parts/dram/bit-upsets.js';
import { criticalDataOf } from './critical-data.js';
import { designOf, hasLayout, type EccLayout } from './design.js';
import { hasWordLayout } from './device-faults.js';
import { LifeLaw } from './life/law.js';
import { COLUMN_METRICS, DEVICE_METRICS, TRAFFIC_METRICS } from './metrics.js';
import type { Params, Scheme } from './schema.js';

/** Below this, the square of a lifetime nears the largest double. */
const LEAST_PERIOD_HAZARD = 1e-120;

export interface Study {
  readonly design: EccLayout;
  readonly law: LifeLaw;
  readonly coverage: number;
  readonly path: CampaignPath;
}

export function studyOf(scheme: Scheme, params: Params, path: CampaignPath): Study {
  const design = designOf(scheme, params, path);
  const { populations, coverage } = criticalDataOf(design, params, path);
  const scrubHours = params.scrub === 'never' ? Infinity : hoursOf(params.scrub);
  const law = new LifeLaw(populations, upsetsPerBitHour(params.fitPerMibit), scrubHours);
  if (law.periodHazard < LEAST_PERIOD_HAZARD) {
    const message = `fails in fewer than ${LEAST_PERIOD_HAZARD} of the scrub periods, too few to compute with; lower t, or scrub less often`;
    throw new InputError(message, path);
  }
  return { design, law, coverage, path };
}

/** Why a metric means nothing for a design; undefined when it applies. */
export function obstacleTo(metric: string, design: EccLayout): string | undefined {
  if (metric in DEVICE_METRICS && !hasWordLayout(design)) return 'it needs one region, with a (72,64) code or none';
  if ((metric in TRAFFIC_METRICS && !design.map) || (metric in COLUMN_METRICS && !hasLayout(design))) {
    return 'only (72,64) codes have a layout within the row';
  }
  const hasEmbedded = design.regions.some(({ embedded }) => embedded);
  return metric === 'eccCacheHitRate' && !hasEmbedded ? 'it needs embedded check bits' : undefined;
}
