/** Where faults meet, and how a planted fault is brought there. */
import { isPowerOfTwo, lowestBit, popCount } from '../../../../../shared/numerics/bits.js';
import type { Random } from '../../../../../shared/random/random.js';
import { ranksPerDimm } from '../../../../parts/dram/geometry.js';
import type { Hardware } from '../../../../parts/dram/hardware.js';
import { MASK_BANKS, Region, type Fault } from '../../../../parts/dram/region.js';
import type { Criterion } from './criterion.js';
import { Axis } from './footprint.js';

/**
 * A fault is moved along an axis of n addresses by drawing one address of the region R that it must meet, and laying it
 * over that address. Its own set S is then n |S and R| / (|S| |R|) times as likely as by chance, whatever its shape.
 */
export class Meeting {
  private readonly span: number;
  private readonly within: Criterion['meeting'];
  private readonly ranks: number;

  constructor(
    private readonly hardware: Hardware,
    { span, meeting }: Criterion,
  ) {
    this.span = span;
    this.within = meeting;
    this.ranks = ranksPerDimm(hardware.params);
  }

  meets(region: Region, fault: Fault): boolean {
    if (this.within === 'word') return region.meets(fault, this.span);
    if (this.within === 'rank') return true;
    return (region.bankMask & fault.bankMask) !== 0 && (region.highBankMask & fault.highBankMask) !== 0;
  }

  shared(region: Region, fault: Fault): Region {
    if (this.within === 'word') return region.intersection(fault, this.span);
    const banks = new Region();
    banks.bankMask = region.bankMask & fault.bankMask;
    banks.highBankMask = region.highBankMask & fault.highBankMask;
    return banks;
  }

  /** The rank in which a fault of this mode arises. */
  drawRank(region: Region, mode: number, axes: number, random: Random): number {
    if (this.ranks === 1) return 0;
    if ((axes & Axis.rank) === 0) return random.below(this.ranks);
    const rank = drawMember(region.rankMask, random);
    const { params, modes } = this.hardware;
    return modes[mode].ranks === 'all' ? rank - (rank % params.ranks) + random.below(params.ranks) : rank;
  }

  moveOnto(region: Region, fault: Fault, axes: number, random: Random): void {
    if (axes & Axis.bank) this.moveBanks(region, fault, random);
    if (axes & Axis.row) this.moveRows(fault, region.rowAt(random.below(region.rowCount)), random);
    if (axes & Axis.column) {
      const { span } = this;
      const start = span * region.wordAt(random.below(region.wordCount(span)), span);
      const free = fault.firstColumn ^ fault.lastColumn;
      fault.firstColumn = (start + random.below(this.wordColumns(region))) & ~free;
      fault.lastColumn = fault.firstColumn | free;
    }
  }

  /** Of a fault that was moved onto the region, and now has `shared` in common with it. */
  likelihoodRatio(region: Region, fault: Fault, shared: Region, axes: number): number {
    const { span } = this;
    const { banks, rows, columns } = this.hardware.params;
    let ratio = 1;
    if (axes & Axis.rank)
      ratio *= (popCount(region.rankMask) * popCount(fault.rankMask)) / (this.ranks * popCount(shared.rankMask));
    if (axes & Axis.bank) ratio *= (region.bankCount * fault.bankCount) / (banks * shared.bankCount);
    if (axes & Axis.row) ratio *= (region.rowCount * fault.rowCount) / (rows * shared.rowCount);
    if (axes & Axis.column) {
      const target = region.wordCount(span) * this.wordColumns(region);
      ratio *= (target * fault.wordCount(span)) / (columns * shared.wordCount(span));
    }
    return ratio;
  }

  /** The last word of a row may be short. */
  private wordColumns({ firstColumn }: Region): number {
    return Math.min(this.span, this.hardware.params.columns - firstColumn + (firstColumn % this.span));
  }

  private moveBanks(region: Region, fault: Fault, random: Random): void {
    const inMask = Math.min(MASK_BANKS, this.hardware.params.banks);
    const target = drawMember(region.bankMask, random);
    const own = drawMember(fault.bankMask, random);
    const other = lowestBit(fault.bankMask ^ (1 << own));
    fault.highBankMask = 1 << drawMember(region.highBankMask, random);
    fault.bankMask = 1 << target;
    if (other < 0) return;
    // Banks that differ in one address bit must still do so.
    fault.bankMask |= 1 << (isPowerOfTwo(inMask) ? other ^ own ^ target : (other - own + target + inMask) % inMask);
  }

  private moveRows(fault: Fault, row: number, random: Random): void {
    const { params, modes } = this.hardware;
    if (fault.rowList.length > 0) {
      const shift = row - fault.rowAt(random.below(fault.rowCount)) + params.rows;
      const { rowList } = fault;
      for (let index = 0; index < rowList.length; index++) rowList[index] = (rowList[index] + shift) % params.rows;
      fault.listRows(rowList.sort());
    } else if (fault.isMasked) {
      const free = fault.firstRow ^ fault.lastRow;
      fault.setRows(row & ~free, row | free);
    } else {
      const { block } = modes[fault.mode].rows;
      const first = row - (row % block);
      fault.setRows(first, Math.min(params.rows, first + block) - 1);
    }
  }
}

/** The number of one of the set bits. */
function drawMember(mask: number, random: Random): number {
  let rest = mask;
  if (rest & (rest - 1)) for (let skipped = random.below(popCount(mask)); skipped > 0; skipped--) rest &= rest - 1;
  return lowestBit(rest);
}
