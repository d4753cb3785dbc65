import { InputError } from '../../../shared/errors.js';
import { isPowerOfTwo, lowBits } from '../../../shared/numerics/bits.js';
import type { Random } from '../../../shared/random/random.js';
import { drawFreeBits, hasFreeBits, meanAddresses, SCATTERED_BITS } from './address-set.js';
import type { FaultMode } from './fault-classes.js';
import type { Geometry } from './geometry.js';
import { isPermanent, modeOf } from './rates.js';
import { MASK_BANKS, type Fault } from './region.js';

/** The banks of a `pair` differ in this bit. */
const PAIRED_BANKS_APART = 8;

/** Gives a fault its region, at a uniform position. */
export class Placement {
  /** True when some mode leaves gaps in its rows or columns. Every size is then a power of two. */
  readonly hasMasks: boolean;
  private readonly geometry: Geometry;
  private readonly isMasked: readonly boolean[];
  /** Faults are reused, and so are their lists of scattered rows: a typed array is slow to allocate. */
  private readonly rowLists = new WeakMap<Fault, (Int32Array | undefined)[]>();

  constructor(
    { dimms, ranks, devices, width, banks, rows, columns, burst }: Geometry,
    readonly modes: readonly FaultMode[],
  ) {
    this.geometry = { dimms, ranks, devices, width, banks, rows, columns, burst };
    this.isMasked = modes.map((mode) => {
      const { accesses, beats } = mode;
      const isRun = (accesses.block === 1 && beats === 1) || (accesses.block === Infinity && beats === burst);
      return !isRun || hasFreeBits(accesses) || hasFreeBits(mode.rows);
    });
    this.hasMasks = this.isMasked.includes(true);
    this.check();
  }

  /** `position` numbers the devices of a DIMM, rank by rank. */
  place(fault: Fault, kind: number, position: number, random: Random): void {
    const { ranks, devices, width, rows, columns } = this.geometry;
    const mode = this.modes[(fault.mode = modeOf(kind))];
    const rank = (position / devices) | 0;
    fault.permanent = isPermanent(kind);
    fault.device = position - rank * devices;
    fault.rankMask = mode.ranks === 'all' ? lowBits(ranks) << (rank - (rank % ranks)) : 1 << rank;
    const pin = mode.pins < width ? random.below(width) : 0;
    const firstPin = mode.pins === 1 ? pin : pin - (pin % mode.pins);
    fault.setPins(firstPin, Math.min(mode.pins, width - firstPin));
    this.placeBanks(fault, mode, random);

    fault.isMasked = this.isMasked[fault.mode];
    if (fault.isMasked) this.placeMaskedColumns(fault, mode, random);
    else {
      const isOneColumn = mode.accesses.block === 1;
      fault.firstColumn = isOneColumn ? random.below(columns) : 0;
      fault.lastColumn = isOneColumn ? fault.firstColumn : columns - 1;
    }

    const { block, scattered } = mode.rows;
    if (scattered) fault.listRows(this.scatteredRows(fault, random));
    else if (block === Infinity) fault.setRows(0, rows - 1);
    else if (fault.isMasked) {
      const free = drawFreeBits(mode.rows, rows, random);
      const first = random.int32() & (rows - 1) & ~free;
      fault.setRows(first, first | free);
    } else {
      const row = random.below(rows);
      const first = block === 1 ? row : row - (row % block);
      fault.setRows(first, Math.min(rows, first + block) - 1);
    }
  }

  /** The share of a device's banks that a fault of this mode covers. */
  bankShare(mode: number): number {
    const { banks } = this.geometry;
    return Math.min(1, { one: 1, two: 2, pair: 2, all: banks }[this.modes[mode].banks] / banks);
  }

  /** The mean number of rows that it covers in each of those banks. */
  meanRows(mode: number): number {
    return meanAddresses(this.modes[mode].rows, this.geometry.rows);
  }

  /** The mean share of a row's words of `span` columns that it touches; an upper bound for a word of several accesses. */
  columnShare(mode: number, span: number): number {
    const { columns, burst } = this.geometry;
    const { accesses, beats } = this.modes[mode];
    if (accesses.block === Infinity && beats === burst) return 1;
    return Math.min(1, (meanAddresses(accesses, Math.ceil(columns / burst)) * Math.max(span, beats)) / columns);
  }

  /**
   * The chance that two faults in one bank share a word of `span` columns. It is exact when each covers one row or
   * all, and one column or all; otherwise an upper bound, or rough for scattered rows.
   */
  overlapChance(first: number, second: number, span: number): number {
    const { rows, columns } = this.geometry;
    const words = Math.max(1, columns / span);
    const rowChance = Math.min(1, (this.meanRows(first) * this.meanRows(second)) / rows);
    return rowChance * Math.min(1, this.columnShare(first, span) * this.columnShare(second, span) * words);
  }

  private placeBanks(fault: Fault, mode: FaultMode, random: Random): void {
    const { banks } = this.geometry;
    const inMask = Math.min(banks, MASK_BANKS);
    if (mode.banks === 'all' || (mode.banks !== 'one' && banks <= 2)) {
      fault.bankMask = lowBits(inMask);
      fault.highBankMask = lowBits(banks / inMask);
      return;
    }
    const bank = random.below(banks);
    const low = bank % MASK_BANKS;
    fault.bankMask = 1 << low;
    fault.highBankMask = 1 << (bank / MASK_BANKS);
    if (mode.banks === 'two') fault.bankMask |= 1 << ((low + 1 + random.below(inMask - 1)) % inMask);
    else if (mode.banks === 'pair') fault.bankMask |= 1 << (low ^ Math.min(PAIRED_BANKS_APART, banks >> 1));
  }

  private placeMaskedColumns(fault: Fault, { accesses, beats }: FaultMode, random: Random): void {
    const { columns, burst } = this.geometry;
    const free = (drawFreeBits(accesses, columns / burst, random) * burst) | (beats - 1);
    fault.firstColumn = random.int32() & (columns - 1) & ~free;
    fault.lastColumn = fault.firstColumn | free;
  }

  private scatteredRows(fault: Fault, random: Random): Int32Array {
    const { rows } = this.geometry;
    const choice = random.below(SCATTERED_BITS.choices);
    let lists = this.rowLists.get(fault);
    if (!lists) this.rowLists.set(fault, (lists = []));
    const list = (lists[choice] ??= new Int32Array(Math.min(rows, 1 << (SCATTERED_BITS.least + choice))));
    for (let distinct = 0; distinct < list.length;) {
      for (let index = distinct; index < list.length; index++) list[index] = random.below(rows);
      list.sort();
      distinct = 1;
      for (let index = 1; index < list.length; index++)
        if (list[index] !== list[distinct - 1]) list[distinct++] = list[index];
    }
    return list;
  }

  private check(): void {
    const { geometry, modes } = this;
    const refuse = (key: string, message: string): never => {
      throw new InputError(message, ['params', key]);
    };
    if (geometry.banks > MASK_BANKS && geometry.banks % MASK_BANKS !== 0)
      refuse('banks', `past ${MASK_BANKS} it must be a multiple of ${MASK_BANKS}, but is ${geometry.banks}`);
    if (modes.some(({ banks }) => banks === 'pair') && !isPowerOfTwo(geometry.banks))
      refuse('banks', `must be a power of two for a fault class with banks: pair, but is ${geometry.banks}`);
    const scattered = modes.find(({ accesses }) => accesses.scattered);
    if (scattered) refuse('rates', `class ${scattered.name}: only rows can be scattered; use columns: pair`);
    if (!this.hasMasks) return;
    const reason = `since class ${modes[this.isMasked.indexOf(true)].name} is placed by address bits`;
    for (const key of ['rows', 'columns', 'burst'] as const)
      if (!isPowerOfTwo(geometry[key])) refuse(key, `must be a power of two, ${reason}, but is ${geometry[key]}`);
    if (geometry.columns < geometry.burst) refuse('columns', `must be at least the burst of ${geometry.burst}`);
    for (const { name, rows, accesses, beats } of modes) {
      const odd = [rows.block, accesses.block, beats].find((size) => size < Infinity && !isPowerOfTwo(size));
      if (odd) refuse('rates', `class ${name}: the block of ${odd} must be a power of two, ${reason}`);
    }
  }
}
