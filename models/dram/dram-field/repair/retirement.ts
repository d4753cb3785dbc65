import { z } from 'zod';
import { byteSize } from '../../../../shared/campaign/fields.js';
import { bitsFor, lowestBit, popCount } from '../../../../shared/numerics/bits.js';
import { pow } from '../../../../shared/numerics/power.js';
import { FaultList } from '../../../parts/dram/fault-list.js';
import { dataPinsOf } from '../../../parts/dram/geometry.js';
import { MASK_BANKS, type Fault } from '../../../parts/dram/region.js';
import type { Repair, RepairHost } from '../../../parts/dram/repair/repair.js';

const PAGE_BYTES = 4096;

export const retireSchema = z
  .strictObject({
    kind: z.literal('retire'),
    unit: z
      .enum(['page', 'row'])
      .default('page')
      .meta({ description: 'What is taken out of use: 4 KiB pages, or whole rows of a rank.' }),
    budget: byteSize()
      .default(64 << 20)
      .meta({ description: 'The most memory that a node may retire.', unit: 'bytes' }),
  })
  .meta({ description: 'After a corrected error, retires all that the fault touches, if the budget has room.' });

/** Counts what a fault touches from its address fields, and lists nothing. */
export class Retirement implements Repair {
  retiredBytes = 0;
  private readonly retired = new FaultList();
  private readonly unitBytes: number;
  /** How many neighbouring columns, and banks, lie in one unit. */
  private readonly span: number;
  private readonly banksInUnit: number;

  constructor(
    private readonly settings: z.output<typeof retireSchema>,
    { devices, width, burst, columns, channels, dimms, banks }: RepairHost,
  ) {
    const lineBytes = (dataPinsOf(devices * width) * burst) / 8;
    const rowLines = Math.ceil(columns / burst);
    // A line's address has its channel lowest, then its column, then its bank, as under FreeFault.
    const pageBits = Math.max(0, bitsFor(Math.ceil(PAGE_BYTES / lineBytes)) - bitsFor(Math.min(channels, dimms)));
    const isPage = settings.unit === 'page';
    this.unitBytes = isPage ? PAGE_BYTES : rowLines * lineBytes;
    this.span = burst * pow(2, isPage ? Math.min(pageBits, bitsFor(rowLines)) : bitsFor(rowLines));
    this.banksInUnit = isPage ? Math.min(banks, MASK_BANKS, pow(2, Math.max(0, pageBits - bitsFor(rowLines)))) : 1;
  }

  tryRepair(fault: Fault): boolean {
    const { retired, span } = this;
    for (let index = 0; index < retired.count; index++)
      if (retired.faults[index].dimm === fault.dimm && retired.faults[index].contains(fault, span)) return true;
    const bytes = this.bytesOf(fault);
    if (this.retiredBytes + bytes > this.settings.budget) return false;
    this.retiredBytes += bytes;
    retired.add(fault);
    return true;
  }

  release(dimm: number): void {
    for (const fault of this.retired.toArray()) if (fault.dimm === dimm) this.retiredBytes -= this.bytesOf(fault);
    this.retired.removeWhere((fault) => fault.dimm === dimm);
  }

  reset(): void {
    this.retired.count = this.retiredBytes = 0;
  }

  private bytesOf(fault: Fault): number {
    let bankGroups = 0;
    for (let banks = fault.bankMask; banks !== 0; banks &= banks - 1)
      bankGroups |= 1 << (lowestBit(banks) / this.banksInUnit);
    const rows = popCount(fault.rankMask) * popCount(fault.highBankMask) * popCount(bankGroups) * fault.rowCount;
    return rows * fault.wordCount(this.span) * this.unitBytes;
  }
}
