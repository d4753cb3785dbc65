/** How FaultSim judges and scrubs, for checking results made with it. docs/other-simulators.md explains each quirk. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { isPowerOfTwo, lowBits, lowestBit, popCount } from '../../../shared/numerics/bits.js';
import type { FaultList } from '../../parts/dram/fault-list.js';
import type { Geometry } from '../../parts/dram/geometry.js';
import type { Scheme } from './schema.js';
import type { Protection } from '../../parts/dram/protection.js';
import { Mode } from '../../parts/dram/rates.js';
import type { Fault } from '../../parts/dram/region.js';

/** The aligned bits that each device gives to a word, whatever its width: by t for binary codes. */
export const FAULTSIM_BINARY_GROUPS: Readonly<Record<number, number | undefined>> = { 1: 4, 3: 16, 6: 32 };
export const FAULTSIM_SYMBOL_BITS = 8;

function groupBitsOf({ layout, corrects }: Protection): number | undefined {
  if (layout.symbol === 'bit') return FAULTSIM_BINARY_GROUPS[corrects];
  return layout.symbol === 'device' && (corrects === 1 || corrects === 2) ? FAULTSIM_SYMBOL_BITS : undefined;
}

/** Refuses what FaultSim does not have, and returns the bits that a device gives to a word. */
export function checkQuirks(protection: Protection<Scheme>, { width }: Geometry, path: CampaignPath): number {
  const { scheme, layout } = protection;
  const refuse = (reason: string): never => {
    throw new InputError(reason, [...path, 'faultsimQuirks']);
  };
  if (scheme.onDieEcc || scheme.repair || scheme.replacement !== 'never' || layout.lockstep > 1 || scheme.beats)
    refuse('FaultSim has no on-die ECC, repair, replacement, lockstep or beats; remove them, or this key');
  if (scheme.sdcModel !== 'worstCase') refuse('FaultSim has no decoder; set sdcModel: worstCase');
  if (!isPowerOfTwo(width)) refuse(`FaultSim takes only widths that are powers of two, not ${width}`);
  return (
    groupBitsOf(protection) ??
    refuse(
      'FaultSim has only codes that correct 1 or 2 devices, or 1, 3 or 6 bits; change the code, or remove this key',
    )
  );
}

/**
 * Every live fault is a probe, and all faults that meet one probe count together, even those that share no codeword.
 * A transient fault that FaultSim marks as not removable outlives every scrub.
 */
export class StarCounter {
  private readonly kept = new Set<Fault>();
  private readonly byDevice: boolean;
  private readonly corrects: number;
  private readonly groupBits: number;
  private readonly width: number;
  private readonly span: number;
  /** The bad bits of each device's group, while a probe is counted. */
  private readonly marks: Int32Array;

  constructor(protection: Protection, { devices, width }: Geometry) {
    this.byDevice = protection.layout.symbol === 'device';
    this.corrects = protection.corrects;
    this.groupBits = groupBitsOf(protection) ?? width;
    this.width = width;
    this.span = Math.ceil(this.groupBits / width);
    this.marks = new Int32Array(devices);
  }

  reset(): void {
    if (this.kept.size > 0) this.kept.clear();
  }

  outlivesScrub(fault: Fault): boolean {
    return this.kept.has(fault);
  }

  /** The largest count among the probes that an arriving fault can have changed. `live` includes it. */
  badSymbols(arriving: Fault, live: FaultList): number {
    let worst = 0;
    for (let index = 0; index < live.count; index++) {
      const probe = live.faults[index];
      if (!this.meets(probe, arriving)) continue;
      const symbols = this.count(probe, live);
      const isKept = this.byDevice ? symbols >= this.corrects || probe.mode !== Mode.bit : symbols > this.corrects;
      if (isKept && !probe.permanent) this.kept.add(probe);
      worst = Math.max(worst, symbols);
    }
    return worst;
  }

  private count(probe: Fault, live: FaultList): number {
    const { marks } = this;
    let symbols = 0;
    for (let index = 0; index < live.count; index++) {
      const other = live.faults[index];
      if (!this.meets(probe, other)) continue;
      const bad = this.byDevice ? 1 : this.bitsInGroup(other);
      symbols += popCount(bad & ~marks[other.device]);
      marks[other.device] |= bad;
    }
    for (let index = 0; index < live.count; index++) marks[live.faults[index].device] = 0;
    return symbols;
  }

  /** On a device wider than a group, two bit faults of one column can still be in different words. */
  private meets(first: Fault, second: Fault): boolean {
    if (!first.meets(second, this.span)) return false;
    if (first.mode !== Mode.bit || second.mode !== Mode.bit) return true;
    return (lowestBit(first.pinMask) ^ lowestBit(second.pinMask)) < this.groupBits;
  }

  private bitsInGroup(fault: Fault): number {
    const { groupBits, width } = this;
    if (fault.lastColumn > fault.firstColumn) return lowBits(groupBits);
    const pins =
      fault.mode === Mode.bit ? 1 << (lowestBit(fault.pinMask) % groupBits) : lowBits(Math.min(width, groupBits));
    return pins << ((fault.firstColumn % this.span) * width);
  }
}
