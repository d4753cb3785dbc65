/** The classes of error pattern, as a campaign writes them. */
import { z } from 'zod';
import { probability, whole } from '../../../../shared/campaign/fields.js';

const MOST_COUNT = 65_535;

const count = (description: string): z.ZodDefault<z.ZodNumber> => whole(1, MOST_COUNT).default(1).meta({ description });
const nonZero = (usual: boolean): z.ZodDefault<z.ZodBoolean> =>
  z.boolean().default(usual).meta({ description: 'Draws again until at least one of its bits flips.' });

const mixable = [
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
    kind: z.literal('block'),
    pins: whole(1, 128).meta({ description: 'Aligned pins of one chip.' }),
    beats: whole(1, 64).meta({ description: 'Aligned beats.' }),
    count: count('Distinct blocks, whose bits each flip half the time.'),
    minFlips: whole(0, 8192).default(1).meta({ description: 'Draws a block again until this many of its bits flip.' }),
  }),
  z
    .strictObject({ kind: z.literal('hbm2-neutron') })
    .meta({ description: 'The mix of upsets that Sullivan et al. 2021 saw in HBM2 under neutrons.' }),
] as const;

const mixableSchema = z.discriminatedUnion('kind', mixable);

const partSchema = z.discriminatedUnion('kind', [
  ...mixable,
  z.strictObject({
    kind: z.literal('bit-error-rate'),
    rate: probability().meta({ description: 'The chance that a bit flips, independently of the others.' }),
  }),
  z.strictObject({
    kind: z.literal('mix'),
    of: z
      .array(
        z.strictObject({
          weight: z.number().positive().meta({ description: 'Its share is this over the sum of the weights.' }),
          pattern: z
            .union([mixableSchema, z.array(mixableSchema).min(1).max(8)])
            .meta({ description: 'A part, or a list of parts.' }),
        }),
      )
      .min(1)
      .max(32)
      .meta({ description: 'Patterns, of which each trial draws one.' }),
  }),
]);

export const patternSchema = z.union([partSchema, z.array(partSchema).min(1).max(8)]);

export type PartSpec = z.output<typeof partSchema>;

/** With each mix replaced by the parts in it. */
export function leavesOf(specs: readonly PartSpec[]): PartSpec[] {
  return specs.flatMap((spec): PartSpec[] =>
    spec.kind === 'mix' ? spec.of.flatMap(({ pattern }) => pattern) : [spec],
  );
}

export function describePattern(specs: readonly PartSpec[]): string {
  return specs.map(describePart).join(' + ');
}

function describePart(spec: PartSpec): string {
  if (spec.kind === 'mix') return `a mix of ${spec.of.length}`;
  if (spec.kind === 'hbm2-neutron') return 'the HBM2 neutron mix';
  if (spec.kind === 'burst') return `a burst of ${spec.length} bits`;
  if (spec.kind === 'bit-error-rate') return `a bit error rate of ${spec.rate}`;
  const nouns = { bits: 'flipped bit', stuck: 'stuck bit', symbols: 'bad symbol' };
  const noun = spec.kind in nouns ? nouns[spec.kind as keyof typeof nouns] : `bad ${spec.kind}`;
  return `${spec.count} ${noun}${spec.count === 1 ? '' : 's'}`;
}
