import type { Random } from '../../../../shared/random/random.js';
import type { FaultList } from '../../../parts/dram/fault-list.js';
import type { Fault } from '../../../parts/dram/region.js';

export const HIDDEN = 0;
export const CORRECTABLE = 1;
export const UNCORRECTABLE = 2;

export type FaultVerdict = typeof HIDDEN | typeof CORRECTABLE | typeof UNCORRECTABLE;

export const NO_FAULTS: readonly Fault[] = [];

/** Draws errors at these positions of a codeword that are accepted wrongly more often than by chance, and weighs them. */
export interface WeightedMiscorrections {
  draw(positions: readonly number[], random: Random): number;
}

/** Says what an arriving fault does to a scheme's codes. */
export interface FaultJudge {
  /** Also adds the fault to `live`, the faults of its DIMM or of the DIMMs in lockstep with it. */
  judge(fault: Fault, live: FaultList): FaultVerdict;
  /** Of the last UE: the chance that it is silent, and its position in `Causes.names`. */
  readonly silentShare: number;
  readonly cause: number;
  /** Older faults that on-die ECC had hidden, and that the last one brought to light. */
  readonly uncovered: readonly Fault[];
  /** A stream of the judge's own, so that decoding moves no fault and no other scheme's result. */
  startBlock(random: Random, miscorrections?: WeightedMiscorrections): void;
}
