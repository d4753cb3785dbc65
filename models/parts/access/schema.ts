/** The campaign keys that say how codes lie over an access. docs/layers.md describes them. */
import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { codeSchema } from '../codes/code.js';

export const SCHEME_PRESETS = [
  'chipkill',
  'chipkill-history',
  'half-device',
  'pin',
  'bamboo-spc',
  'bamboo-spc-tpd',
  'bamboo-qpc',
  'unity',
  'xed',
  'duo',
  'metadata-1',
  'metadata-2',
  'metadata-3',
  'hbm3-crc',
  'hbm3-secded',
] as const;

const cell = z.tuple([whole(0, 255), whole(0, 255), whole(0, 255)]);

const symbolSchema = z
  .union([
    z.enum(['device', 'chip', 'pin']),
    z.strictObject({
      pins: whole(1, 128).meta({ description: 'Aligned pins of one device.' }),
      beats: whole(1, 64).meta({ description: 'Aligned beats.' }),
    }),
    z.strictObject({
      cells: z
        .array(z.array(cell).min(1).max(32))
        .min(2)
        .max(8192)
        .meta({ description: 'For each symbol in turn, its bits as [device, pin, beat].' }),
    }),
  ])
  .meta({
    description:
      'The cells of a symbol; default: a pin if the code has one symbol for each, else all pins of a device (or chip).',
  });

const ruleKeys = {
  symbol: symbolSchema.optional(),
  interleave: whole(1, 64)
    .optional()
    .meta({ description: 'Deals the symbols to this many words in turn; default: 1.' }),
  accept: z
    .strictObject({
      devices: whole(1, 255).default(1).meta({ description: 'The most devices that the corrections may lie in.' }),
      orSymbols: whole(1, 1023).optional().meta({ description: 'Or else the most positions that they may take.' }),
    })
    .optional()
    .meta({ description: 'A rule over all the corrections in one access. What it rejects is a DUE.' }),
  retry: z
    .strictObject({
      erase: z.enum(['marked', 'search']).meta({
        description: 'The device known to be bad, or each in turn, accepted only if all successes agree.',
      }),
      maxCorrect: whole(0, 127).default(0).meta({ description: 'Further symbols corrected in a word.' }),
    })
    .optional()
    .meta({ description: 'After a DUE, decodes again with a device erased.' }),
  coversAddress: z
    .boolean()
    .optional()
    .meta({ description: 'The checks include the address, so a read of the wrong address is noticed.' }),
};

const layerSchema = z.strictObject({
  code: codeSchema,
  scope: z
    .enum(['device', 'access'])
    .default('access')
    .meta({ description: 'Inside each device, with checks of its own, or over the cells on the bus.' }),
  onFail: z.enum(['pass', 'flag', 'erase']).optional().meta({
    description:
      'Hands on a word that it cannot decode, reports a DUE, or erases the device; default: pass in a device, else flag.',
  }),
  ...ruleKeys,
});

/** Beside a model's own `code` and `onDieEcc`. The rules go to the outermost layer. */
export const layerKeys = {
  preset: z
    .enum(SCHEME_PRESETS)
    .optional()
    .meta({ description: 'A named scheme of codes, symbols and rules, in place of code.' }),
  layers: z
    .array(layerSchema)
    .min(1)
    .max(4)
    .optional()
    .meta({ description: 'Every code of the scheme, innermost first, in place of code and onDieEcc.' }),
  ...ruleKeys,
};

export type LayerSettings = z.output<typeof layerSchema>;
export type SchemePreset = (typeof SCHEME_PRESETS)[number];
export type LayerKeys = z.output<z.ZodObject<typeof layerKeys>>;
