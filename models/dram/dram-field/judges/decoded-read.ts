import { range, sum } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Code } from '../../../parts/codes/code.js';
import { isSilent } from '../../../parts/codes/decoder.js';
import { SparseWord } from '../../../parts/codes/sparse-word.js';
import type { Geometry } from '../../../parts/dram/geometry.js';
import type { Protection } from '../../../parts/dram/protection.js';
import { TICKS, type Fault } from '../../../parts/dram/region.js';
import { flippedBits } from '../../../parts/dram/silent-shares.js';
import type { WeightedMiscorrections } from './judge.js';

/** `sdcModel: decode`: one read of a UE's worst codeword, with random errors, through the real decoder. */
export class DecodedRead {
  private readonly errors: SparseWord;
  private positions: number[] = [];

  constructor(
    private readonly protection: Protection,
    private readonly code: Code,
    private readonly geometry: Geometry,
    private readonly random: Random,
    private readonly miscorrections?: WeightedMiscorrections,
  ) {
    this.errors = new SparseWord(code.length);
  }

  /** Takes the faults that share the codeword. */
  aimAt(faults: readonly Fault[]): void {
    // Keyed by the faults, so that the errors do not depend on which other trials were decoded.
    this.random.rekey(Math.floor(TICKS * sum(faults.map(({ time }) => time))));
    this.positions = [...new Set(faults.flatMap((fault) => this.positionsOf(fault)))];
  }

  /** 1 when a wrong word is accepted, else 0; with `miscorrections`, the weight of such a word. */
  silentShare(): number {
    const { code, errors, positions, random } = this;
    const count = code.symbolBits === 1 ? flippedBits(positions.length, code.corrects, random) : positions.length;
    if (count <= this.protection.detects) return 0;
    if (this.miscorrections) return this.miscorrections.draw(positions, random);
    errors.clear();
    for (let index = 0; index < count; index++) {
      const pick = index + random.below(positions.length - index);
      [positions[index], positions[pick]] = [positions[pick], positions[index]];
      // The last bits of the last beat may be spare.
      if (positions[index] < code.length) errors.push(positions[index], 1 + random.below(pow(2, code.symbolBits) - 1));
    }
    return Number(isSilent(code.decoder().decode(errors)));
  }

  /** Bits follow the bus, beat after beat. */
  private positionsOf({ dimm, device, pinMask, firstColumn, lastColumn }: Fault): number[] {
    const { devices, width } = this.geometry;
    const { symbol, lockstep, beats } = this.protection.layout;
    if (symbol === 'device') return [(dimm % lockstep) * devices + device];
    const wires = range(width).flatMap((pin) => ((pinMask >>> pin) & 1 ? [device * width + pin] : []));
    if (symbol === 'pin') return wires;
    const badBeats = range(beats).slice(firstColumn % beats, (firstColumn % beats) + lastColumn - firstColumn + 1);
    return badBeats.flatMap((beat) => wires.map((wire) => beat * devices * width + wire));
  }
}
