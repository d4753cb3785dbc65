import type { Geometry } from '../geometry.js';
import type { Fault } from '../region.js';

/** One node's repair resources. First come, first served. */
export interface Repair {
  /** All or nothing: a refused fault takes nothing. Storage that is already remapped is not charged again. */
  tryRepair(fault: Fault): boolean;
  /** Frees what a swapped DIMM held. */
  release(dimm: number): void;
  reset(): void;
  readonly lockedLines: number;
  /** The most lines that any cache set has held. */
  readonly mostWays: number;
}

export interface RepairHost extends Geometry {
  readonly channels: number;
  readonly burst: number;
  readonly llc: { readonly sets: number; readonly ways: number };
}

export const LINE_BYTES = 64;
