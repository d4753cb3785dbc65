/** Adaptive double device data correction (ADDDC), as Dell describes Intel's. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { lowestBit, popCount, setBits } from '../../../../shared/numerics/bits.js';
import type { Geometry } from '../../../parts/dram/geometry.js';
import { Fault, MASK_BANKS } from '../../../parts/dram/region.js';
import type { Repair } from '../../../parts/dram/repair/repair.js';
import { banksOf, isOneCell } from './marking.js';

export const spareSchema = z
  .strictObject({
    kind: z.literal('spare'),
    regions: whole(1, 64).default(2).meta({ description: "The most regions in a DIMM; each takes one fault's banks." }),
  })
  .meta({ description: 'Marks a device, and joins its banks to those of the next rank in lockstep, as in ADDDC.' });

export function checkSparing({ ranks, width, banks }: Geometry, path: CampaignPath): void {
  if (ranks % 2 !== 0) throw new InputError(`spare joins ranks in pairs, and ranks is ${ranks}; set ranks: 2`, path);
  if (width !== 4) throw new InputError(`spare needs x4 devices, and these are x${width}; use mark`, path);
  if (banks > MASK_BANKS) throw new InputError(`spare takes at most ${MASK_BANKS} banks; use mark`, path);
}

/** A region is kept as a fault over its banks in both ranks. Its `device` counts through the two, and is the marked one. */
export class DeviceSparing implements Repair {
  private regions: Fault[] = [];

  constructor(
    private readonly mostRegions: number,
    private readonly geometry: Geometry,
  ) {}

  tryRepair(fault: Fault): boolean {
    if (popCount(fault.rankMask) > 1) return false;
    const rank = lowestBit(fault.rankMask);
    const device = this.deviceInPair(fault, rank);
    const met = this.regionsMeeting(fault);
    if (met.some((region) => region.device !== device)) return false;
    const bankMask = met.reduce((rest, region) => rest & ~region.bankMask, fault.bankMask);
    if (bankMask === 0) return true;
    if (isOneCell(fault) || this.regions.filter(({ dimm }) => dimm === fault.dimm).length >= this.mostRegions)
      return false;
    this.regions.push(Object.assign(banksOf(fault, this.geometry), { rankMask: 3 << (rank & ~1), bankMask, device }));
    return true;
  }

  meets(fault: Fault): boolean {
    return this.regions.length > 0 && this.regionsMeeting(fault).length > 0;
  }

  regionsMeeting(fault: Fault): Fault[] {
    return this.regions.filter((region) => region.dimm === fault.dimm && region.meets(fault, 1));
  }

  /** What a fault spoils outside every region, rank by rank. */
  unsparedPartsOf(fault: Fault): Fault[] {
    const met = this.regionsMeeting(fault);
    return setBits(fault.rankMask).flatMap((rank) => {
      const inRank = met.filter(({ rankMask }) => (rankMask >>> rank) & 1);
      const bankMask = inRank.reduce((rest, region) => rest & ~region.bankMask, fault.bankMask);
      return bankMask === 0 ? [] : Object.assign(new Fault(), fault, { rankMask: 1 << rank, bankMask });
    });
  }

  /** What it spoils within a region, whose two ranks count as one of twice the devices. */
  inRegion(fault: Fault, { rankMask, bankMask: banks }: Fault): Fault[] {
    const bankMask = fault.bankMask & banks;
    return setBits(bankMask === 0 ? 0 : fault.rankMask & rankMask).map((rank) =>
      Object.assign(new Fault(), fault, { rankMask, bankMask, device: this.deviceInPair(fault, rank) }),
    );
  }

  release(dimm: number): void {
    this.regions = this.regions.filter((region) => region.dimm !== dimm);
  }

  reset(): void {
    if (this.regions.length > 0) this.regions = [];
  }

  private deviceInPair({ device }: Fault, rank: number): number {
    return (rank & 1) * this.geometry.devices + device;
  }
}
