import type { ReplayEvent } from '../../../shared/model.js';
import { NONE, OP_NAMES, stores, type Program } from './program/program.js';
import type { Outcome } from './trial.js';

/** Each scheme's witness and first stuck store, with what all the schemes did with the same stores. */
export function narrate(program: Program, names: readonly string[], outcomes: readonly Outcome[]): ReplayEvent[] {
  const describe = (at: number): string => {
    const page = stores(program.op[at]) ? ` to page ${program.page[at]}` : '';
    const place = program.lines.length > 0 ? `line ${program.lines[at]}` : `operation ${at + 1}`;
    return `core ${program.core[at]}'s ${OP_NAMES[program.op[at]]}${page} (${place})`;
  };
  const fateOf = (store: number): ReplayEvent => ({
    event: describe(store),
    verdicts: outcomes.map(({ history: { issued, persisted } }) => {
      const fate = persisted[store] === Infinity ? 'never durable' : `durable at ${rounded(persisted[store])}`;
      return `issued at ${rounded(issued[store])}, ${fate}`;
    }),
  });

  const events: ReplayEvent[] = [];
  outcomes.forEach(({ history, verdict: { witness, firstStuck } }, scheme) => {
    if (witness) {
      const { store, missing, orderedBy } = witness;
      const cause = orderedBy === store ? 'a PREL follows all that its core has seen' : `of ${describe(orderedBy)}`;
      const event = `a crash leaves "${names[scheme]}" inconsistent: ${describe(store)} is durable without ${describe(missing)}, which must come first because ${cause}`;
      events.push({ at: `cycle ${rounded(history.persisted[store])}`, event }, fateOf(missing), fateOf(store));
    }
    if (firstStuck !== NONE) {
      events.push({ event: `"${names[scheme]}" is stuck: ${describe(firstStuck)} never persists` }, fateOf(firstStuck));
    }
  });
  const verdicts = outcomes.map(({ verdict }) => {
    const { violatingStores, inconsistentCycles, lastPersistCycle, stuckStores } = verdict;
    const bad = `inconsistent for ${rounded(inconsistentCycles)} of ${rounded(lastPersistCycle)} cycles`;
    const safety = violatingStores > 0 ? bad : 'consistent at every instant';
    return stuckStores > 0 ? `${safety}; ${stuckStores} of ${program.stores} stores stuck` : safety;
  });
  return [...events, { event: 'all crash instants are checked', verdicts }];
}

function rounded(cycles: number): number {
  return Number(cycles.toFixed(2));
}
