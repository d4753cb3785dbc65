import { bitsFor, lowestBit } from '../../../../shared/numerics/bits.js';
import type { Fault } from '../region.js';

export type AddressField = 'channel' | 'column' | 'bank' | 'dimm' | 'rank' | 'row' | 'device';

export interface LineAddressing {
  /** The fields of a line's address, low bits first, each with the number of values it takes. */
  readonly fields: readonly (readonly [AddressField, number])[];
  /** Columns of a device that one locked line stands for. */
  readonly lineColumns: number;
  /** With a `channel` field, `dimm` counts within the channel. */
  readonly channels: number;
}

/**
 * Which cache set a line falls in. Both hashes are linear over XOR, so each field's part is found on its own and the
 * address, which may pass 32 bits, is never formed.
 */
export class LineMap {
  readonly lineColumns: number;
  /** True when each device has lines of its own. */
  readonly perDevice: boolean;
  /** The part of each line of a row. */
  readonly columnParts: Int32Array;
  private readonly shifts = { channel: 0, column: 0, bank: 0, dimm: 0, rank: 0, row: 0, device: 0 };
  private readonly setBits: number;
  private readonly channels: number;

  constructor(
    { fields, lineColumns, channels }: LineAddressing,
    sets: number,
    private readonly hashed: boolean,
  ) {
    let shift = 0;
    for (const [field, values] of fields) {
      this.shifts[field] = shift;
      shift += bitsFor(values);
    }
    const sizes = new Map(fields);
    this.lineColumns = lineColumns;
    this.channels = channels;
    this.perDevice = sizes.has('device');
    this.setBits = bitsFor(sets);
    this.columnParts = new Int32Array(sizes.get('column') ?? 1).map((_, line) => this.part(line, this.shifts.column));
  }

  /** Visits each bank of a fault, with the part of all fields but the row and the column. */
  forEachBank(fault: Fault, visit: (part: number, rank: number, bank: number) => void): void {
    const { shifts, channels } = this;
    const { dimm, device } = fault;
    const module = this.part(dimm % channels, shifts.channel) ^ this.part((dimm / channels) | 0, shifts.dimm);
    const own = this.perDevice ? this.part(device, shifts.device) : 0;
    for (let ranks = fault.rankMask; ranks !== 0; ranks &= ranks - 1) {
      for (let banks = fault.bankMask; banks !== 0; banks &= banks - 1) {
        const [rank, bank] = [lowestBit(ranks), lowestBit(banks)];
        visit(module ^ own ^ this.part(rank, shifts.rank) ^ this.part(bank, shifts.bank), rank, bank);
      }
    }
  }

  rowPart(row: number): number {
    return this.part(row, this.shifts.row);
  }

  private part(value: number, shift: number): number {
    const bits = this.setBits;
    const mask = (1 << bits) - 1;
    if (!this.hashed) return shift < bits ? (value << shift) & mask : 0;
    let folded = 0;
    for (let rest = value; rest > 0; rest >>>= bits) folded ^= rest & mask;
    const turn = shift % bits;
    return ((folded << turn) | (folded >>> (bits - turn))) & mask;
  }
}
