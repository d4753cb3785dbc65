import type { Random } from '../../../../shared/random/random.js';
import type { Fault, Region } from '../../../parts/dram/region.js';
import type { ObservableName } from '../metrics.js';

/** The `device` of a fault that takes its whole channel. A fault's `dimm` is its channel. */
export const WHOLE_CHANNEL = -1;

/** What an arriving fault does to the worst group that it touches. The three chances are disjoint. */
export interface GroupOutcome {
  /** Beyond the code and the parity, even if every error were detected. */
  readonly lost: boolean;
  readonly due: number;
  readonly sdc: number;
  readonly recovered: number;
}

const FEW_CANDIDATES = 3;

export const HARMLESS: GroupOutcome = { lost: false, due: 0, sdc: 0, recovered: 0 };

/** The most faults of each sort that a node can have. */
export interface FaultBudget {
  readonly channels: number;
  readonly devices: number;
}

/** One scheme's rules. */
export interface Judge {
  /** 0 clears a transient fault at once, Infinity never. */
  readonly scrubHours: number;
  /** Of the channels alone, without parity. */
  readonly storageOverhead: number;
  /** A stream of the judge's own, so that decoding moves no fault and no other scheme's result. */
  startBlock?(random: Random): void;
  /** Within one zone, which the fault touches. `live` does not hold the fault. */
  verdict(fault: Fault, live: readonly Fault[], zone: Region, hasParity: boolean): GroupOutcome;
  /** False when the observable must stay 0 in a zone of this sort. */
  canRaise(observable: ObservableName, budget: FaultBudget, hasParity: boolean): boolean;
  /** The chance of a loss in a zone when chips and channels die whole, each with the given chance. */
  lossChance(chip: number, channel: number, hasParity: boolean): number;
}

export function worse(first: GroupOutcome, second: GroupOutcome): GroupOutcome {
  if (first.lost !== second.lost) return first.lost ? first : second;
  const gap = first.sdc - second.sdc || first.due - second.due || first.recovered - second.recovered;
  return gap >= 0 ? first : second;
}

/**
 * Visits each set of faults that share a word of `span` columns within `shared`, with the region that they share.
 * Faults that cover all of it join without a choice, so that wide faults do not cost 2^n.
 */
export function forEachOverlap(
  shared: Region,
  taken: readonly Fault[],
  candidates: readonly Fault[],
  span: number,
  visit: (shared: Region, faults: readonly Fault[]) => void,
): void {
  const covering = [...taken];
  const partial: Fault[] = [];
  for (const other of candidates) {
    if (shared.meets(other, span)) (other.contains(shared, span) ? covering : partial).push(other);
  }
  // Many scattered rows overlap in many ways, but in any one row each fault covers or misses.
  if (shared.rowList.length > 1 && partial.length > FEW_CANDIDATES) {
    for (const row of shared.rowList) {
      const oneRow = shared.intersection(shared, 1);
      oneRow.setRows(row, row);
      forEachOverlap(oneRow, covering, partial, span, visit);
    }
    return;
  }
  visit(shared, covering);
  partial.forEach((other, index) => {
    forEachOverlap(shared.intersection(other, span), [...covering, other], partial.slice(index + 1), span, visit);
  });
}
