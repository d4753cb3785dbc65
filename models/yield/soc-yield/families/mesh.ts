/** A square grid of tiles, each a switch with one IP. Groups are runs of tiles, row by row. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { TreeBuilder } from '../tree/fault-tree.js';
import { groupSize, weight, type Family } from './family.js';
import { MeshSearch } from './mesh-search.js';

export const meshSettings = z.strictObject({
  kind: z.literal('mesh').meta({ description: 'A square mesh of switches with one IP each.' }),
  groups: whole(2, 32_768).default(2).meta({ description: 'The number of groups of IPs. Each has one spare.' }),
  side: whole(2, 256).default(4).meta({ description: 'Tiles along one side: 2n for MESH(k, n).' }),
  ipWeight: weight(1, 'an IP'),
  switchWeight: weight(0.2, 'a switch'),
});

export const mesh: Family<z.output<typeof meshSettings>> = ({ groups, side, ipWeight, switchWeight }, path) => {
  const size = groupSize(side * side, groups, [...path, 'groups']);
  return () => {
    const tree = new TreeBuilder();
    const tiles = range(side * side).map((tile) =>
      tree.or([tree.component(`ip${tile}`, ipWeight), tree.component(`switch${tile}`, switchWeight)]),
    );
    // One lost tile in each band of two or more whole rows cannot cut the mesh, so counting is enough.
    if (size % side === 0 && size >= 2 * side) return tree.finish(tree.or(tree.twoLostPerGroup(tiles, size)));
    return { parts: tree.parts, createChip: () => new MeshSearch(side, size) };
  };
};
