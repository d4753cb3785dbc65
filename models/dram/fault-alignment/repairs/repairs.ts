import type { CampaignPath } from '../../../../shared/errors.js';
import type { Params, Scheme } from '../schema.js';
import { latinSquares } from './latin-squares.js';
import type { Repair } from './repair.js';
import { search } from './search.js';
import { cardSwap, fixedSkew } from './swaps.js';

export function createRepair(scheme: Scheme, params: Params, path: CampaignPath): Repair | undefined {
  switch (scheme.kind) {
    case 'none':
      return undefined;
    case 'search':
      return search(scheme, params, path);
    case 'latin-squares':
      return latinSquares(scheme, params, path);
    case 'card-swap':
      return cardSwap;
    case 'fixed-skew':
      return fixedSkew;
  }
}
