import { lowBits } from '../../../../shared/numerics/bits.js';
import { logChoose } from '../../../../shared/numerics/discrete.js';
import { pow } from '../../../../shared/numerics/power.js';
import type { Random } from '../../../../shared/random/random.js';
import { NIBBLE, type Flips } from './flips.js';
import { DistinctDraw, type Part } from './pattern.js';
import type { Units } from './units.js';

/** Distinct units at uniform places, each with a uniform value. */
export class BadUnits implements Part {
  readonly mostFlips: number;
  readonly forms: number;
  private readonly bits: number;
  private readonly places: DistinctDraw;
  private cells: Int32Array | undefined;
  private hasWholeNibbles = false;

  constructor(
    private readonly units: Units,
    private readonly count: number,
    private readonly isNonZero: boolean,
  ) {
    this.bits = units.bits;
    this.mostFlips = count * units.bits;
    this.forms =
      Math.round(Math.exp(logChoose(units.count, count))) * pow(pow(2, units.bits) - Number(isNonZero), count);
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
    const { bits, isNonZero } = this;
    if (bits === 1 && isNonZero) return flips.addCell(cells[unit]);
    const before = flips.count;
    for (let anyBits = 0; ; flips.count = before) {
      for (let done = 0; done < bits; done += 32) {
        const size = Math.min(32, bits - done);
        const mask = random.int32() & lowBits(size);
        if (this.hasWholeNibbles) flips.addNibbles(cells, unit * bits + done, size, mask);
        else flips.addMasked(cells, unit * bits + done, mask);
        anyBits |= mask;
      }
      if (anyBits !== 0 || !isNonZero) return;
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
    const [firstValue, values] = [Number(this.isNonZero), pow(2, bits)];
    const place = (from: number, left: number): void => {
      const before = flips.count;
      for (let unit = from; unit + left <= units.count; unit++) {
        for (let value = firstValue; value < values; value++) {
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
