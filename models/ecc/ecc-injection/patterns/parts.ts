/** The classes of error pattern. */
import { z } from 'zod';
import { probability, whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import type { Target } from '../target.js';
import { BadUnits } from './bad-units.js';
import { Burst } from './burst.js';
import type { Part } from './pattern.js';
import { RandomErrors, type WeightRange } from './random-errors.js';
import { bitsOf, chipsOf, pinsOf, symbolsOf, wordsOf, type Units } from './units.js';

const MOST_COUNT = 65_535;

const count = (description: string): z.ZodDefault<z.ZodNumber> => whole(1, MOST_COUNT).default(1).meta({ description });
const nonZero = (usual: boolean): z.ZodDefault<z.ZodBoolean> =>
  z.boolean().default(usual).meta({ description: 'Draws again until at least one of its bits flips.' });

export const partSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('bits'), count: count('Distinct bits that flip.') }),
  z.strictObject({ kind: z.literal('stuck'), count: count('Distinct stuck bits; each is wrong half the time.') }),
  z.strictObject({ kind: z.literal('symbols'), count: count('Distinct symbols, each with a uniform non-zero error.') }),
  z.strictObject({
    kind: z.literal('burst'),
    length: whole(1, MOST_COUNT).meta({ description: 'From the first flipped bit to the last.', unit: 'bits' }),
  }),
  z.strictObject({
    kind: z.literal('word'),
    count: count('Distinct beats of single chips, whose bits each flip half the time.'),
    nonZero: nonZero(true),
  }),
  z.strictObject({
    kind: z.literal('pin'),
    count: count('Distinct pins, whose bits each flip half the time.'),
    nonZero: nonZero(false),
  }),
  z.strictObject({
    kind: z.literal('chip'),
    count: count('Distinct chips, whose bits each flip half the time.'),
    nonZero: nonZero(false),
  }),
  z.strictObject({
    kind: z.literal('bit-error-rate'),
    rate: probability().meta({ description: 'The chance that a bit flips, independently of the others.' }),
  }),
]);

export type PartSpec = z.output<typeof partSchema>;

/** `weights` conditions a bit error rate on the number of bits that flip. */
export function buildPart(spec: PartSpec, target: Target, weights: WeightRange, path: CampaignPath): Part {
  const { line, isWholeLine } = target;
  const requireRoom = (key: string, wanted: number, room: number, name: string): void => {
    if (wanted <= room) return;
    const place = isWholeLine ? 'the line' : `a word of ${target.code?.name ?? 'a scheme with no code'}`;
    const message = `${wanted} is more than the ${room} ${target.erasedChips > 0 ? 'unerased ' : ''}${name} in ${place}`;
    throw new InputError(`${message}; lower it`, [...path, key]);
  };
  const bad = (units: Units, wanted: number, isNonZero: boolean): Part => {
    requireRoom('count', wanted, units.count, units.name);
    return new BadUnits(units, wanted, isNonZero);
  };
  switch (spec.kind) {
    case 'bits':
    case 'stuck':
      return bad(bitsOf(line), spec.count, spec.kind === 'bits');
    case 'symbols':
      return bad(symbolsOf(target), spec.count, true);
    case 'burst':
      requireRoom('length', spec.length, line.soundChips * line.chipBits, 'bits');
      return new Burst(wordsOf(line), spec.length);
    case 'bit-error-rate':
      return new RandomErrors(bitsOf(line), spec.rate, weights);
    default:
      if (!isWholeLine)
        throw new InputError(`a lone codeword has no ${spec.kind}s; set params.layout, such as ddr4-x4`, [
          ...path,
          'kind',
        ]);
      return bad({ word: wordsOf, pin: pinsOf, chip: chipsOf }[spec.kind](line), spec.count, spec.nonZero);
  }
}
