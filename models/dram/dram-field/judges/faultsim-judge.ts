import type { FaultList } from '../../../parts/dram/fault-list.js';
import type { Geometry } from '../../../parts/dram/geometry.js';
import type { Protection } from '../../../parts/dram/protection.js';
import type { Fault } from '../../../parts/dram/region.js';
import { StarCounter } from '../quirks.js';
import type { Scheme } from '../schema.js';
import { CodewordJudge } from './codeword-judge.js';
import { CORRECTABLE, UNCORRECTABLE, type FaultVerdict } from './judge.js';

/** Counts bad symbols as FaultSim does. */
export class FaultSimJudge extends CodewordJudge {
  readonly stars: StarCounter;

  constructor(protection: Protection<Scheme>, geometry: Geometry) {
    super(protection, geometry);
    this.stars = new StarCounter(protection, geometry);
  }

  override judge(fault: Fault, live: FaultList): FaultVerdict {
    // The fault's own worst word names the cause; a UE that only a star shows has three or more faults.
    this.words.badSymbols(fault, live);
    live.add(fault);
    const symbols = this.stars.badSymbols(fault, live);
    if (symbols <= this.protection.corrects) return CORRECTABLE;
    this.cause = this.causeOf(fault);
    this.silentShare = this.protection.silentShare(symbols);
    return UNCORRECTABLE;
  }
}
