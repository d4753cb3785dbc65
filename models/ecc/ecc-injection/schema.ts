import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { USUAL_SCHEMES } from '../../parts/access/presets.js';
import { layerKeys } from '../../parts/access/schema.js';
import { withUsualCode } from '../../parts/access/stack.js';
import { codeSchema } from '../../parts/codes/code.js';
import type { OrganisationName } from '../../parts/dram/organisations.js';
import { LAYOUT_NAMES, organisationOf } from './layouts.js';
import { patternSchema } from './patterns/schema.js';

const hiddenBits = whole(0, 1024).default(0).meta({
  description: "Cells of each chip that the line does not carry: the rest of its on-die word, with that word's checks.",
  unit: 'bits',
});

export const paramsSchema = z.strictObject({
  layout: z
    .union([
      z.enum(LAYOUT_NAMES),
      z.strictObject({
        chips: whole(1, 256).default(18).meta({ description: 'Chips that serve a line, check chips included.' }),
        width: whole(1, 128).default(4).meta({ description: 'Data pins of a chip.', unit: 'bits' }),
        beats: whole(1, 64).default(8).meta({ description: 'Transfers that make up a line.' }),
        hiddenBits,
      }),
      z.strictObject({ preset: z.enum(LAYOUT_NAMES).meta({ description: 'The layout to add them to.' }), hiddenBits }),
    ])
    .optional()
    .meta({ description: "The line that is hit. Left out, the pattern is placed in each scheme's own codeword." }),
  pattern: patternSchema
    .default({ kind: 'bits', count: 2 })
    .meta({ description: 'The errors of one trial. The parts of a list are placed independently and XORed.' }),
  distinctChips: z
    .boolean()
    .optional()
    .meta({ description: 'Puts each part of the pattern within a chip of its own; default: false.' }),
  erasures: whole(0, 255).default(0).meta({
    description: 'Symbols, or with a layout chips, that the decoder knows to be bad. The pattern falls on the others.',
  }),
});

const onDieEcc = z.union([z.boolean(), codeSchema]).meta({
  description: "A code inside each chip, decoded first. true is the layout's own, which is on by default, or sec-136.",
});

const schemeKeys = z.strictObject({
  code: codeSchema.optional().meta({ default: 'secded-72' }),
  ...layerKeys,
  onDieEcc: onDieEcc.default(false),
});

export const schemeSchema = z.preprocess((written) => withUsualCode(written, { code: 'secded-72' }), schemeKeys);

export type Params = z.output<typeof paramsSchema>;
export type Scheme = Omit<z.output<typeof schemeKeys>, 'onDieEcc'> & { onDieEcc?: z.output<typeof onDieEcc> };

const schemaByOrganisation: Partial<Record<OrganisationName, z.ZodType<Scheme>>> = {};

/** Today's layouts bring their own codes. The two of DDR4 were released with secded-72, and keep it. */
export function schemeSchemaFor({ layout }: Params): z.ZodType<Scheme> {
  const organisation = organisationOf(layout);
  if (!organisation || organisation.startsWith('ddr4')) return schemeSchema;
  return (schemaByOrganisation[organisation] ??= z.preprocess(
    (written) => withUsualCode(written, USUAL_SCHEMES[organisation]),
    schemeKeys.extend({ onDieEcc: onDieEcc.optional() }),
  ));
}
