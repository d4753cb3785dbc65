import { z } from 'zod';
import { tableReference, whole } from '../../../shared/campaign/fields.js';
import { isRecord } from '../../../shared/json.js';
import { USUAL_SCHEMES } from '../../parts/access/presets.js';
import { layerKeys } from '../../parts/access/schema.js';
import { withUsualCode } from '../../parts/access/stack.js';
import { codeSchema } from '../../parts/codes/code.js';
import { faultClassSchema, MOST_CLASS_ENTRIES } from '../../parts/dram/fault-classes.js';
import type { FaultProcess } from '../../parts/dram/hardware.js';
import { isOrganisation, ORGANISATION_NAMES, ORGANISATIONS } from '../../parts/dram/organisations.js';
import { nodeSchema, protectionSchema, rateOptions, type ProtectionSettings } from '../../parts/dram/schema.js';
import { repairSchema, type RepairSettings } from './repair/repairs.js';

/** One 40-bit subchannel of 16 Gb x4 devices. */
const DDR5 = { devices: 10, width: 4, banks: 32, rows: 65536, columns: 2048, burst: 16 };
const DDR5_BANK_GROUPS = 8;

const { scale, extents, years, dimms, channels, ranks, devices, rows, columns, burst, variation, llc } =
  nodeSchema.shape;

const classes = z.union([tableReference(), z.array(faultClassSchema).min(1).max(MOST_CLASS_ENTRIES)]).meta({
  description: 'Fault classes with their extents: a list, or { file: classes.csv } with a column for each key.',
});

const paramsKeys = z.strictObject({
  rates: z
    .union([...rateOptions, z.enum(['jung-erez']), tableReference(), z.strictObject({ classes })])
    .default('cielo')
    .meta({
      description:
        "A study's fault rates, your own by mode (one left out has rate 0), { file: rates.csv }, or your own classes.",
    }),
  totalFit: z
    .union([z.number().positive(), z.enum(['components'])])
    .optional()
    .meta({
      description: "Rescales a device's rates to this sum; components leaves them. Default: 93.8 for jung-erez.",
      unit: 'FIT per device',
    }),
  wrongAddress: z.boolean().optional().meta({
    description: 'Counts each fault that takes all pins as a read of the wrong address; default: false.',
  }),
  scale,
  extents,
  years,
  horizonYears: z.number().positive().default(1e6).meta({
    description: 'How long a node is followed for mttfHours. One that outlives it makes the MTTF a lower bound.',
    unit: 'years',
  }),
  nodes: whole(1).default(16384).meta({ description: 'The size of the fleet; it scales the fleet metrics only.' }),
  dimms,
  channels,
  subchannels: whole(1, 2).optional().meta({
    description: 'Independent halves of a DIMM, each with its own ranks; default: 2 under a ddr5-* preset, else 1.',
  }),
  ranks,
  devices,
  width: whole(1, 128).default(4).meta({ description: 'Data pins of a device.', unit: 'bits' }),
  banks: whole(1, 1024).default(8).meta({ description: 'Banks in a device; past 32, a multiple of 32.' }),
  rows,
  columns,
  burst,
  variation,
  llc,
  preset: z
    .enum([...ORGANISATION_NAMES, 'ddr5'])
    .optional()
    .meta({
      description:
        'Defaults for the geometry, with jung-erez rates, the usual codes and verdict: drawn. ddr5 is one 10 x4 subchannel with on-die ECC, and changes no rate or verdict.',
    }),
});

export const fieldParamsSchema = z.preprocess((given) => {
  if (!isRecord(given)) return given;
  if (isOrganisation(given.preset)) return { rates: 'jung-erez', ...ORGANISATIONS[given.preset].geometry, ...given };
  return given.preset === 'ddr5' ? { ...DDR5, ...given } : given;
}, paramsKeys);

export const schemeKeys = z.strictObject({
  ...protectionSchema.shape,
  code: codeSchema.optional().meta({ default: 'chipkill-18' }),
  ...layerKeys,
  verdict: z.enum(['worst', 'drawn']).optional().meta({
    description:
      'worst counts the bad symbols that a fault could cause; drawn flips its bits at random and decodes a whole access. Default: drawn under a preset but ddr5, or where only it can judge.',
  }),
  onDieEcc: z
    .union([
      z.boolean(),
      z.strictObject({
        spread: z.boolean().default(false).meta({ description: 'An exposed bit spoils its whole on-die word.' }),
      }),
    ])
    .optional()
    .meta({ description: "The preset's own on-die code, or else one bit in 128; default: where the preset has one." }),
  repair: repairSchema.optional().meta({ description: 'What remaps permanent faults; default: nothing.' }),
  replacement: z.enum(['never', 'afterUe', 'afterPermanent']).default('never').meta({
    description: 'Swap a DIMM when a permanent fault causes a UE (afterUe), or also when one stays unrepaired.',
  }),
  newDimm: z.enum(['inherit', 'fresh']).default('inherit').meta({
    description: "Whether the DIMM that replaces a hot one keeps the slot's rate, or has the ordinary rate.",
  }),
  faultsimQuirks: z
    .union([z.boolean(), z.enum(['stopAtFirstUe'])])
    .optional()
    .meta({
      description: "Repeats FaultSim's mistakes, to check old results. stopAtFirstUe is its continue_running = 0.",
    }),
});

export type WrittenParams = z.output<typeof paramsKeys>;

type SchemeSchema = z.ZodPreprocess<typeof schemeKeys>;

/** Gives the scheme's schema with the defaults that go with the hardware. `keys` may have more kinds of repair. */
export function schemeSchemasOf(keys: typeof schemeKeys): (params: Partial<WrittenParams>) => SchemeSchema {
  const known = new Map<WrittenParams['preset'], SchemeSchema>();
  return (params) => {
    // With other devices, ddr5 keeps the code that it was released with.
    const preset = params.preset === 'ddr5' && params.devices !== DDR5.devices ? undefined : params.preset;
    const schema = known.get(preset) ?? z.preprocess((written) => withDefaultsOf(preset, written), keys);
    known.set(preset, schema);
    return schema;
  };
}

function withDefaultsOf(preset: WrittenParams['preset'], written: unknown): unknown {
  if (!isOrganisation(preset) || !isRecord(written))
    return withUsualCode(written, { code: preset === 'ddr5' ? 'chipkill-10' : 'chipkill-18' });
  const { repair } = written;
  const isDdr5Ppr = preset.startsWith('ddr5') && isRecord(repair) && repair.kind === 'ppr';
  const filled = {
    verdict: 'drawn',
    ...written,
    ...(isDdr5Ppr && { repair: { groups: DDR5_BANK_GROUPS, ...repair } }),
  };
  return withUsualCode(filled, USUAL_SCHEMES[preset]);
}

export const schemeSchemaFor = schemeSchemasOf(schemeKeys);
export const schemeSchema = schemeSchemaFor({});

/** With any file read, and a study's classes in place of its name. */
export type Params = Omit<WrittenParams, 'rates' | 'totalFit'> & Pick<FaultProcess, 'rates' | 'totalFit'>;
export type WrittenScheme = Omit<z.output<typeof schemeKeys>, 'repair'> & { repair?: RepairSettings };
/** With its code named, whichever way it was written. */
export type Scheme = Omit<WrittenScheme, 'code' | 'symbol'> & Pick<ProtectionSettings, 'code' | 'symbol'>;
