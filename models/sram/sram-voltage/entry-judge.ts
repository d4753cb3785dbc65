import { bitsFor, popCount } from '../../../shared/numerics/bits.js';
import type { CacheDesign } from './design.js';
import type { Faults } from './fault-filter.js';
import type { Hits } from './hits.js';

/** More than any count can reach within one entry. */
const COUNT_STEP = 2 ** 17;
const LAST_ZERO = 2 ** 30 - COUNT_STEP;

/** Says whether one scheme has lost an entry to its hits so far. */
export class EntryJudge {
  readonly allHits: readonly Hits[];
  /** A unit is one entry, or a pair of them. */
  readonly unitEntries: number;
  /** The entries of a set that hold data: its first ones. */
  readonly dataEntries: number;
  private readonly ways: number;
  private readonly data: Hits;
  private readonly checks: Hits | undefined;
  private readonly tags: Hits | undefined;
  /** An entry with fewer hits on its data and check cells is usable wherever they fall. */
  readonly fewestHits: number;
  private readonly corrects: number;
  private readonly badPieces: number;
  private readonly checkBits: number;
  private readonly codewordShift: number;
  private readonly pieceShift: number;
  private readonly groupShift: number;
  /** Counts for the entry in hand. All that are below `zero` stand for 0, so none needs clearing. */
  private readonly inCell: Int32Array;
  private readonly inCodeword: Int32Array;
  private readonly inPiece: Int32Array;
  private readonly inGroup: Int32Array;
  private zero = 0;
  private readonly suspects: Int32Array;

  constructor({ params, segment, division }: CacheDesign, { data, checks, tags }: Faults) {
    const { entryBits } = params;
    this.data = data.hits;
    this.checks = checks?.hits;
    this.tags = tags?.hits;
    this.allHits = [data, checks, tags].flatMap((stream) => stream?.hits ?? []);
    this.unitEntries = (division.unitBits / entryBits) | 0;
    this.dataEntries = (division.unitsPerSet * this.unitEntries) | 0;
    this.ways = params.ways;
    this.suspects = new Int32Array(params.ways);
    this.corrects = segment.corrects;
    this.checkBits = segment.checkBits;
    this.badPieces = division.badPieces;
    this.fewestHits = (segment.corrects + 1) * (division.badPieces + 1);
    this.codewordShift = bitsFor(segment.dataBits);
    this.pieceShift = bitsFor(division.pieceBits);
    this.groupShift = bitsFor(division.groupBits);
    this.inCell = new Int32Array(entryBits + (checks?.hits.cellsPerEntry ?? 0));
    this.inCodeword = new Int32Array(entryBits >> this.codewordShift);
    this.inPiece = new Int32Array(entryBits >> this.pieceShift);
    this.inGroup = new Int32Array(entryBits >> this.groupShift);
  }

  /** Keeps those of the first `count` entries that have enough hits to be lost, and returns their number. */
  keepSuspects(entries: Int32Array, count: number): number {
    let kept = 0;
    for (let index = 0; index < count; index++) {
      const entry = entries[index];
      entries[kept] = entry;
      kept = (kept + this.isSuspect(entry)) | 0;
    }
    return kept;
  }

  lostUnitsIn(set: number): number {
    const { unitEntries, dataEntries, suspects } = this;
    let count = 0;
    for (let entry = set * this.ways, end = entry + dataEntries; entry < end; entry++) {
      suspects[count] = entry;
      count = (count + this.isSuspect(entry)) | 0;
    }
    if (this.fewestHits === 1 && unitEntries === 1) return count;
    let lost = 0;
    for (let index = 0, lastLost = -1; index < count; index++) {
      const unit = suspects[index] & -unitEntries;
      if (unit === lastLost || !this.isSuspectLost(suspects[index])) continue;
      lastLost = unit;
      lost++;
    }
    return lost;
  }

  isUnitLost(firstEntry: number): boolean {
    return this.isLost(firstEntry) || (this.unitEntries > 1 && this.isLost(firstEntry + 1));
  }

  /** For an entry that is known to have enough hits. */
  isSuspectLost(entry: number): boolean {
    const { checks, tags } = this;
    if (this.fewestHits === 1 || (tags !== undefined && tags.inEntry[entry] > 0)) return true;
    return (checks === undefined || this.mayOverloadCodeword(entry, checks)) && this.isLostToCells(entry);
  }

  private isLost(entry: number): boolean {
    return this.isSuspect(entry) === 1 && this.isSuspectLost(entry);
  }

  /** 1 if an entry has enough hits to be lost, and else 0. That is a coin toss to the processor, so no branch hangs on it. */
  private isSuspect(entry: number): number {
    const { data, checks, tags } = this;
    let signs = (this.fewestHits - 1 - data.inEntry[entry]) | 0;
    if (checks !== undefined) signs = (signs - checks.inEntry[entry]) | 0;
    if (tags !== undefined) signs |= 0 - tags.inEntry[entry];
    return signs >>> 31;
  }

  /** A quick test, in registers: whether enough hits fall on a codeword that was hit before. Past 32, codewords share bits. */
  private mayOverloadCodeword(entry: number, checks: Hits): boolean {
    const { data, codewordShift } = this;
    let hits = data.inEntry[entry];
    let codewords = 0;
    for (let rank = 0, key = data.keyOf(entry); rank < hits; rank++)
      codewords |= 1 << (data.cellOf(key, rank) >> codewordShift);
    for (let rank = checks.inEntry[entry] - 1; rank >= 0; rank--, hits++) {
      codewords |= 1 << (checks.cellOf(checks.keyOf(entry), rank) / this.checkBits);
    }
    return hits - popCount(codewords) >= this.corrects;
  }

  private isLostToCells(entry: number): boolean {
    const { data, checks } = this;
    this.startEntry();
    const dataKey = data.keyOf(entry);
    for (let rank = data.inEntry[entry] - 1; rank >= 0; rank--) {
      const cell = data.cellOf(dataKey, rank);
      if (this.isFatal(cell, cell >> this.codewordShift)) return true;
    }
    if (checks === undefined) return false;
    for (let rank = checks.inEntry[entry] - 1; rank >= 0; rank--) {
      const cell = checks.cellOf(checks.keyOf(entry), rank);
      if (this.isFatal(data.cellsPerEntry + cell, (cell / this.checkBits) | 0)) return true;
    }
    return false;
  }

  private startEntry(): void {
    this.zero += COUNT_STEP;
    if (this.zero < LAST_ZERO) return;
    this.zero = 0;
    for (const counts of [this.inCell, this.inCodeword, this.inPiece, this.inGroup]) counts.fill(0);
  }

  /** Takes in one hit: from cells to codewords, pieces and groups. */
  private isFatal(cell: number, codeword: number): boolean {
    if (this.count(this.inCell, cell) > 1 || this.count(this.inCodeword, codeword) <= this.corrects) return false;
    if (this.badPieces === 0) return true;
    const firstCell = codeword << this.codewordShift;
    if (this.count(this.inPiece, firstCell >> this.pieceShift) > 1) return false;
    return this.count(this.inGroup, firstCell >> this.groupShift) > this.badPieces;
  }

  private count(counts: Int32Array, index: number): number {
    const { zero } = this;
    return (counts[index] = Math.max(counts[index], zero) + 1) - zero;
  }
}
