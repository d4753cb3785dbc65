/** Fault modes and their field rates. */
import { positionsOf } from '../../../shared/model.js';
import type { FaultClass, FaultExtent } from './fault-classes.js';

/** The modes of the field studies. They number `Hardware.modes` only where `hasFieldStudyModes` is set. */
export const MODES = ['bit', 'word', 'column', 'row', 'bank', 'multiBank', 'multiRank'] as const;
export const Mode = positionsOf(MODES);

export type ModeRates = Partial<Record<(typeof MODES)[number], number>>;

/** FIT per device: faults in 1e9 device-hours. */
export interface RateTable {
  transient: ModeRates;
  permanent: ModeRates;
}

/** A kind is 2 x its mode, plus 1 when permanent. Each kind is one Poisson process in each device. */
export function modeOf(kind: number): number {
  return kind >> 1;
}

export function isPermanent(kind: number): boolean {
  return (kind & 1) === 1;
}

/** Sridharan and Liberty 2012, DDR2. */
const jaguar: RateTable = {
  transient: { bit: 14.2, word: 1.4, column: 1.4, row: 0.2, bank: 0.8, multiBank: 0.3, multiRank: 0.9 },
  permanent: { bit: 18.6, word: 0.3, column: 5.6, row: 8.2, bank: 10, multiBank: 1.4, multiRank: 2.8 },
};

/** Kim and Erez 2016, table 2, DDR3. */
const cielo: RateTable = {
  transient: { bit: 14.5, column: 1.6, row: 2.3, bank: 1.6, multiBank: 0.1, multiRank: 0.2 },
  permanent: { bit: 13, column: 1.9, row: 2.4, bank: 2.2, multiBank: 0.3, multiRank: 0.2 },
};

function scaledTo(total: number, rates: ModeRates): ModeRates {
  const before = Object.values(rates).reduce((sum, rate) => sum + rate, 0);
  return Object.fromEntries(Object.entries(rates).map(([mode, rate]) => [mode, (rate * total) / before]));
}

export const RATE_TABLES = {
  cielo,
  jaguar,
  'hopper-approx': { transient: scaledTo(10, cielo.transient), permanent: scaledTo(13, cielo.permanent) },
};

type WrittenRates = Partial<Record<keyof ModeRates, number | { faults: number; deviceHours: number }>>;

/** A study's table by its name, or one whose rates may be a fleet's own counts. */
export function rateTableOf(given: keyof typeof RATE_TABLES | Record<keyof RateTable, WrittenRates>): RateTable {
  if (typeof given === 'string') return RATE_TABLES[given];
  const inFit = (rates: WrittenRates): ModeRates =>
    Object.fromEntries(
      Object.entries(rates).map(([mode, rate]) => [
        mode,
        typeof rate === 'number' ? rate : (1e9 * rate.faults) / rate.deviceHours,
      ]),
    );
  return { transient: inFit(given.transient), permanent: inFit(given.permanent) };
}

export type Extents = 'full' | 'subarray';

/** The seven modes as fault classes, in the order of `MODES`. */
export function fieldStudyClasses(table: RateTable, extents: Extents): FaultClass[] {
  const isFull = extents === 'full';
  const wholeRows = { columns: 'all', pins: 'all', beats: 'all' } as const;
  const extentOf: Record<(typeof MODES)[number], FaultExtent> = {
    bit: {},
    word: { pins: 'all' },
    column: { pins: 'all', rows: isFull ? 'all' : 512 },
    row: wholeRows,
    bank: { ...wholeRows, rows: isFull ? 'all' : 'scattered' },
    multiBank: { ...wholeRows, rows: 'all', banks: isFull ? 'all' : 'two' },
    multiRank: { ...wholeRows, rows: 'all', banks: 'all', ranks: 'all' },
  };
  return MODES.map((name) => ({
    name,
    transient: table.transient[name] ?? 0,
    permanent: table.permanent[name] ?? 0,
    ...extentOf[name],
  }));
}
