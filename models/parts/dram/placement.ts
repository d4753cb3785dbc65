import { lowBits } from '../../../shared/numerics/bits.js';
import { pow } from '../../../shared/numerics/power.js';
import type { Random } from '../../../shared/random/random.js';
import type { Geometry } from './hardware.js';
import { isPermanent, Mode, modeOf } from './rates.js';
import type { Fault } from './region.js';

export type Extents = 'full' | 'subarray';

/** Under `subarray`: the rows of a column fault, and the range of log2 of the rows of a bank fault. */
const SUBARRAY_ROWS = 512;
const BANK_ROW_BITS = { least: 3, choices: 5 };

/** Gives a fault its region, at a uniform position. */
export class Placement {
  private readonly geometry: Geometry;
  private readonly subarray: boolean;

  constructor({ dimms, ranks, devices, width, banks, rows, columns }: Geometry, extents: Extents) {
    this.geometry = { dimms, ranks, devices, width, banks, rows, columns };
    this.subarray = extents === 'subarray';
  }

  /** `position` numbers the devices of a DIMM, rank by rank. */
  place(fault: Fault, kind: number, position: number, random: Random): void {
    const { ranks, devices, width, banks, rows, columns } = this.geometry;
    const mode = modeOf(kind);
    const rank = (position / devices) | 0;
    fault.mode = mode;
    fault.permanent = isPermanent(kind);
    fault.device = position - rank * devices;
    fault.rankMask = mode === Mode.multiRank ? lowBits(ranks) : 1 << rank;
    fault.pinMask = mode === Mode.bit ? 1 << random.below(width) : lowBits(width);

    if (mode <= Mode.bank) fault.bankMask = 1 << random.below(banks);
    else
      fault.bankMask = mode === Mode.multiBank && this.subarray && banks > 2 ? this.twoBanks(random) : lowBits(banks);

    fault.firstColumn = fixesColumn(mode) ? random.below(columns) : 0;
    fault.lastColumn = fixesColumn(mode) ? fault.firstColumn : columns - 1;

    if (fixesRow(mode)) {
      const row = random.below(rows);
      fault.setRows(row, row);
    } else if (this.subarray && mode === Mode.column) {
      const first = SUBARRAY_ROWS * Math.floor(random.below(rows) / SUBARRAY_ROWS);
      fault.setRows(first, Math.min(rows, first + SUBARRAY_ROWS) - 1);
    } else if (this.subarray && mode === Mode.bank) fault.listRows(this.scatteredRows(random));
    else fault.setRows(0, rows - 1);
  }

  /** The chance that two faults in one bank share a codeword: exact for `full`, and rough for `subarray`. */
  overlapChance(first: number, second: number, beats: number): number {
    const { rows, columns } = this.geometry;
    const rowChance = Math.min(1, (this.typicalRows(first) * this.typicalRows(second)) / rows);
    return rowChance * (fixesColumn(first) && fixesColumn(second) ? Math.min(1, beats / columns) : 1);
  }

  private typicalRows(mode: number): number {
    if (fixesRow(mode)) return 1;
    if (!this.subarray || mode > Mode.bank) return this.geometry.rows;
    return mode === Mode.column ? SUBARRAY_ROWS : pow(2, BANK_ROW_BITS.least + BANK_ROW_BITS.choices / 2);
  }

  private twoBanks(random: Random): number {
    const { banks } = this.geometry;
    const first = random.below(banks);
    return (1 << first) | (1 << ((first + 1 + random.below(banks - 1)) % banks));
  }

  private scatteredRows(random: Random): Int32Array {
    const { rows } = this.geometry;
    const list = new Int32Array(Math.min(rows, 1 << (BANK_ROW_BITS.least + random.below(BANK_ROW_BITS.choices))));
    for (let distinct = 0; distinct < list.length;) {
      for (let index = distinct; index < list.length; index++) list[index] = random.below(rows);
      list.sort();
      distinct = 1;
      for (let index = 1; index < list.length; index++)
        if (list[index] !== list[distinct - 1]) list[distinct++] = list[index];
    }
    return list;
  }
}

export function fixesBank(mode: number): boolean {
  return mode <= Mode.bank;
}

function fixesRow(mode: number): boolean {
  return mode <= Mode.word || mode === Mode.row;
}

function fixesColumn(mode: number): boolean {
  return mode <= Mode.column;
}
