/** Judges every crash instant of a run at once. It knows the program and the persist times, and no protocol's clocks. */
import { NONE, Op, releases, stores, type Program } from './program/program.js';
import type { History } from './run.js';

/** The first instant at which a crash is inconsistent is when `store` persists. */
export interface Witness {
  readonly store: number;
  /** Of the stores that must precede it, the last to persist. */
  readonly missing: number;
  /** The fence, acquire or persistent release on the store's core that demands it. */
  readonly orderedBy: number;
}

export interface Consistency {
  readonly violatingStores: number;
  readonly inconsistentCycles: number;
  readonly lastPersistCycle: number;
  /** For a crash at a uniform instant up to the last persist, as is `lostStores`. */
  readonly inconsistencyProbability: number;
  readonly lostStores: number;
  readonly stuckStores: number;
  readonly witness?: Witness;
  /** The earliest in the program that never persists, or NONE. */
  readonly firstStuck: number;
}

export function checkRun(program: Program, cores: number, { issued, persisted, order }: History): Consistency {
  const { slowest, orderedBy } = slowestPredecessors(program, cores, persisted);
  const end = order.length > 0 ? persisted[order[order.length - 1]] : 0;

  // Taken in order of persisting, the bad intervals come sorted by their start, so their union needs no sort.
  let [violatingStores, inconsistentCycles, covered] = [0, 0, 0];
  let witness: Witness | undefined;
  for (const store of order) {
    const missing = slowest[store];
    if (missing === NONE || persisted[missing] <= persisted[store]) continue;
    violatingStores++;
    witness ??= { store, missing, orderedBy: orderedBy[store] };
    const until = Math.min(persisted[missing], end);
    inconsistentCycles += Math.max(0, until - Math.max(covered, persisted[store]));
    covered = Math.max(covered, until);
  }

  let [exposure, firstStuck] = [0, NONE];
  for (let at = 0; at < program.length; at++) {
    if (!stores(program.op[at])) continue;
    exposure += Math.max(0, Math.min(persisted[at], end) - issued[at]);
    if (firstStuck === NONE && persisted[at] === Infinity) firstStuck = at;
  }
  return {
    violatingStores,
    inconsistentCycles,
    lastPersistCycle: end,
    inconsistencyProbability: end > 0 ? inconsistentCycles / end : 0,
    lostStores: end > 0 ? exposure / end : program.stores,
    stuckStores: program.stores - order.length,
    witness,
    firstStuck,
  };
}

/** A store is safe when the slowest of its predecessors is, so one store can stand for any set of them. */
function slowestPredecessors(
  program: Program,
  cores: number,
  persisted: Float64Array,
): { slowest: Int32Array; orderedBy: Int32Array } {
  const slower = (one: number, other: number): number =>
    one === NONE || (other !== NONE && persisted[other] > persisted[one]) ? other : one;
  // Per core: the slowest store that its next one must follow, what demands that, and the slowest it knows of at all.
  const [floor, floorCause, top] = [0, 1, 2].map(() => new Int32Array(cores).fill(NONE));
  // At a release, `slowest` holds the slowest predecessor, to which an acquirer adds the release itself if it is a store.
  const slowest = new Int32Array(program.length);
  const orderedBy = new Int32Array(program.length);
  for (let at = 0; at < program.length; at++) {
    const core = program.core[at];
    const op = program.op[at];
    slowest[at] = releases(op) ? top[core] : floor[core];
    orderedBy[at] = releases(op) ? at : floorCause[core];
    if (stores(op)) top[core] = slower(top[core], at);

    const release = program.release[at];
    let barrier = op === Op.Fence ? top[core] : NONE;
    if (release !== NONE) barrier = slower(slowest[release], stores(program.op[release]) ? release : NONE);
    if (slower(floor[core], barrier) === floor[core]) continue;
    floor[core] = barrier;
    floorCause[core] = at;
    top[core] = slower(top[core], barrier);
  }
  return { slowest, orderedBy };
}
