import { z } from 'zod';
import { probability, whole } from '../../../shared/campaign/fields.js';
import { codeSchema } from '../../parts/codes/code.js';
import { CELL_NAMES } from '../../parts/sram/cells.js';
import type { AddedDisabling } from './added.js';
import { curveSchema, millivolts } from './curve.js';
import { disableSchema } from './disabling.js';

const cellSchema = z.union([
  z.enum(CELL_NAMES),
  z.strictObject({
    area: z.number().min(0.01).max(100).default(1).meta({ description: "Its area over the smallest 6T cell's." }),
    curve: curveSchema.meta({ description: 'Its own failure probability against voltage.' }),
  }),
]);

export const paramsSchema = z.strictObject({
  sets: whole(1, 2 ** 24)
    .default(8192)
    .meta({ description: 'Sets in the cache, over all banks.' }),
  ways: whole(1, 256).default(16).meta({ description: 'Entries in a set.' }),
  banks: whole(1, 256).default(8).meta({ description: 'Banks, each with its own spares.' }),
  entriesPerRow: whole(1, 4096)
    .default(1)
    .meta({ description: "Entries side by side in a row of a bank's array, for spare rows and columns." }),
  entryBits: whole(2, 2 ** 15)
    .default(512)
    .meta({ description: 'Data cells in an entry; a power of two.', unit: 'bits' }),
  tagBits: whole(0, 256).default(0).meta({
    description: 'Tag cells of an entry that can fail, and then disable it. 0 stands for robust tags.',
    unit: 'bits',
  }),
  voltageMv: millivolts()
    .optional()
    .meta({ description: 'The supply voltage at which yield and capacity are found; default: 500.', unit: 'mV' }),
  cellFailure: probability()
    .optional()
    .meta({ description: 'In place of voltageMv: the chance that a cell is faulty.' }),
  curve: curveSchema.default('dpcs').meta({
    description: "A cell's failure probability against voltage: the DPCS table, a Gaussian margin, or your own table.",
  }),
  cell: cellSchema.optional().meta({
    description: 'C1 to C6 move the curve to their published failure rate at 500 mV. Left out, it stays as it is.',
  }),
  dieSigmaMv: z
    .number()
    .min(0)
    .max(500)
    .default(0)
    .meta({ description: 'The spread of a normal shift of the curve, drawn once per die.', unit: 'mV' }),
  yieldTarget: z.number().gt(0).lt(1).default(0.999).meta({ description: 'The yield that vminAtYieldMv must reach.' }),
});

export const schemeSchema = z.strictObject({
  cell: cellSchema.optional().meta({ description: "This scheme's cell; default: that of params." }),
  code: codeSchema.default('none'),
  reserve: whole(0, 254)
    .default(0)
    .meta({ description: 'Corrections of each codeword that are kept for soft errors.', unit: 'bits' }),
  spares: whole(0, 4096).default(0).meta({ description: 'Spare entries in each bank. They can fail too.' }),
  spareRows: whole(0, 64).default(0).meta({ description: 'Spare rows in each bank, which never fail.' }),
  spareColumns: whole(0, 64)
    .default(0)
    .meta({ description: 'Spare columns in each bank, which never fail. Each is one cell wide, or one codeword.' }),
  disable: disableSchema
    .optional()
    .meta({ description: 'What is given up around the faults that remain. Left out, every entry must work.' }),
  minCapacity: probability().default(0).meta({ description: 'A die works only if it keeps this share of its data.' }),
});

export type Params = z.output<typeof paramsSchema>;
export type WrittenScheme = z.output<typeof schemeSchema>;
export type Scheme = Omit<WrittenScheme, 'disable'> & { disable?: WrittenScheme['disable'] | AddedDisabling };
