/** Repair mechanisms that a plugin adds. */
import type { z } from 'zod';
import type { AddedScheme } from '../../../../shared/model.js';
import type { Repair, RepairHost } from '../../../parts/dram/repair/repair.js';

export interface DramRepair<Shape extends z.ZodRawShape = z.ZodRawShape> {
  /** What a campaign writes as `repair.kind`. */
  readonly kind: string;
  /** The other keys of `repair`. */
  readonly settings: Shape;
  /** `lockedLines` and `mostWays` are left to the built-in mechanisms. */
  create(settings: z.output<z.ZodObject<Shape>>, host: RepairHost): Pick<Repair, 'tryRepair' | 'release' | 'reset'>;
}

export function dramRepair<Shape extends z.ZodRawShape>(repair: DramRepair<Shape>): AddedScheme {
  return { ...repair, model: 'dram-field' };
}

/** Stands in a scheme for the settings of an added mechanism. */
export interface AddedRepair {
  readonly kind: 'added';
  create(host: RepairHost): Repair;
}

export function bindRepair(repair: DramRepair, settings: Record<string, unknown>): AddedRepair {
  return {
    kind: 'added',
    create(host) {
      const own = repair.create(settings, host);
      return {
        tryRepair: (fault) => own.tryRepair(fault),
        release: (dimm) => own.release(dimm),
        reset: () => own.reset(),
        lockedLines: 0,
        mostWays: 0,
      };
    },
  };
}
