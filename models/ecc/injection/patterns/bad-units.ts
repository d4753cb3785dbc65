import { lowBits } from '../../../../shared/numerics/bits.js';
import { logChoose } from '../../../../shared/numerics/discrete.js';
import type { Random } from '../../../../shared/random/random.js';
import { DistinctDraw, type Flips, type Part } from './pattern.js';
import type { Units } from './units.js';

/** Distinct units at uniform places, each with a uniform value. */
export class BadUnits implements Part {
  readonly mostFlips: number;
  readonly forms: number;
  private readonly bits: number;
  private readonly places: DistinctDraw;
  private cells: Int32Array | undefined;

  constructor(
    private readonly units: Units,
    private readonly count: number,
    private readonly isNonZero: boolean,
  ) {
    this.bits = units.bits;
    this.mostFlips = count * units.bits;
    this.forms = Math.round(Math.exp(logChoose(units.count, count))) * (2 ** units.bits - Number(isNonZero)) ** count;
    this.places = new DistinctDraw(units.count);
  }

  draw(flips: Flips, random: Random): void {
    const { count, bits, isNonZero } = this;
    const cells = (this.cells ??= this.units.cells());
    const places = this.places.draw(count, random);
    if (bits === 1 && isNonZero) {
      for (let index = 0; index < count; index++) flips.add(cells[places[index]]);
      return;
    }
    for (let index = 0; index < count; index++) {
      const before = flips.count;
      do drawValue(flips, cells, places[index] * bits, bits, random);
      while (isNonZero && flips.count === before);
    }
  }

  forEach(flips: Flips, visit: () => void): void {
    const { bits, units } = this;
    const cells = (this.cells ??= units.cells());
    const [firstValue, values] = [Number(this.isNonZero), 2 ** bits];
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

/** Flips each of `bits` cells, from `cells[first]` on, half the time. */
export function drawValue(flips: Flips, cells: Int32Array, first: number, bits: number, random: Random): void {
  for (let done = 0; done < bits; done += 32)
    flips.addMasked(cells, first + done, random.int32() & lowBits(Math.min(32, bits - done)));
}
