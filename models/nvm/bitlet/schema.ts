import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';

/** The cycles that an operation on so many bits takes, as NOR gates within a row. */
export const OPERATION_CYCLES = {
  or: (bits: number) => 2 * bits,
  and: (bits: number) => 3 * bits,
  add: (bits: number) => 9 * bits,
  'add-nor4': (bits: number) => 7 * bits,
  multiply: (bits: number) => 13 * bits * bits - 14 * bits,
  // Published for 16 bits only.
  'multiply-low': (bits: number) => (bits === 16 ? 1544 : NaN),
};

const positive = (): z.ZodNumber => z.number().min(1e-9).max(1e18);

export const paramsSchema = z.strictObject({
  operation: z
    .union([z.enum(Object.keys(OPERATION_CYCLES) as (keyof typeof OPERATION_CYCLES)[]), whole(1, 1e12)])
    .default('add')
    .meta({ description: 'An operation by name, or the cycles that yours takes in memory.' }),
  bits: whole(1, 65536).default(16).meta({ description: 'The width of an operand.' }),
  bitsMoved: positive()
    .optional()
    .meta({ description: 'The bits to and from the CPU for one operation; default: three operands.', unit: 'bits' }),
  rows: whole(1, 1e9).default(1024).meta({ description: 'The rows of an array, which all compute at once.' }),
  arrays: whole(1, 1e9).default(1024).meta({ description: 'The arrays, which all compute at once.' }),
  cycleNanoseconds: positive().default(10).meta({ description: 'One step in memory.', unit: 'ns' }),
  pimPicojoules: positive().default(0.1).meta({ description: 'One step in one row.', unit: 'pJ' }),
  cpuPicojoules: positive().default(15).meta({ description: 'Moving one bit to or from the CPU.', unit: 'pJ' }),
  bandwidthGbps: positive().default(4096).meta({ description: 'Between memory and CPU.', unit: 'Gbit/s' }),
  powerWatts: positive().optional().meta({ description: 'The power budget; default: none.', unit: 'W' }),
  endurance: positive().default(1e11).meta({ description: 'The life of a cell.', unit: 'writes' }),
  scratchCells: whole(1, 1e9).default(512).meta({ description: 'The cells of a row over which its writes rotate.' }),
});

export const schemeSchema = z.strictObject({
  kind: z.enum(['cpu', 'pim']).meta({ description: 'Where the operation is done: in the CPU, or in memory.' }),
});

export type Params = z.output<typeof paramsSchema>;
