/** How a cell's failure probability falls as the supply voltage rises. */
import { z } from 'zod';
import { tableFile } from '../../../shared/campaign/fields.js';
import { readFailureCurve } from '../../../shared/campaign/table.js';
import { FRACTION, MILLIVOLTS } from '../../../shared/campaign/units.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import type { Point } from '../../../shared/model.js';
import { interpolate } from '../../../shared/numerics/interpolate.js';
import { normalCdf, normalQuantile } from '../../../shared/numerics/normal.js';

const MOST_POINTS = 10_000;
const MOST_MILLIVOLTS = 10_000;
/** No SRAM works this low, so such a number is in volts. */
const LEAST_MILLIVOLTS = 10;

export const millivolts = (): z.ZodNumber =>
  z
    .number()
    .max(MOST_MILLIVOLTS)
    .refine((value) => value >= LEAST_MILLIVOLTS, 'expected millivolts, such as 500 for 0.5 V');

const pointSchema = z.strictObject({
  voltageMv: z.number().min(0).max(MOST_MILLIVOLTS).meta({ description: 'A supply voltage.', unit: 'mV' }),
  cellFailure: z.number().positive().max(1).meta({ description: 'The chance that a cell fails there.' }),
});

export const curveSchema = z.union([
  z.literal('dpcs'),
  z.discriminatedUnion('kind', [
    z.strictObject({
      kind: z.literal('gaussian'),
      meanMv: z.number().min(-MOST_MILLIVOLTS).max(MOST_MILLIVOLTS).meta({
        description: 'The voltage at which half of the cells fail.',
        unit: 'mV',
      }),
      sigmaMv: z.number().min(1).max(1000).meta({ description: "The spread of cells' lowest voltages.", unit: 'mV' }),
    }),
    z.strictObject({
      kind: z.literal('table'),
      points: z.array(pointSchema).max(MOST_POINTS).optional().meta({ description: 'The rows, in any order.' }),
      csv: tableFile()
        .optional()
        .meta({ description: 'In place of points: a CSV file with the columns voltageMv and cellFailure.' }),
    }),
  ]),
]);

export type CurveSpec = z.output<typeof curveSchema>;

export interface VoltageCurve {
  failureAt(voltageMv: number): number;
  voltageAt(cellFailure: number): number;
  /** A table's first and last voltage, past which it is extrapolated. */
  readonly span?: readonly [number, number];
}

/** Every 50 mV from 300 mV, of the table released with Gottscho et al. 2015, "DPCS". */
const DPCS = [
  1.066e-1, 4.669e-2, 1.808e-2, 6.24e-3, 1.929e-3, 5.371e-4, 1.352e-4, 3.091e-5, 6.444e-6, 1.23e-6, 2.158e-7, 3.494e-8,
  5.238e-9, 7.301e-10, 9.492e-11,
].map((cellFailure, step) => ({ voltageMv: 300 + 50 * step, cellFailure }));

const TABLE_SHAPE = {
  format: 'a table of cell failure by voltage',
  columns: {
    voltageMv: ['mV', 'voltage', 'vdd', 'vcc', 'supply', 'supply voltage'],
    cellFailure: [
      ...['p', 'pFail', 'pCell', 'ber', 'bit error rate', 'probability', 'failure probability', 'failure rate'],
      ...['cell failure probability', 'cell failure rate', 'bit failure probability', 'bit failure rate'],
    ],
  },
  units: { voltageMv: MILLIVOLTS, cellFailure: FRACTION },
};

type TablePoint = z.output<typeof pointSchema>;
type CheckedPoint = TablePoint & { error(message: string): InputError };

export async function loadCurve(
  spec: CurveSpec,
  point: Pick<Point, 'read' | 'reportReading'>,
  path: CampaignPath,
): Promise<VoltageCurve> {
  if (spec === 'dpcs') return tableCurve(DPCS);
  if (spec.kind === 'gaussian') {
    return {
      failureAt: (voltageMv) => normalCdf((spec.meanMv - voltageMv) / spec.sigmaMv),
      voltageAt: (cellFailure) => spec.meanMv - spec.sigmaMv * normalQuantile(cellFailure),
    };
  }
  if (spec.points && !spec.csv) {
    const rows = spec.points.map((row, index) => ({
      ...row,
      error: (message: string) => new InputError(message, [...path, 'points', index]),
    }));
    return tableCurve(checked(rows, (message) => new InputError(message, [...path, 'points'])));
  }
  if (!spec.csv || spec.points) throw new InputError('a voltage table needs either points or csv, not both', path);
  const { file } = spec.csv;
  const table = await readFailureCurve(point, spec.csv, TABLE_SHAPE, 'cellFailure');
  const rows = table.map((row) => ({
    voltageMv: row.number('voltageMv'),
    cellFailure: row.number('cellFailure'),
    error: (message: string) => row.error(message),
  }));
  return tableCurve(checked(rows, (message) => new InputError(`${file}: ${message}`)));
}

export function shifted(curve: VoltageCurve, shiftMv: number): VoltageCurve {
  return {
    failureAt: (voltageMv) => curve.failureAt(voltageMv - shiftMv),
    voltageAt: (cellFailure) => curve.voltageAt(cellFailure) + shiftMv,
    span: curve.span && [curve.span[0] + shiftMv, curve.span[1] + shiftMv],
  };
}

function checked(rows: readonly CheckedPoint[], error: (message: string) => InputError): TablePoint[] {
  if (rows.length < 2 || rows.length > MOST_POINTS) {
    throw error(`a voltage table needs from 2 to ${MOST_POINTS} rows, but has ${rows.length}`);
  }
  const sorted = rows.toSorted((a, b) => a.voltageMv - b.voltageMv);
  if (sorted[sorted.length - 1].voltageMv < LEAST_MILLIVOLTS) {
    throw error("the voltages look like volts; give millivolts, such as 500 for 0.5 V, or put (V) in a file's heading");
  }
  sorted.forEach((row, index) => {
    const { voltageMv, cellFailure } = row;
    if (voltageMv < 0 || voltageMv > MOST_MILLIVOLTS) {
      throw row.error(`voltageMv must be from 0 to ${MOST_MILLIVOLTS}, but is ${voltageMv}`);
    }
    if (!(cellFailure > 0 && cellFailure <= 1)) {
      throw row.error(`cellFailure must be above 0 and at most 1, but is ${cellFailure}; correct or drop this row`);
    }
    if (index === 0) return;
    const before = sorted[index - 1];
    if (before.voltageMv === voltageMv) throw row.error(`${voltageMv} mV is listed twice; keep one row`);
    if (cellFailure >= before.cellFailure) {
      throw row.error(
        `cellFailure must fall as the voltage rises, but is ${before.cellFailure} at ${before.voltageMv} mV and ` +
          `${cellFailure} at ${voltageMv} mV; make the table monotone`,
      );
    }
  });
  return sorted;
}

function tableCurve(rows: readonly TablePoint[]): VoltageCurve {
  const voltages = rows.map((row) => row.voltageMv);
  const rarities = rows.map((row) => -Math.log(row.cellFailure));
  return {
    failureAt: (voltageMv) => Math.min(1, Math.exp(-interpolate(voltages, rarities, voltageMv))),
    voltageAt: (cellFailure) => interpolate(rarities, voltages, -Math.log(cellFailure)),
    span: [voltages[0], voltages[voltages.length - 1]],
  };
}
