/** The search for registers under which known faults do not align. */
import { addAlignments, type Alignment, type ChipFault } from '../alignment.js';
import type { Registers } from './repair.js';

export interface Problem {
  readonly faults: readonly ChipFault[];
  /** Chips that must not all share a logical row, whatever `faults` say. */
  readonly learned: readonly Alignment[];
  readonly corrects: number;
  readonly backtracks: number;
}

interface Owner {
  readonly firstColumn: number;
  readonly faults: ChipFault[];
  bits: number;
}

/** Gives each faulty register, the most damaged first, its least free value. Fills `values`, by column, on success. */
export function findRegisters(problem: Problem, registers: Registers, values: Int32Array): boolean {
  const owners = ownersOf(problem.faults, registers);
  const ordered = owners.flatMap(({ faults }) => faults);
  const rankOf = ({ column }: ChipFault): number =>
    owners.findIndex(({ firstColumn }) => firstColumn === column - (column % registers.columns));
  const lastRanks = problem.learned.map((chips) => Math.max(...chips.map(rankOf)));
  const rowOf = ({ row, column }: ChipFault): number => row ^ values[column];
  const isFree = (rank: number, from: number, to: number): boolean => {
    const found: Alignment[] = [];
    for (let index = from; index < to && found.length === 0; index++)
      addAlignments(ordered, index, values, problem.corrects, found);
    return (
      found.length === 0 &&
      !problem.learned.some(
        (chips, at) => lastRanks[at] === rank && chips.every((chip) => rowOf(chip) === rowOf(chips[0])),
      )
    );
  };
  let backtracks = problem.backtracks;
  const place = (rank: number, placed: number): boolean => {
    if (rank === owners.length) return true;
    const { firstColumn, faults } = owners[rank];
    // XORing one constant into every register changes nothing, so the first may as well be 0.
    for (let value = 0; value < (rank === 0 ? 1 : 1 << registers.bits); value++) {
      for (let column = 0; column < registers.columns; column++) values[firstColumn + column] = value;
      if (!isFree(rank, placed, placed + faults.length)) continue;
      if (place(rank + 1, placed + faults.length)) return true;
      if (backtracks-- <= 0) return false;
    }
    return false;
  };
  values.fill(0);
  return place(0, 0);
}

function ownersOf(faults: readonly ChipFault[], { columns }: Registers): Owner[] {
  const owners = new Map<number, Owner>();
  for (const fault of faults) {
    const firstColumn = fault.column - (fault.column % columns);
    const owner = owners.get(firstColumn) ?? { firstColumn, faults: [], bits: 0 };
    owner.faults.push(fault);
    owner.bits += fault.bits;
    owners.set(firstColumn, owner);
  }
  return [...owners.values()].sort(
    (first, second) => second.bits - first.bits || first.firstColumn - second.firstColumn,
  );
}
