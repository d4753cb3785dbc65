import { requireName } from '../../../../shared/campaign/names.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { sum } from '../../../../shared/numerics/arrays.js';
import { survivalOf, type Chain } from '../chain.js';
import type { Scheme } from '../schema.js';
import type { UnitModel } from '../unit.js';

/** Typed fractions such as thirds may pass 1 by this much. */
const ROUNDING = 1e-9;

export function userChain(
  { states, start, meanFaults }: Extract<Scheme, { kind: 'chain' }>,
  path: CampaignPath,
): UnitModel {
  const names = Object.keys(states);
  const positions = new Map(names.map((name, position) => [name, position]));
  const positionOf = (name: string, at: CampaignPath): number =>
    positions.get(name) ?? names.indexOf(requireName('state', name, names, at));
  if (names.length === 0) throw new InputError('list at least one working state', [...path, 'states']);
  const rows = names.map((name) => {
    const at = [...path, 'states', name];
    const total = sum(Object.values(states[name]));
    if (total > 1 + ROUNDING)
      throw new InputError(`the chances add up to ${Number(total.toPrecision(10))}; keep them within 1`, at);
    return Object.entries(states[name]).map(([to, chance]) => ({
      to: positionOf(to, [...at, to]),
      chance: chance / Math.max(1, total),
    }));
  });
  const chain: Chain = {
    states: names.length,
    start: positionOf(start, [...path, 'start']),
    row: (state, move) => rows[state].forEach(({ to, chance }) => move(to, chance)),
  };
  return {
    meanFaults,
    fit: 'exact',
    source: 'the given Markov chain',
    survival: (maxFaults) => survivalOf(chain, maxFaults),
    createUnit() {
      let state = chain.start;
      return {
        reset: () => void (state = chain.start),
        addFault(random, narrate) {
          let rest = random.uniform();
          const move = rows[state].find(({ chance }) => (rest -= chance) < 0);
          if (!move) return 'absorbed';
          state = move.to;
          narrate?.(`a fault leads to ${names[state]}`);
          return undefined;
        },
        sparesUsed: () => 0,
      };
    },
  };
}
