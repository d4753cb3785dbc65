/** Two masters and clusters of two slaves on two buses. One master must reach a slave in every cluster. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { TreeBuilder, type Signal } from '../tree/fault-tree.js';
import { weight, type Family } from './family.js';

export const msSettings = z.strictObject({
  kind: z.literal('ms').meta({ description: 'Two masters and clusters of two slaves, on two buses.' }),
  clusters: whole(1, 10_000).default(2).meta({ description: 'The number of slave clusters.' }),
  masterWeight: weight(1, 'a master'),
  slaveWeight: weight(0.5, 'a slave'),
  interfaceWeight: weight(0.1, 'a bus interface'),
});

const BUSES = [0, 1];

export const ms: Family<z.output<typeof msSettings>> = (settings) => () => {
  const tree = new TreeBuilder();
  const pair = (name: string, coreWeight: number): { core: Signal; interfaces: Signal[] }[] =>
    ['a', 'b'].map((copy) => ({
      core: tree.component(`${name}${copy}`, coreWeight),
      interfaces: BUSES.map((bus) => tree.component(`${name}${copy}.bus${bus}`, settings.interfaceWeight)),
    }));
  const masters = pair('master-', settings.masterWeight);
  const clusters = range(settings.clusters).map((cluster) => pair(`slave${cluster}`, settings.slaveWeight));
  const useless = masters.map((master) => {
    const unreached = clusters.map((slaves) =>
      tree.and(
        slaves.map(({ core, interfaces }) =>
          tree.or([core, tree.and(BUSES.map((bus) => tree.or([master.interfaces[bus], interfaces[bus]])))]),
        ),
      ),
    );
    return tree.or([master.core, ...unreached]);
  });
  return tree.finish(tree.and(useless));
};
