/** What a 64-bit word suffers when a pin or a device of its rank dies, or when its row is stuck. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';
import type { Random } from '../../../shared/random/random.js';
import type { Code } from '../../parts/codes/code.js';
import { DETECTED, isSilent, NO_ERROR, UNDETECTED, type Outcome } from '../../parts/codes/decoder.js';
import { SparseWord } from '../../parts/codes/sparse-word.js';
import type { EccLayout } from './design.js';
import { fitsLayout } from './row-layout.js';

export const PARTS = ['pin', 'chip'] as const;

export type DevicePart = (typeof PARTS)[number];

/** True for a scheme whose words all lie alike, in a known way. */
export function hasWordLayout({ regions }: EccLayout): boolean {
  return regions.length === 1 && (!regions[0].code || fitsLayout(regions[0].code));
}

/** A dead part returns random bits, so each bit that passes through it is wrong half the time. */
export class DeadPart {
  private readonly code: Code | undefined;
  /** For each part that may die, the positions of the word that it carries. */
  private readonly carried: number[][];
  private readonly errors = new SparseWord(72);

  constructor({ regions: [{ code, embedded }] }: EccLayout, part: DevicePart) {
    this.code = code;
    const bits = code ? [...code.codec().dataPositions, ...code.codec().checkPositions] : range(64);
    // An embedded word leaves one x8 device a byte at a time; a conventional one takes a byte from each device.
    const partOf = (bit: number): number => (part === 'pin' ? (embedded ? bit % 8 : bit) : embedded ? 0 : bit >> 3);
    const parts = partOf(bits.length - 1) + 1;
    this.carried = range(parts).map((index) => bits.filter((_, bit) => partOf(bit) === index));
  }

  draw(random: Random): Outcome {
    this.errors.clear();
    for (const position of this.carried[random.below(this.carried.length)]) {
      if (random.int32() < 0) this.errors.push(position);
    }
    return this.decode();
  }

  /** By decoding every pattern; or, when the whole word is random, from the share of words that the decoder accepts. */
  shares(): { due: number; sdc: number } | undefined {
    const { code, carried, errors } = this;
    if (code?.isAdded && carried.length === 1) return undefined;
    if (code && carried.length === 1) return { due: 1 - code.acceptedShare(), sdc: code.acceptedShare() };
    const patterns = pow(2, carried[0].length);
    let [due, sdc] = [0, 0];
    for (const positions of carried) {
      for (let pattern = 0; pattern < patterns; pattern++) {
        errors.clear();
        positions.forEach((position, bit) => (pattern >> bit) & 1 && errors.push(position));
        const outcome = this.decode();
        due += Number(outcome === DETECTED);
        sdc += Number(isSilent(outcome));
      }
    }
    return { due: due / (patterns * carried.length), sdc: sdc / (patterns * carried.length) };
  }

  private decode(): Outcome {
    return this.code?.decoder().decode(this.errors) ?? (this.errors.count > 0 ? UNDETECTED : NO_ERROR);
  }
}

/** Of a row stuck at 0 and one stuck at 1, the share whose words are accepted; and the mask in use. */
export function stuckRows(
  { regions: [{ code }], checkMask }: EccLayout,
  path: CampaignPath,
): { sdc: number; mask: number } {
  if (!code) return { sdc: 1, mask: 0 };
  const acceptedWith = (mask: number): number =>
    [0, 1].filter((level) => {
      const word = new Uint16Array(code.length).fill(level);
      code.codec().checkPositions.forEach((position, bit) => (word[position] ^= (mask >> bit) & 1));
      return code.decoder().decodeWord(word);
    }).length / 2;
  const mask = checkMask === 'auto' ? range(256).find((each) => acceptedWith(each) === 0) : checkMask;
  if (mask === undefined) {
    throw new InputError(`no mask lets ${code.name} detect both stuck rows; give a number`, [...path, 'checkMask']);
  }
  return { sdc: acceptedWith(mask), mask };
}
