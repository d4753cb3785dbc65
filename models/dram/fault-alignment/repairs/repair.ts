import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { bitsFor } from '../../../../shared/numerics/bits.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Memory } from '../memory.js';
import type { Params, SchemeOf } from '../schema.js';

/** A way to part aligned faults without a new card. */
export interface Repair {
  /** Called on a memory with no faults and all registers at 0. */
  start?(memory: Memory): void;
  /** Leaves the memory with no alignment and returns true, or changes nothing. `other` is the second module, if any. */
  attempt(memory: Memory, random: Random, other: Memory): boolean;
}

export interface Registers {
  readonly bits: number;
  /** Neighbouring columns that share a register. */
  readonly columns: number;
}

/** `path` is the scheme's. */
export function registersOf(
  scheme: SchemeOf<'search' | 'latin-squares'>,
  params: Params,
  path: CampaignPath,
): Registers {
  const rowBits = bitsFor(params.rows);
  const { registerBits: bits = rowBits } = scheme;
  if (bits > rowBits) {
    const message = `${params.rows} rows have only ${rowBits} address bits to flip; lower it, or raise rows`;
    throw new InputError(message, [...path, 'registerBits']);
  }
  return { bits, columns: scheme.registerPer === 'card' ? params.columnsPerCard : 1 };
}
