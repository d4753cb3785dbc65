import { probability, whole } from '../../../../shared/campaign/fields.js';
import { commonKeys, cyclesPerAccess, DEFAULT_CYCLES_PER_ACCESS, MOST_RECORDS } from '../common-keys.js';

/** One synthetic access, overwritten by each step. */
export interface Access {
  line: number;
  write: boolean;
  core: number;
  pc: number;
}

/** Sets the access with this position. Positions come in order, from 0. */
export type Step = (access: Access, position: number) => void;

export const MOST_LINES = 2 ** 32;

export const generatorKeys = {
  accesses: whole(1, MOST_RECORDS).default(200_000).meta({ description: 'How many accesses, the warm-up included.' }),
  cyclesPerAccess: cyclesPerAccess()
    .default(DEFAULT_CYCLES_PER_ACCESS)
    .meta({ description: 'The time from one access to the next, over all cores.', unit: 'cycles' }),
  ...commonKeys,
};

export const writeShare = probability().default(0.3).meta({ description: 'The share of accesses that write.' });

export const footprint = whole(1, MOST_LINES)
  .default(2 ** 18)
  .meta({ description: 'How many lines it ranges over, from line 0.' });

/** A share as a count out of `total`, free of rounding noise such as 0.07 * 100 = 7.000000000000001. */
export function outOf(total: number, share: number): number {
  return Number((total * share).toPrecision(12));
}
