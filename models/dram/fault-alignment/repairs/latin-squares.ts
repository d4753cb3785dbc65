import type { CampaignPath } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import { hasAlignment } from '../alignment.js';
import type { Params, SchemeOf } from '../schema.js';
import { registersOf, type Registers, type Repair } from './repair.js';

/** A primitive polynomial for each register width. */
const POLYNOMIALS = [0b1, 0b11, 0b111, 0b1011, 0b10011, 0b100101, 0b1000011, 0b10000011, 0b100011101];

/** Every state of the shift registers, by column: all zero, then X^i in register i, then each time X more. */
export function latinStates({ bits, columns }: Registers, allColumns: number): Int32Array[] {
  const period = pow(2, bits) - 1;
  const powers = [1];
  while (powers.length < period) {
    const shifted = 2 * powers[powers.length - 1];
    powers.push(shifted > period ? shifted ^ POLYNOMIALS[bits] : shifted);
  }
  const stateAt = (step: number): Int32Array =>
    Int32Array.from(range(allColumns), (column) => powers[(Math.floor(column / columns) + step) % period]);
  return [new Int32Array(allColumns), ...range(period).map(stateAt)];
}

/** Steps on from the present state until nothing aligns, for at most one cycle. */
export function latinSquares(scheme: SchemeOf<'latin-squares'>, params: Params, path: CampaignPath): Repair {
  const states = latinStates(registersOf(scheme, params, path), params.cards * params.columnsPerCard);
  return {
    attempt({ faults, registers, corrects }) {
      const present = states.findIndex((state) => state[0] === registers[0]);
      for (let step = 1; step < states.length; step++) {
        const state = states[(present + step) % states.length];
        if (hasAlignment(faults, state, corrects)) continue;
        registers.set(state);
        return true;
      }
      return false;
    },
  };
}
