/** Upsets of HBM2 under neutrons, within one 32 B access (Sullivan et al., MICRO 2021). The shares are recalled. */
import type { Random } from '../../../../shared/random/random.js';
import { firstCellOf, type Flips } from '../../../parts/access/flips.js';
import type { Line } from '../../../parts/access/line.js';
import { BadUnits } from './bad-units.js';
import { Mix } from './combined.js';
import type { PatternPart } from './pattern.js';
import { blocksOf } from './units.js';

const DATA_BITS = 256;
const BYTE = 8;

/** Undefined unless one chip carries 256 data bits in four beats or more. */
export function neutronMix(line: Line): PatternPart | undefined {
  const dataPins = DATA_BITS / line.beats;
  if (line.chips !== 1 || line.beats % 4 !== 0 || dataPins % BYTE !== 0 || dataPins > line.width) return undefined;
  if (2 * dataPins <= line.width) return undefined;
  const blocks = (pins: number, beats: number, count: number, leastFlips: number): PatternPart =>
    new BadUnits(blocksOf(line, [0], pins, beats), count, leastFlips);
  const quarters = (count: number): PatternPart => blocks(dataPins, line.beats / 4, count, 0);
  const percentages: [number, PatternPart][] = [
    [73.98, blocks(1, 1, 1, 1)],
    [0.19, blocks(1, line.beats, 1, 2)],
    [22.56, blocks(BYTE, 1, 1, 2)],
    [0.11, new ScatteredBits(blocks(1, 1, 2, 1), line)],
    [0.03, new ScatteredBits(blocks(1, 1, 3, 1), line)],
    [0.9, quarters(1)],
    ...[2, 3, 4].map((count): [number, PatternPart] => [2.23 / 3, quarters(count)]),
  ];
  return new Mix(percentages.map(([weight, part]) => ({ weight, parts: [part] })));
}

/** Single bits, drawn again while they all lie in one pin or one byte. */
class ScatteredBits implements PatternPart {
  readonly forms = Infinity;
  readonly mostFlips: number;

  constructor(
    private readonly bits: PatternPart,
    private readonly line: Line,
  ) {
    this.mostFlips = bits.mostFlips;
  }

  draw(flips: Flips, random: Random): void {
    const before = flips.count;
    for (; ; flips.count = before) {
      this.bits.draw(flips, random);
      const [first, ...rest] = [...flips.list.subarray(before, flips.count)].map((flip) =>
        this.line.placeOf(firstCellOf(flip)),
      );
      const inPin = rest.every(({ pin }) => pin === first.pin);
      const inByte = rest.every(({ pin, beat }) => beat === first.beat && (pin ^ first.pin) < BYTE);
      if (!inPin && !inByte) return;
    }
  }
}
