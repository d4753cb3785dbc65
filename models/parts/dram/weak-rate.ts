/** How many cells are weak: given outright, or from the cell's charge and its leakage. */
import { z } from 'zod';
import { tableFile, probability } from '../../../shared/campaign/fields.js';
import { readFailureCurve } from '../../../shared/campaign/table.js';
import { FRACTION, MILLISECONDS } from '../../../shared/campaign/units.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import type { Note, Point } from '../../../shared/model.js';
import { interpolate } from '../../../shared/numerics/interpolate.js';
import { normalCdf, normalQuantile } from '../../../shared/numerics/normal.js';

/** The lognormal law of leakage, in fA, through the two points that Wang 2017 prints. */
const LEAKAGE = { logMean: -1.78933, logSigma: 1.15478, knownFrom: 16, knownTo: 38.75 };
const MOST_POINTS = 10_000;
const ROUNDING = 1e-9;

const quantity = (description: string, unit: string): z.ZodNumber =>
  z.number().positive().max(1e9).meta({ description, unit });

const retentionSchema = z.strictObject({
  points: z
    .array(
      z.strictObject({
        retentionMs: quantity('A time without refresh.', 'ms'),
        failingFraction: probability().meta({ description: 'The share of cells that have lost their data by then.' }),
      }),
    )
    .max(MOST_POINTS)
    .optional()
    .meta({ description: 'The rows, in any order.' }),
  csv: tableFile()
    .optional()
    .meta({ description: 'In place of points: a CSV file with the columns retentionMs and failingFraction.' }),
});

const scalingSchema = z.strictObject({
  capacitanceScale: quantity('The storage capacitor over its unscaled size.', 'ratio').default(0.53),
  refreshMs: quantity('The refresh period.', 'ms').default(64),
  supplyVolts: quantity('The supply voltage.', 'V').default(1.5),
  senseVolts: quantity('The least swing that the amplifier reads.', 'V').default(0.1),
  bitlineFf: quantity("The bitline's capacitance.", 'fF').default(100),
  storageFf: quantity('The unscaled storage capacitor.', 'fF').default(32),
  retention: retentionSchema
    .optional()
    .meta({ description: 'Retention times measured on unscaled cells; default: a fitted lognormal leakage.' }),
});

export const weakRateFields = {
  weakRate: probability().optional().meta({ description: 'The share of cells that are weak.' }),
  scaling: scalingSchema.optional().meta({ description: 'In place of weakRate: the cell from which it follows.' }),
};

export const readErrorFields = {
  activation: probability().default(1).meta({ description: 'The chance that a weak cell is wrong in a read.' }),
  softErrorRate: probability().default(1e-12).meta({ description: 'The chance that any cell is wrong in a read.' }),
};

type Scaling = z.output<typeof scalingSchema>;
type Reader = Pick<Point, 'read' | 'reportReading'>;

export interface WeakRate {
  readonly rate: number;
  readonly assumptions: readonly Note[];
}

interface Row {
  readonly retentionMs: number;
  readonly failingFraction: number;
  error(message: string): InputError;
}

/** The chance of either of two independent events. */
export function either(first: number, second: number): number {
  return first + second * (1 - first);
}

export async function weakRateOf(
  { weakRate, scaling }: { weakRate?: number; scaling?: Scaling },
  fallback: number,
  point: Reader,
  path: CampaignPath,
): Promise<WeakRate> {
  const independent = 'Cells are weak independently of each other; real weak cells may cluster.';
  if (!scaling) {
    const assumed = weakRate === undefined ? [`The weak-cell rate of ${fallback} is illustrative; give your own.`] : [];
    return { rate: weakRate ?? fallback, assumptions: [independent, ...assumed] };
  }
  if (weakRate !== undefined) throw new InputError('scaling sets weakRate; remove one of them', [...path, 'weakRate']);
  const spare = spareCharge(scaling, scaling.capacitanceScale);
  if (spare <= 0) return { rate: 1, assumptions: ['The capacitor is too small to be read, so every cell is weak.'] };
  if (scaling.retention) {
    const tablePath = [...path, 'scaling', 'retention'];
    const rows = await rowsOf(scaling.retention, point, tablePath);
    const unscaledMs = (scaling.refreshMs * spareCharge(scaling, 1)) / spare;
    const sameLeakage = 'Scaled cells leak as the measured ones do, which are lognormal between rows of the table.';
    return { rate: fractionAt(rows, unscaledMs, tablePath), assumptions: [independent, sameLeakage] };
  }
  const leakage = (1000 * spare) / scaling.refreshMs;
  const isKnown = leakage >= LEAKAGE.knownFrom - ROUNDING && leakage <= LEAKAGE.knownTo + ROUNDING;
  const fitted =
    'Leakage is a lognormal fitted to two published points, at 16 and 38.75 fA' +
    (isKnown ? '.' : '; this cell lies outside them, so its rate is an extrapolation.');
  return {
    rate: normalCdf((LEAKAGE.logMean - Math.log(leakage)) / LEAKAGE.logSigma),
    assumptions: [independent, fitted],
  };
}

/** What a cell may lose and still be read, in fC. */
function spareCharge({ supplyVolts, senseVolts, bitlineFf, storageFf }: Scaling, scale: number): number {
  return (supplyVolts / 2 - senseVolts) * scale * storageFf - senseVolts * bitlineFf;
}

async function rowsOf(given: z.output<typeof retentionSchema>, point: Reader, path: CampaignPath): Promise<Row[]> {
  if (given.csv && given.points) throw new InputError('give either points or csv, not both', path);
  if (!given.csv) {
    const complaintAt = (index: number) => (message: string) => new InputError(message, [...path, 'points', index]);
    return (given.points ?? []).map((row, index) => ({ ...row, error: complaintAt(index) }));
  }
  const shape = {
    format: 'a table of failing cells by retention time',
    columns: {
      retentionMs: ['ms', 'retention', 'retention time', 'refresh interval', 'refresh period'],
      failingFraction: ['fraction', 'ber', 'bit error rate', 'failure probability', 'failing cells'],
    },
    units: { retentionMs: MILLISECONDS, failingFraction: FRACTION },
  };
  return (await readFailureCurve(point, given.csv, shape, 'failingFraction')).map((row) => ({
    retentionMs: row.number('retentionMs'),
    failingFraction: row.number('failingFraction'),
    error: (message) => row.error(message),
  }));
}

function fractionAt(given: readonly Row[], milliseconds: number, path: CampaignPath): number {
  if (given.length < 2 || given.length > MOST_POINTS) {
    throw new InputError(`give points or csv with 2 to ${MOST_POINTS} rows, not ${given.length}`, path);
  }
  const rows = given.toSorted((a, b) => a.retentionMs - b.retentionMs);
  for (const [index, { retentionMs, failingFraction, error }] of rows.entries()) {
    if (retentionMs <= 0) throw error(`retentionMs must be above 0, but is ${retentionMs}`);
    if (failingFraction <= 0 || failingFraction >= 1) {
      throw error(`failingFraction must lie strictly between 0 and 1, but is ${failingFraction}; drop the row`);
    }
    if (
      index > 0 &&
      (retentionMs === rows[index - 1].retentionMs || failingFraction < rows[index - 1].failingFraction)
    ) {
      throw error(`at ${retentionMs} ms the time repeats or the fraction falls; give cumulative fractions, one a time`);
    }
  }
  const [first, last] = [rows[0].retentionMs, rows[rows.length - 1].retentionMs];
  if (!(milliseconds >= first * (1 - ROUNDING) && milliseconds <= last * (1 + ROUNDING))) {
    throw new InputError(
      `this cell fails as an unscaled one does after ${Number(milliseconds.toPrecision(4))} ms, but the table ` +
        `covers only ${first} to ${last} ms; extend it`,
      path,
    );
  }
  const logTimes = rows.map((row) => Math.log(row.retentionMs));
  const deviations = rows.map((row) => normalQuantile(row.failingFraction));
  return normalCdf(interpolate(logTimes, deviations, Math.log(milliseconds)));
}
