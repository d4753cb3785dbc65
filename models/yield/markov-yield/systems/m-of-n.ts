/** Identical cells, of which some are spare. A fault on a dead cell does no more harm. */
import { survivalOf, type Chain } from '../chain.js';
import type { Params } from '../schema.js';
import type { UnitModel } from '../unit.js';

export function mOfN({ needed, meanFaultsPerCell }: Params['cells'], spares: number): UnitModel {
  const cells = needed + spares;
  const chain: Chain = {
    states: spares + 1,
    start: 0,
    row(dead, move) {
      move(dead, dead / cells);
      if (dead < spares) move(dead + 1, (cells - dead) / cells);
    },
  };
  return {
    meanFaults: cells * meanFaultsPerCell,
    fit: 'exact',
    source: 'Markov chain over the dead cells',
    survival: (maxFaults) => survivalOf(chain, maxFaults),
    createUnit() {
      const dead = new Set<number>();
      return {
        reset: () => dead.clear(),
        addFault(random, narrate) {
          const cell = Math.floor(random.uniform() * cells);
          narrate?.(`a fault hits cell ${cell}`);
          return dead.add(cell).size > spares ? 'cells' : undefined;
        },
        sparesUsed: () => dead.size,
      };
    },
  };
}
