/** Every scheme is a chip of equal units behind an interconnect. Only a tree RAM has more than one, or faults between. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { pow, square } from '../../../shared/numerics/power.js';
import { ram } from './ram/ram.js';
import type { Params, Scheme } from './schema.js';
import { areaFactorOf, grid } from './systems/grid.js';
import { mOfN } from './systems/m-of-n.js';
import { userChain } from './systems/user-chain.js';
import { worthByGoodLeaves } from './tree-ram/grading.js';
import { layoutOf } from './tree-ram/layout.js';
import type { UnitModel } from './unit.js';

export interface ChipDesign {
  readonly unit: UnitModel;
  readonly leaves: number;
  /** Mean faults, with `scale` applied. */
  readonly leafMean: number;
  readonly interconnectMean: number;
  /** By the number of good leaves. */
  readonly worth: readonly number[];
  /** In cm² for a tree RAM, and over the plain grid's for a grid; otherwise 1. */
  readonly area: number;
  readonly storageOverhead: number | null;
}

export function designOf(params: Params, scheme: Scheme, path: CampaignPath): ChipDesign {
  const { scale, pairs } = params;
  const single = (unit: UnitModel, storageOverhead: number | null, area = 1): ChipDesign => {
    const leafMean = scale * unit.meanFaults;
    return { unit, leaves: 1, leafMean, interconnectMean: 0, worth: [0, 1], area, storageOverhead };
  };
  if (scheme.kind === 'chain') return single(userChain(scheme, path), null);
  const { spares } = scheme;
  const overheadOf = (size: number): number => square((size + spares) / size) - 1;
  switch (scheme.kind) {
    case 'm-of-n':
      return single(mOfN(params.cells, spares), spares / params.cells.needed);
    case 'grid':
      return single(grid(params.grid, spares, scheme.policy), null, areaFactorOf(params.grid, spares));
    case 'ram': {
      const { size, faults } = params.ram;
      return single(ram({ size, spares, means: faults, pairs, policy: scheme.policy }), overheadOf(size));
    }
    case 'tree-ram': {
      const { leaves, policy } = scheme;
      checkLeaves(params, leaves, path);
      const { leafSize, areaCm2, leafMeans, interconnectMean } = layoutOf(params.treeRam, leaves, spares);
      const unit = ram({ size: leafSize, spares, means: scheme.leafFaults ?? leafMeans, pairs, policy });
      return {
        ...single(unit, overheadOf(leafSize), areaCm2),
        leaves,
        interconnectMean: scale * (scheme.interconnectFaults ?? interconnectMean),
        worth: worthByGoodLeaves(leaves, params.treeRam.bins),
      };
    }
  }
}

function checkLeaves({ treeRam, faultTable }: Params, leaves: number, path: CampaignPath): void {
  if (faultTable)
    throw new InputError('a tree RAM takes its faults from its layout; remove the table', ['params', 'faultTable']);
  if (Math.log2(leaves) % 2 !== 0) throw new InputError(`must be a power of 4, but is ${leaves}`, [...path, 'leaves']);
  if (4 * leaves > pow(2, treeRam.addressBits))
    throw new InputError('a leaf needs at least 4 bits; use fewer leaves or more addressBits', [...path, 'leaves']);
}
