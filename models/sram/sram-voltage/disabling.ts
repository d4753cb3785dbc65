/** The ways to give up part of a cache, each reduced to the same few numbers. */
import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { isPowerOfTwo } from '../../../shared/numerics/bits.js';
import type { AddedDisabling } from './added.js';

const minWays = whole(1, 256).default(1).meta({ description: 'Usable ways that every set needs.' });
const bits = (fallback: number, description: string): z.ZodDefault<z.ZodNumber> =>
  whole(1, 2 ** 15)
    .default(fallback)
    .meta({ description, unit: 'bits' });

export const disableSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('block'), minWays }),
  z.strictObject({
    kind: z.literal('word'),
    strict: z.boolean().default(false).meta({ description: 'Every pair of ways must work; else a bad one goes off.' }),
    minWays,
    wordBits: bits(32, 'The size of a word.'),
    groupBits: bits(256, 'The part of an entry within which words are shifted.'),
    maxBadWords: whole(0, 254).default(4).meta({ description: 'Words that a group may lose.' }),
  }),
  z.strictObject({
    kind: z.literal('bit-fix'),
    patchBits: bits(2, 'Adjacent cells that one patch replaces.'),
    maxPatches: whole(0, 254).default(10).meta({ description: 'Patches that an entry may need.' }),
  }),
  z.strictObject({ kind: z.literal('sub-block'), bits: bits(64, 'The size of the pieces that are switched off.') }),
  z.strictObject({ kind: z.literal('operational-tags') }),
]);

export type Disable = z.output<typeof disableSchema>;

/**
 * Cells make up pieces, pieces groups, and groups units. A piece is bad with one fault, a group with more than
 * `badPieces` bad pieces, and a unit with one bad group. All sizes are powers of two.
 */
export interface Division {
  readonly pieceBits: number;
  readonly groupBits: number;
  readonly badPieces: number;
  readonly unitBits: number;
  /** The units of a set that hold data: its first ones. */
  readonly unitsPerSet: number;
  /** The usable units that each set needs. */
  readonly neededUnits: number;
  /** The capacity with no fault. */
  readonly fullCapacity: number;
  /** False where a lost unit fails the die and is never switched off. */
  readonly switchesOff: boolean;
}

interface Geometry {
  readonly ways: number;
  readonly entryBits: number;
}

export function divisionOf(
  disable: Disable | AddedDisabling | undefined,
  geometry: Geometry,
  path: CampaignPath,
): Division {
  const { ways, entryBits } = geometry;
  const plain = { ...wholeUnits(entryBits), unitsPerSet: ways, neededUnits: ways, fullCapacity: 1, switchesOff: false };
  const size = (key: string, value: number, most: number): number => {
    if (isPowerOfTwo(value) && value <= most) return value;
    throw new InputError(`${key} must be a power of two up to ${most}, but is ${value}`, [...path, key]);
  };
  const needed = (count: number, most: number): number => {
    if (count <= most) return count;
    throw new InputError(`a set has only ${most} ways under this scheme; lower minWays`, [...path, 'minWays']);
  };
  const tolerated = (key: string, count: number, most: number): number => {
    if (count <= most) return count;
    throw new InputError(`${key} can be at most ${most} with these sizes, but is ${count}`, [...path, key]);
  };
  const waysIn = (multiple: number): number => {
    if (ways % multiple === 0) return ways / multiple;
    throw new InputError(`this scheme needs a multiple of ${multiple} ways, but params.ways is ${ways}`, path);
  };
  switch (disable?.kind) {
    case undefined:
      return plain;
    case 'added': {
      const { pieceBits, fullCapacity } = disable;
      return { ...plain, ...wholeUnits(pieceBits), fullCapacity, switchesOff: true };
    }
    case 'block':
      return { ...plain, neededUnits: needed(disable.minWays, ways), switchesOff: true };
    case 'operational-tags':
      return { ...plain, neededUnits: 0, switchesOff: true };
    case 'sub-block': {
      const unitBits = size('bits', disable.bits, entryBits);
      const unitsPerSet = (ways * entryBits) / unitBits;
      return { ...wholeUnits(unitBits), unitsPerSet, neededUnits: 0, fullCapacity: 1, switchesOff: true };
    }
    case 'word': {
      const pairs = waysIn(2);
      const groupBits = size('groupBits', disable.groupBits, entryBits);
      const pieceBits = size('wordBits', disable.wordBits, groupBits);
      return {
        pieceBits,
        groupBits,
        // Two ways hold one entry between them, so each must keep half of its words.
        badPieces: tolerated('maxBadWords', disable.maxBadWords, (groupBits / pieceBits) >> 1),
        unitBits: 2 * entryBits,
        unitsPerSet: pairs,
        neededUnits: disable.strict ? pairs : needed(disable.minWays, pairs),
        fullCapacity: 0.5,
        switchesOff: !disable.strict,
      };
    }
    case 'bit-fix': {
      const dataWays = 3 * waysIn(4);
      const pieceBits = size('patchBits', disable.patchBits, entryBits);
      const badPieces = tolerated('maxPatches', disable.maxPatches, entryBits / pieceBits - 1);
      return { ...plain, pieceBits, badPieces, unitsPerSet: dataWays, neededUnits: dataWays, fullCapacity: 0.75 };
    }
  }
}

function wholeUnits(unitBits: number): Pick<Division, 'pieceBits' | 'groupBits' | 'badPieces' | 'unitBits'> {
  return { pieceBits: unitBits, groupBits: unitBits, badPieces: 0, unitBits };
}
