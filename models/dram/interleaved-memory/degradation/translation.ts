/** The address translation of Cheung, Sohi, Saluja and Pradhan. */
import { InputError } from '../../../../shared/errors.js';
import type { Json } from '../../../../shared/json.js';
import { range } from '../../../../shared/numerics/arrays.js';
import type { Params } from '../schema.js';

/** Logical banks that are interleaved among themselves. */
export interface BankSet {
  readonly first: number;
  readonly size: number;
}

export interface Location {
  readonly logicalBank: number;
  readonly physicalBank: number;
  readonly word: number;
}

/** By the binary digits of the count, largest first: 13 is 8 + 4 + 1. */
export function bankSetsOf(healthy: number): BankSet[] {
  const sets: BankSet[] = [];
  for (let first = 0; first < healthy; first += sets[sets.length - 1].size)
    sets.push({ first, size: 1 << (31 - Math.clz32(healthy - first)) });
  return sets;
}

/** `healthy` are the physical banks, ascending. Undefined for an address past their capacity. */
export function translate(address: number, healthy: readonly number[], bankWords: number): Location | undefined {
  const set = bankSetsOf(healthy.length).find(({ first, size }) => address < (first + size) * bankWords);
  if (!set) return undefined;
  const offset = address - set.first * bankWords;
  const logicalBank = set.first + (offset % set.size);
  return { logicalBank, physicalBank: healthy[logicalBank], word: Math.floor(offset / set.size) };
}

/** The answers to `params.translate`. */
export function translationsOf({
  translate: asked,
  groups,
  banks,
  unitsPerBank,
  unitBytes,
  wordBytes,
}: Params): Json[] {
  if (!asked) return [];
  const stray = asked.deadBanks.findIndex((bank) => bank >= groups * banks);
  if (stray >= 0)
    throw new InputError(`banks are numbered from 0 to ${groups * banks - 1}`, [
      'params',
      'translate',
      'deadBanks',
      stray,
    ]);
  const healthy = range(groups * banks).filter((bank) => !asked.deadBanks.includes(bank));
  const unitWords = unitBytes / wordBytes;
  return asked.addresses.map((address): Json => {
    const found = translate(address, healthy, unitsPerBank * unitWords);
    if (!found) return { address, valid: false };
    return {
      address,
      valid: true,
      ...found,
      group: Math.floor(found.physicalBank / banks),
      unit: Math.floor(found.word / unitWords),
    };
  });
}
