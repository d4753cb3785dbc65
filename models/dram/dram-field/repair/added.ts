/** Repair mechanisms that a plugin adds. */
import { createAdded, nonsense, schemesFor, type SchemePlugin } from '../../../parts/added-schemes.js';
import type { Repair, RepairHost } from '../../../parts/dram/repair/repair.js';

/** `lockedLines` and `mostWays` are left to the built-in mechanisms. */
type OwnRepair = Pick<Repair, 'tryRepair' | 'release' | 'reset'>;

export type DramRepair = SchemePlugin<RepairHost, OwnRepair>;

export const dramRepair = schemesFor<RepairHost, OwnRepair>('dram-field');

/** Stands in a scheme for the settings of an added mechanism. */
export interface AddedRepair {
  readonly kind: 'added';
  create(host: RepairHost): Repair;
}

export function bindRepair(repair: DramRepair, settings: Record<string, unknown>): AddedRepair {
  return {
    kind: 'added',
    create(host) {
      const own = createAdded(repair, settings, host, ['tryRepair', 'reset']);
      return {
        tryRepair(fault) {
          const repaired: unknown = own.tryRepair(fault);
          // Any other value counts by its truth, but these two are never meant.
          if (repaired instanceof Promise || Number.isNaN(repaired))
            throw nonsense(repair.kind, 'tryRepair', repaired, 'true or false');
          return Boolean(repaired);
        },
        release: (dimm) => own.release(dimm),
        reset: () => own.reset(),
      };
    },
  };
}
