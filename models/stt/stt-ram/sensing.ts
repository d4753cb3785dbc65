/** The chance of misreading a cell, against the read current. */
import { readFailureCurve } from '../../../shared/campaign/table.js';
import { FRACTION } from '../../../shared/campaign/units.js';
import { InputError } from '../../../shared/errors.js';
import type { Point } from '../../../shared/model.js';
import { interpolate } from '../../../shared/numerics/interpolate.js';
import { cellOf, surrogateSenseError } from '../../parts/stt/cell.js';
import { MOST_SENSE_POINTS, type Params, type SenseTable } from './schema.js';

const PATH = ['params', 'senseError'];

export interface Sensing {
  errorAt(current: number): number;
  /** The currents for which it is known. */
  readonly span: readonly [number, number];
}

interface Row {
  readonly readCurrent: number;
  readonly senseError: number;
  error(message: string): InputError;
}

export async function loadSensing(params: Params, point: Pick<Point, 'read' | 'reportReading'>): Promise<Sensing> {
  const { senseError: given, resistanceSigma, senseOffsetMv } = params;
  if (typeof given === 'object') return fromRows(await rowsOf(given, point));
  const cell = cellOf(params.cell);
  return {
    errorAt: (current) => given ?? surrogateSenseError(cell, current, resistanceSigma, senseOffsetMv),
    span: [0, 1],
  };
}

async function rowsOf({ points, csv }: SenseTable, point: Pick<Point, 'read' | 'reportReading'>): Promise<Row[]> {
  if (points && !csv) {
    return points.map((row, index) => ({
      ...row,
      error: (message) => new InputError(message, [...PATH, 'points', index]),
    }));
  }
  if (!csv || points) throw new InputError('a sensing table needs either points or csv, not both', PATH);
  const shape = {
    format: 'a table of sense errors by read current',
    columns: { readCurrent: ['i', 'current'], senseError: ['fs', 'ber', 'bit error rate', 'sense error rate'] },
    units: { readCurrent: { 'I/Ic0': 1, Ic0: 1, fraction: 1, '%': 0.01 }, senseError: FRACTION },
  };
  const table = await readFailureCurve(point, csv, shape, 'senseError');
  return table.map((row) => ({
    readCurrent: row.number('readCurrent'),
    senseError: row.number('senseError'),
    error: (message) => row.error(message),
  }));
}

function fromRows(unsorted: readonly Row[]): Sensing {
  if (unsorted.length < 2 || unsorted.length > MOST_SENSE_POINTS) {
    throw new InputError(`a sensing table needs from 2 to ${MOST_SENSE_POINTS} rows, but has ${unsorted.length}`, PATH);
  }
  const rows = unsorted.toSorted((a, b) => a.readCurrent - b.readCurrent);
  rows.forEach((row, index) => {
    const { readCurrent, senseError } = row;
    if (readCurrent < 0 || readCurrent > 1) {
      throw row.error(`readCurrent is a share of the critical current, from 0 to 1, but is ${readCurrent}`);
    }
    if (!(senseError > 0 && senseError <= 0.5)) {
      throw row.error(`senseError must be above 0 and at most 0.5, but is ${senseError}`);
    }
    if (index === 0) return;
    if (rows[index - 1].readCurrent === readCurrent) throw row.error(`${readCurrent} is listed twice; keep one row`);
    if (senseError > rows[index - 1].senseError) {
      throw row.error(`senseError must not rise with the current, but does at ${readCurrent}; make the table monotone`);
    }
  });
  const currents = rows.map((row) => row.readCurrent);
  const logs = rows.map((row) => Math.log(row.senseError));
  return {
    errorAt: (current) => Math.exp(interpolate(currents, logs, current)),
    span: [currents[0], currents[currents.length - 1]],
  };
}
