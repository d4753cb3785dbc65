/** Flips bits in a set's data array, then reads and unpacks its blocks. The set itself is left as it was. */
import type { Random } from '../../../../shared/random/random.js';
import type { Code } from '../../../parts/codes/code.js';
import { SparseWord } from '../../../parts/codes/sparse-word.js';
import { BLOCK_BITS, BLOCK_BYTES, drawFlips } from '../../../parts/dram/bit-upsets.js';
import { compress, decompress, synthesize } from '../compression.js';
import { LENGTHS, RAW } from '../encodings.js';
import type { Params } from '../schema.js';
import type { CompressedSet } from '../sets/set.js';
import { BlockReader, Read } from './reader.js';

export class Injector {
  /** In the lines that the last injection corrupted silently. */
  wrongBytes = 0;
  /** Of the last injection, in bits from the start of the set. */
  readonly flips: SparseWord;
  private readonly reader: BlockReader;
  private readonly line = new Uint8Array(BLOCK_BYTES);
  private readonly packed = new Uint8Array(BLOCK_BYTES);
  private readonly delivered = new Uint8Array(BLOCK_BYTES);

  constructor(
    code: Code,
    private readonly fault: Params['fault'],
  ) {
    this.reader = new BlockReader(code);
    this.flips = new SparseWord(fault.flips);
  }

  /** The worst `Read` of any block. `contents` has a line for each slot; without it, lines are made up to suit. */
  inject(set: CompressedSet, random: Random, contents?: Uint8Array): number {
    this.strike(set, random);
    this.wrongBytes = 0;
    let worst: number = Read.Masked;
    for (let slot = 0; slot < set.sizes.length; slot++) {
      if (set.sizes[slot] === 0) continue;
      const offset = set.offsetOf(slot);
      if (!this.isNear(offset, set.sizes[slot])) continue;
      let read = this.reader.read(set.encodings[slot], set.forms[slot], offset, this.flips);
      if (read === Read.Wrong) {
        const line = contents?.subarray(slot * BLOCK_BYTES, (slot + 1) * BLOCK_BYTES);
        const wrongBytes = this.unpackWrongly(set.encodings[slot], random, line);
        this.wrongBytes += wrongBytes;
        if (wrongBytes === 0) read = Read.Masked;
      }
      worst = Math.max(worst, read);
    }
    return worst;
  }

  private strike(set: CompressedSet, random: Random): void {
    const { flips, fault } = this;
    const choice = random.uniform();
    let [start, bits] = [Math.floor(choice * set.ways) * BLOCK_BITS, BLOCK_BITS];
    flips.clear();
    if (fault.target === 'block') {
      const slots = [...set.sizes.keys()].filter((slot) => set.sizes[slot] > 0);
      if (slots.length === 0) return;
      const slot = slots[Math.floor(choice * slots.length)];
      [start, bits] = [8 * set.offsetOf(slot), 8 * LENGTHS[set.encodings[slot]]];
    }
    if (fault.adjacent) {
      const first = random.below(bits - fault.flips + 1);
      for (let index = 0; index < fault.flips; index++) flips.push(first + index);
    } else drawFlips(random, flips, fault.flips, bits);
    for (let index = 0; index < flips.count; index++) flips.positions[index] += start;
  }

  /** Whether a flip lies in a word of the data array that the block reaches into. */
  private isNear(offset: number, size: number): boolean {
    const { positions, count } = this.flips;
    for (let index = 0; index < count; index++) {
      const word = positions[index] >> 6;
      if (word >= offset >> 3 && word <= (offset + size - 1) >> 3) return true;
    }
    return false;
  }

  private unpackWrongly(encoding: number, random: Random, real: Uint8Array | undefined): number {
    const { packed, delivered } = this;
    const line = real ?? this.line;
    if (!real) synthesize(encoding, random, line, packed);
    else if (encoding === RAW) packed.set(real);
    else compress(real, packed);
    const { positions, count } = this.reader.wrongBits;
    for (let index = 0; index < count; index++) packed[positions[index] >> 3] ^= 1 << (positions[index] & 7);
    decompress(encoding, packed, delivered);
    return delivered.reduce((total, byte, at) => total + Number(byte !== line[at]), 0);
  }
}
