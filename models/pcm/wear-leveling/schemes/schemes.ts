/** The table of leveling schemes. */
import { z } from 'zod';
import type { CampaignPath } from '../../../../shared/errors.js';
import type { Params } from '../params.js';
import { idealLeveling, idealSchema, noLeveling, noneSchema } from './baselines.js';
import { blockMoving, ouroborosSchema, swappingSchemas } from './block-moving.js';
import { isolation, isolationSchema } from './isolation.js';
import type { Leveling } from './leveling.js';
import { securityRefresh, securityRefreshSchema } from './security-refresh.js';
import { startGap, startGapSchema } from './start-gap.js';
import { statistical, statisticalSchema } from './statistical.js';

export const schemeSchema = z.discriminatedUnion('kind', [
  noneSchema,
  idealSchema,
  startGapSchema,
  securityRefreshSchema,
  statisticalSchema,
  isolationSchema,
  ouroborosSchema,
  ...swappingSchemas,
]);

export type Scheme = z.output<typeof schemeSchema>;

export function createLeveling(scheme: Scheme, params: Params, path: CampaignPath): Leveling {
  switch (scheme.kind) {
    case 'none':
      return noLeveling(params);
    case 'ideal':
      return idealLeveling(params);
    case 'start-gap':
      return startGap(scheme, params, path);
    case 'security-refresh':
      return securityRefresh(scheme, params, path);
    case 'statistical':
      return statistical(scheme, params, path);
    case 'isolation':
      return isolation(scheme, params, path);
    case 'ouroboros':
    case 'duss':
    case 'russ':
    case 'ddss':
      return blockMoving(scheme, params, path);
  }
}
