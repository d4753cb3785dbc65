import type { Geometry } from '../geometry.js';
import type { Fault } from '../region.js';

/** One node's repair resources. First come, first served. */
export interface Repair {
  /** All or nothing: a refused fault takes nothing. Storage that is already remapped is not charged again. */
  tryRepair(fault: Fault): boolean;
  /** Frees what a swapped DIMM held. */
  release(dimm: number): void;
  reset(): void;
  /** Of a mechanism that locks cache lines: how many now, and the most that any set has held. */
  readonly lockedLines?: number;
  readonly mostWays?: number;
}

export interface RepairHost extends Geometry {
  readonly channels: number;
  readonly llc: { readonly sets: number; readonly ways: number };
}

export const LINE_BYTES = 64;
