/** The common solver: a state is a working configuration, and one step of the chain is one more fault. */

/** Past this many multiplications the solver stops, and the faults that it did not reach widen its bracket. */
const MOST_STEPS = 1e9;
/** A chain this empty can add nothing to a double. */
const EMPTY = 1e-20;

export interface Chain {
  readonly states: number;
  readonly start: number;
  /** Calls `move` for each working state that one more fault can lead to. What is left of 1 is absorbed. */
  row(state: number, move: (to: number, probability: number) => void): void;
}

/** The chance of still working after 0, 1, 2, ... faults, up to `maxFaults` or until nothing is left. */
export function survivalOf({ states, start, row }: Chain, maxFaults: number): number[] {
  const firstMove = new Int32Array(states + 1);
  const [targets, probabilities]: number[][] = [[], []];
  for (let state = 0; state < states; state++) {
    row(state, (to, probability) => probability > 0 && targets.push(to) && probabilities.push(probability));
    firstMove[state + 1] = targets.length;
  }
  const most = Math.min(maxFaults, Math.floor(MOST_STEPS / (states + targets.length)));
  let [masses, next] = [new Float64Array(states), new Float64Array(states)];
  masses[start] = 1;
  const survival = [1];
  for (let alive = 1; survival.length <= most && alive > EMPTY; [masses, next] = [next, masses]) {
    next.fill(0);
    let total = 0;
    for (let state = 0; state < states; state++) {
      const mass = masses[state];
      if (mass === 0) continue;
      for (let move = firstMove[state]; move < firstMove[state + 1]; move++) {
        next[targets[move]] += mass * probabilities[move];
        total += mass * probabilities[move];
      }
    }
    // Rounding must not make it rise.
    survival.push((alive = Math.min(alive, total)));
  }
  return survival;
}

/** Spends spare rows and columns with some probability. */
export type Spend = (rows: number, columns: number, probability: number) => void;

/** A chain over the spare rows and spare columns left. `spending` lists what a fault may cost; otherwise it is free. */
export function spareLineChain(spares: number, spending: (rows: number, columns: number, spend: Spend) => void): Chain {
  const side = spares + 1;
  return {
    states: side * side,
    start: side * side - 1,
    row(state, move) {
      const [rowsLeft, columnsLeft] = [Math.floor(state / side), state % side];
      let free = 1;
      spending(rowsLeft, columnsLeft, (rows, columns, probability) => {
        free -= probability;
        if (rows <= rowsLeft && columns <= columnsLeft) move(state - rows * side - columns, probability);
      });
      // Where every fault costs something, only rounding is left.
      if (free > 1e-15) move(state, free);
    },
  };
}
