import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import type { Geometry } from '../../../parts/dram/geometry.js';
import { Fault } from '../../../parts/dram/region.js';
import type { Repair } from '../../../parts/dram/repair/repair.js';

export const markSchema = z
  .strictObject({
    kind: z.literal('mark'),
    devices: whole(1, 8).default(1).meta({ description: 'The most marked devices in a rank.' }),
  })
  .meta({ description: 'After a corrected fault wider than a cell, its device is an erasure in the banks touched.' });

export function isOneCell(fault: Fault): boolean {
  return (
    fault.pins * fault.rowCount * fault.wordCount(1) * fault.bankCount === 1 &&
    (fault.rankMask & (fault.rankMask - 1)) === 0
  );
}

/** The whole of the banks that a fault touches, on its device. */
export function banksOf(fault: Fault, { rows, columns }: Geometry): Fault {
  const banks = Object.assign(new Fault(), fault, { isMasked: false, firstColumn: 0, lastColumn: columns - 1 });
  banks.setRows(0, rows - 1);
  return banks;
}

export class DeviceMarks implements Repair {
  private marks: Fault[] = [];

  constructor(
    private readonly mostDevices: number,
    private readonly geometry: Geometry,
    private readonly lockstep: number,
  ) {}

  tryRepair(fault: Fault): boolean {
    const isOwn = (mark: Fault): boolean => mark.device === fault.device && mark.dimm === fault.dimm;
    if (this.marks.some((mark) => isOwn(mark) && mark.contains(fault, 1))) return true;
    if (isOneCell(fault)) return false;
    const others = this.marks.filter((mark) => this.shareGroup(mark, fault) && !isOwn(mark));
    for (let ranks = fault.rankMask; ranks !== 0; ranks &= ranks - 1) {
      const inRank = others.filter((mark) => mark.rankMask & ranks & -ranks);
      if (new Set(inRank.map(({ dimm, device }) => `${dimm} ${device}`)).size >= this.mostDevices) return false;
    }
    this.marks.push(banksOf(fault, this.geometry));
    return true;
  }

  /** Undefined when there are none. */
  meeting(fault: Fault): readonly Fault[] | undefined {
    if (this.marks.length === 0) return undefined;
    return this.marks.filter((mark) => this.shareGroup(mark, fault) && mark.meets(fault, 1));
  }

  isMark(fault: Fault): boolean {
    return this.marks.includes(fault);
  }

  release(dimm: number): void {
    this.marks = this.marks.filter((mark) => mark.dimm !== dimm);
  }

  reset(): void {
    if (this.marks.length > 0) this.marks = [];
  }

  private shareGroup(first: Fault, second: Fault): boolean {
    return ((first.dimm / this.lockstep) | 0) === ((second.dimm / this.lockstep) | 0);
  }
}
