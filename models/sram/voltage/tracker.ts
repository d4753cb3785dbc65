import { bitsFor } from '../../../shared/numerics/bits.js';
import type { Design } from './design.js';
import type { FaultStream } from './fault-stream.js';
import { Losses } from './losses.js';
import { Marks } from './marks.js';
import { SparePool } from './spare-pool.js';

export interface Streams {
  readonly data: FaultStream;
  readonly checks: FaultStream;
  readonly tags: FaultStream;
}

/** Follows one scheme through a die's faults: from cells to codewords, pieces, groups and units. */
export class Tracker {
  readonly losses: Losses;
  readonly spares: SparePool;
  private readonly faultsInSegment: Marks;
  private readonly badPieces: Marks;
  private readonly badPiecesInGroup: Marks;
  private readonly lostUnits: Marks;
  private readonly segmentShift: number;
  private readonly pieceShift: number;
  private readonly groupShift: number;
  private readonly unitShift: number;
  private readonly corrects: number;
  private readonly toleratedPieces: number;
  /** Counting those that hold no data. */
  private readonly placesPerSet: number;
  private nextData = 0;
  private nextCheck = 0;
  private nextTag = 0;

  constructor(
    readonly design: Design,
    readonly streams: Streams,
  ) {
    const { params, segment, division } = design;
    const cells = params.sets * params.ways * params.entryBits;
    this.losses = new Losses(design);
    this.spares = new SparePool(design);
    this.corrects = segment.corrects;
    this.toleratedPieces = division.badPieces;
    this.faultsInSegment = new Marks(segment.corrects > 0 ? cells / segment.dataBits : 0);
    this.badPieces = new Marks(division.badPieces > 0 ? cells / division.pieceBits / 8 : 0);
    this.badPiecesInGroup = new Marks(division.badPieces > 0 ? cells / division.groupBits : 0);
    this.lostUnits = new Marks(cells / division.unitBits / 8);
    this.segmentShift = bitsFor(segment.dataBits);
    this.pieceShift = bitsFor(division.pieceBits);
    this.groupShift = bitsFor(division.groupBits);
    this.unitShift = bitsFor(division.unitBits);
    this.placesPerSet = ((params.ways * params.entryBits) / division.unitBits) | 0;
  }

  startDie(): void {
    for (const marks of [this.faultsInSegment, this.badPieces, this.badPiecesInGroup, this.lostUnits]) marks.clear();
    this.losses.startDie();
  }

  startBatch(): void {
    this.nextData = this.nextCheck = this.nextTag = 0;
  }

  /** Takes in the faults of the current batch up to this hazard. */
  advance(until: number): void {
    const { tags } = this.streams;
    for (;;) {
      const tagHazard = tags.hazards[this.nextTag];
      const hazard = Math.min(tagHazard, this.spares.nextHazard);
      this.takeCells(Math.min(hazard, until));
      if (hazard > until) return;
      if (hazard === tagHazard) this.failTag(tags.cells[this.nextTag++], hazard);
      else this.losses.loseSpare(this.spares.fail(), hazard);
    }
  }

  private takeCells(until: number): void {
    const { hazards, cells } = this.streams.data;
    const { checks } = this.streams;
    let next = this.nextData;
    for (;;) {
      const checkHazard = checks.hazards[this.nextCheck];
      const pause = Math.min(checkHazard, until);
      for (; hazards[next] <= pause; next++) this.failCell(cells[next], hazards[next]);
      if (checkHazard > until) break;
      const segment = (checks.cells[this.nextCheck++] / this.design.segment.checkBits) | 0;
      this.failCell(segment << this.segmentShift, checkHazard);
    }
    this.nextData = next;
  }

  private failCell(cell: number, hazard: number): void {
    const { corrects, toleratedPieces } = this;
    if (corrects > 0 && this.faultsInSegment.increment(cell >> this.segmentShift) <= corrects) return;
    if (toleratedPieces > 0) {
      if (!this.badPieces.mark(cell >> this.pieceShift)) return;
      if (this.badPiecesInGroup.increment(cell >> this.groupShift) <= toleratedPieces) return;
    }
    this.failUnit(cell >> this.unitShift, hazard);
  }

  private failUnit(unit: number, hazard: number): void {
    if (!this.lostUnits.mark(unit)) return;
    const set = (unit / this.placesPerSet) | 0;
    if (unit - set * this.placesPerSet < this.design.division.unitsPerSet) this.losses.loseUnit(set, hazard);
  }

  private failTag(entry: number, hazard: number): void {
    const { ways, entryBits } = this.design.params;
    const last = ((entry + 1) * entryBits - 1) >> this.unitShift;
    for (let unit = (entry * entryBits) >> this.unitShift; unit <= last; unit++) this.failUnit(unit, hazard);
    this.losses.loseTag(Math.floor(entry / ways), hazard);
  }
}
