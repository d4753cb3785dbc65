/** An STT-RAM word that is written once and then read with no restore: a chain on its number of wrong cells. */
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialAtLeast, binomialMass } from '../../../shared/numerics/discrete.js';
import type { CodeSize } from '../../parts/stt/code-size.js';

/** A word with this many wrong cells more than t is taken to fail: misreads could hardly hide so many. */
const MARGIN = 9;

export interface CellErrors {
  /** The chance that a cell is wrong after the write. */
  readonly written: number;
  readonly disturbHazard: number;
  readonly misread: number;
}

type Matrix = readonly (readonly number[])[];

/** The chance that any of the reads fails. A read is sensed before its own disturb lands. */
export function intervalFailure({ corrects, length }: CodeSize, errors: CellErrors, reads: number): number {
  const beyond = Math.min(length, corrects + MARGIN) + 1;
  const failed = beyond + 1;
  const flipping = (wrong: number, chance: number): number[] => [
    ...range(beyond).map((after) => (after < wrong ? 0 : binomialMass(after - wrong, length - wrong, chance))),
    binomialAtLeast(beyond - wrong, length - wrong, chance),
  ];
  const failureWith = (wrong: number): number =>
    sum(
      range(wrong + 1).map(
        (hidden) =>
          binomialMass(hidden, wrong, errors.misread) *
          binomialAtLeast(corrects + 1 - wrong + hidden, length - wrong, errors.misread),
      ),
    );
  let step: Matrix = range(failed + 1).map((wrong) => {
    if (wrong >= beyond) return range(failed + 1).map((state) => Number(state === failed));
    const failure = Math.min(1, failureWith(wrong));
    return [...flipping(wrong, -Math.expm1(-errors.disturbHazard)).map((chance) => chance * (1 - failure)), failure];
  });
  let law: readonly number[] = [...flipping(0, errors.written), 0];
  for (let left = reads; left > 0; left = Math.floor(left / 2)) {
    const power = step;
    if (left % 2 === 1) law = advance(law, power);
    step = power.map((row) => advance(row, power));
  }
  return Math.min(1, law[failed]);
}

/** No state leads to an earlier one. */
function advance(law: readonly number[], step: Matrix): number[] {
  const next = law.map(() => 0);
  for (let from = 0; from < law.length; from++) {
    for (let to = from; to < law.length && law[from] > 0; to++) next[to] += law[from] * step[from][to];
  }
  return next;
}
