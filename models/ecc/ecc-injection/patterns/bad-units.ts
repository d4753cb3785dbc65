import { range, sum } from '../../../../shared/numerics/arrays.js';
import { lowBits, popCount } from '../../../../shared/numerics/bits.js';
import { logChoose } from '../../../../shared/numerics/discrete.js';
import { pow } from '../../../../shared/numerics/power.js';
import type { Random } from '../../../../shared/random/random.js';
import { NIBBLE, type Flips } from '../../../parts/access/flips.js';
import { DistinctDraw, type PatternPart } from './pattern.js';
import type { Units } from './units.js';

/** Distinct units at uniform places, each with a uniform value of at least `leastFlips` bits. */
export class BadUnits implements PatternPart {
  readonly mostFlips: number;
  readonly forms: number;
  private readonly bits: number;
  private readonly chips: readonly number[] | undefined;
  private readonly places: DistinctDraw;
  private cells: Int32Array | undefined;
  private hasWholeNibbles = false;

  constructor(
    private readonly units: Units,
    private readonly count: number,
    private readonly leastFlips: number,
  ) {
    this.bits = units.bits;
    this.mostFlips = count * units.bits;
    const ways = (total: number, chosen: number): number => Math.round(Math.exp(logChoose(total, chosen)));
    const tooLight = sum(range(leastFlips).map((flips) => ways(units.bits, flips)));
    this.forms = ways(units.count, count) * pow(pow(2, units.bits) - tooLight, count);
    this.chips = units.chips;
    this.places = new DistinctDraw(units.count);
  }

  draw(flips: Flips, random: Random): void {
    const { count } = this;
    const cells = this.cells ?? this.listCells();
    if (count === 1) return this.spoil(flips, cells, random.below(this.units.count), random);
    const places = this.places.draw(count, random);
    for (let index = 0; index < count; index++) this.spoil(flips, cells, places[index], random);
  }

  private spoil(flips: Flips, cells: Int32Array, unit: number, random: Random): void {
    const { bits, leastFlips, chips } = this;
    if (chips !== undefined) flips.deadChip = chips[unit];
    if (bits === 1 && leastFlips === 1) return flips.addCell(cells[unit]);
    const before = flips.count;
    for (; ; flips.count = before) {
      let flipped = 0;
      for (let done = 0; done < bits; done += 32) {
        const size = Math.min(32, bits - done);
        const mask = random.int32() & lowBits(size);
        if (this.hasWholeNibbles) flips.addNibbles(cells, unit * bits + done, size, mask);
        else flips.addMasked(cells, unit * bits + done, mask);
        flipped += popCount(mask);
      }
      if (flipped >= leastFlips) return;
    }
  }

  private listCells(): Int32Array {
    const cells = (this.cells = this.units.cells());
    const isInPlace = (cell: number, at: number): boolean =>
      at % NIBBLE === 0 ? cell % NIBBLE === 0 : cell === cells[at - 1] + 1;
    this.hasWholeNibbles = this.bits % NIBBLE === 0 && cells.every(isInPlace);
    return cells;
  }

  forEach(flips: Flips, visit: () => void): void {
    const { bits, units } = this;
    const cells = this.cells ?? this.listCells();
    const values = pow(2, bits);
    const place = (from: number, left: number): void => {
      const before = flips.count;
      for (let unit = from; unit + left <= units.count; unit++) {
        for (let value = 0; value < values; value++) {
          if (popCount(value) < this.leastFlips) continue;
          if (this.chips) flips.deadChip = this.chips[unit];
          flips.addMasked(cells, unit * bits, value);
          if (left === 1) visit();
          else place(unit + 1, left - 1);
          flips.count = before;
        }
      }
    };
    place(0, this.count);
  }
}
