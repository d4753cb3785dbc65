import { bitsFor } from '../../../shared/numerics/bits.js';
import { pow } from '../../../shared/numerics/power.js';
import { Batch } from './batch.js';
import type { Design } from './design.js';
import { placeFaults, type FaultStream } from './fault-stream.js';
import { LineRepair } from './lines/repair.js';
import { Losses } from './losses.js';
import { Sieve } from './sieve.js';
import { SparePool } from './spare-pool.js';

export interface Faults {
  readonly data: FaultStream;
  /** A run is the check cells of one codeword. */
  readonly checks: FaultStream | undefined;
  /** These list entries, not cells. */
  readonly tags: Batch;
}

/** Follows one scheme through a die's faults: from cells to codewords, pieces, groups and units. */
export class Tracker {
  readonly losses: Losses;
  readonly spares: SparePool;
  private readonly repair: LineRepair | undefined;
  private readonly sieves: Sieve[];
  /** The faults of the current batch that cost a unit, or under spare lines a codeword. */
  private readonly fatal = new Batch();
  private readonly placed = new Batch();
  /** The bins for `placeFaults`; 0 where the scheme looks no closer than whole runs. */
  private readonly fineBins: number;
  /** Kept only where a unit can be lost twice: to its data and its tag, or to two codewords. */
  private readonly isLost: Uint8Array;
  private readonly unitShift: number;
  /** Counting those that hold no data. */
  private readonly placesPerSet: number;
  private nextFatal = 0;
  private nextTag = 0;

  constructor(
    readonly design: Design,
    private readonly faults: Faults,
  ) {
    const { params, segment, division, lines } = design;
    const { pieceBits, groupBits, badPieces, unitBits } = division;
    const cells = params.sets * params.ways * params.entryBits;
    this.losses = new Losses(design);
    this.spares = new SparePool(design);
    this.repair = lines && new LineRepair(design, lines, this.losses);
    const finest = faults.checks || lines ? segment.dataBits : pieceBits;
    const isFine = finest < pow(2, faults.data.runShift);
    this.fineBins = !isFine ? 0 : faults.checks ? 1 : finest;
    const firstIn = (binCells: number): Sieve[] =>
      !faults.checks && binCells === this.fineBins ? [] : [new Sieve(cells, binCells, 'first')];
    this.sieves = [
      ...(segment.corrects > 0 ? [new Sieve(cells, segment.dataBits, { after: segment.corrects })] : []),
      ...(badPieces > 0 ? [...firstIn(pieceBits), new Sieve(cells, groupBits, { after: badPieces })] : []),
      ...firstIn(lines ? segment.dataBits : unitBits),
    ];
    this.isLost = new Uint8Array(params.tagBits > 0 || lines ? cells / unitBits : 0);
    this.unitShift = bitsFor(unitBits);
    this.placesPerSet = ((params.ways * params.entryBits) / unitBits) | 0;
  }

  startDie(): void {
    for (const sieve of this.sieves) sieve.clear();
    this.isLost.fill(0);
    this.losses.startDie();
    this.repair?.startDie();
  }

  startBatch(): void {
    const { data, checks } = this.faults;
    const { fatal } = this;
    let from = data.batch;
    if (this.fineBins > 0) placeFaults(data, this.fineBins, (from = checks ? this.placed : fatal));
    if (checks) fatal.mergeChecks(from, checks.batch, checks.runShift, this.design.segment.dataBits);
    this.sieves.forEach((sieve, stage) => sieve.sift(stage === 0 && !checks ? from : fatal, fatal));
    this.nextFatal = this.nextTag = 0;
  }

  /** Takes in the faults of the current batch up to this hazard. */
  advance(until: number): void {
    const { tags } = this.faults;
    const { hazards, cells, count } = this.fatal;
    for (;;) {
      const tagHazard = tags.hazardAt(this.nextTag);
      const hazard = Math.min(tagHazard, this.spares.nextHazard);
      const pause = Math.min(hazard, until);
      let next = this.nextFatal;
      for (; next < count && hazards[next] <= pause; next++) {
        this.failUnit(cells[next] >> this.unitShift, hazards[next]);
        this.repair?.failCodeword(cells[next], hazards[next]);
      }
      this.nextFatal = next;
      if (hazard > until) return;
      if (hazard === tagHazard) this.failTag(tags.cells[this.nextTag++], hazard);
      else this.losses.loseSpare(this.spares.fail(), hazard);
    }
  }

  private failUnit(unit: number, hazard: number): void {
    if (this.isLost.length > 0) {
      if (this.isLost[unit]) return;
      this.isLost[unit] = 1;
    }
    const set = (unit / this.placesPerSet) | 0;
    if (unit - set * this.placesPerSet < this.design.division.unitsPerSet) this.losses.loseUnit(set, hazard);
  }

  private failTag(entry: number, hazard: number): void {
    const { ways, entryBits } = this.design.params;
    const last = ((entry + 1) * entryBits - 1) >> this.unitShift;
    for (let unit = (entry * entryBits) >> this.unitShift; unit <= last; unit++) this.failUnit(unit, hazard);
    this.repair?.failTag(entry, hazard);
    this.losses.loseTag(Math.floor(entry / ways), hazard);
  }
}
