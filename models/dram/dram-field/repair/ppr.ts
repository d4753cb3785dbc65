import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { lowestBit, popCount } from '../../../../shared/numerics/bits.js';
import { FaultList } from '../../../parts/dram/fault-list.js';
import { MASK_BANKS, type Fault } from '../../../parts/dram/region.js';
import type { Repair } from '../../../parts/dram/repair/repair.js';

export const pprSchema = z
  .strictObject({
    kind: z.literal('ppr'),
    groups: whole(1, 1024)
      .default(4)
      .meta({ description: 'Bank groups, with one spare row each. 8 under a ddr5-* preset; for LPDDR4, the banks.' }),
    scope: z
      .enum(['rank', 'device'])
      .default('rank')
      .meta({ description: 'Whether a repair spends the spare of every device in the rank.' }),
  })
  .meta({ description: 'Post-package repair: a spare row takes the place of one faulty row.' });

export class PostPackageRepair implements Repair {
  /** The fault that took each spare in use. */
  private readonly holders = new FaultList();

  constructor(private readonly settings: z.output<typeof pprSchema>) {}

  tryRepair(fault: Fault): boolean {
    if (fault.rowCount > 1 || fault.bankCount > 1 || popCount(fault.rankMask) > 1) return false;
    for (let index = 0; index < this.holders.count; index++) {
      const holder = this.holders.faults[index];
      if (this.shareSpare(holder, fault)) return bankOf(holder) === bankOf(fault) && holder.firstRow === fault.firstRow;
    }
    this.holders.add(fault);
    return true;
  }

  release(dimm: number): void {
    this.holders.removeWhere((holder) => holder.dimm === dimm);
  }

  reset(): void {
    this.holders.count = 0;
  }

  private shareSpare(first: Fault, second: Fault): boolean {
    const { groups, scope } = this.settings;
    return (
      first.dimm === second.dimm &&
      first.rankMask === second.rankMask &&
      (scope === 'rank' || first.device === second.device) &&
      (bankOf(first) - bankOf(second)) % groups === 0
    );
  }
}

/** Of a fault in one bank. */
function bankOf({ bankMask, highBankMask }: Fault): number {
  return lowestBit(highBankMask) * MASK_BANKS + lowestBit(bankMask);
}
