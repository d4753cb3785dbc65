import type { CacheDesign } from './design.js';

/** What one scheme has lost on a die, and whether the die still works. Spares go first to the sets that lack ways. */
export class Losses {
  /** Where the die stopped working; Infinity while it works. */
  breakHazard = Infinity;
  breakCause = '';
  /** Units for which no spare is left. */
  switchedOff = 0;
  /** How many sets have lost 0, 1, 2... units, spares aside. */
  readonly setsByLost: Int32Array;
  private readonly lostInSet: Int32Array;
  private readonly tagsLostInSet: Uint16Array;
  /** Per bank, counting its bad spares: all lost units, and those that a set cannot do without. */
  private readonly lostInBank: Int32Array;
  private readonly neededInBank: Int32Array;
  private readonly slack: number;

  constructor(private readonly design: CacheDesign) {
    const { params, division, banks, needsTag } = design;
    this.setsByLost = new Int32Array(division.unitsPerSet + 1);
    this.lostInSet = new Int32Array(params.sets);
    this.tagsLostInSet = new Uint16Array(needsTag ? params.sets : 0);
    this.lostInBank = new Int32Array(banks);
    this.neededInBank = new Int32Array(banks);
    // Under spare lines units are only counted: the repair says when the die stops.
    this.slack = division.unitsPerSet - (design.lines ? 0 : division.neededUnits);
  }

  startDie(): void {
    this.breakHazard = Infinity;
    this.switchedOff = 0;
    for (const counts of [this.lostInSet, this.tagsLostInSet, this.lostInBank, this.neededInBank]) counts.fill(0);
    this.setsByLost.fill(0)[0] = this.lostInSet.length;
  }

  loseUnit(set: number, hazard: number): void {
    const lost = ++this.lostInSet[set];
    this.setsByLost[lost - 1]--;
    this.setsByLost[lost]++;
    const { banks, spareUnits } = this.design;
    const bank = banks === 1 ? 0 : set % banks;
    if (lost > this.slack && ++this.neededInBank[bank] > spareUnits && this.breakHazard === Infinity) {
      this.breakSet(set, this.design.division.unitsPerSet - lost, hazard);
    }
    this.loseCapacity(bank, hazard);
  }

  loseSpare(bank: number, hazard: number): void {
    if (++this.neededInBank[bank] > this.design.spareUnits) this.stop(hazard, `bank ${bank} loses a spare in use`);
    this.loseCapacity(bank, hazard);
  }

  loseTag(set: number, hazard: number): void {
    const { needsTag, params } = this.design;
    if (needsTag && ++this.tagsLostInSet[set] === params.ways) this.stop(hazard, `set ${set} loses its last tag`);
  }

  /** In place of `loseUnit`, for a scheme with no spares and no floor. */
  recount(lostIn: (set: number) => number): void {
    this.setsByLost.fill(0);
    this.switchedOff = 0;
    for (let set = 0; set < this.lostInSet.length; set++) {
      const lost = lostIn(set);
      this.setsByLost[lost]++;
      this.switchedOff += lost;
    }
  }

  breakSet(set: number, usableWays: number, hazard: number): void {
    this.stop(hazard, `set ${set} is left with ${usableWays} usable ways`);
  }

  stop(hazard: number, cause: string): void {
    if (this.breakHazard < Infinity) return;
    this.breakHazard = hazard;
    this.breakCause = cause;
  }

  private loseCapacity(bank: number, hazard: number): void {
    const { spareUnits, mostLostUnits } = this.design;
    if (++this.lostInBank[bank] > spareUnits && ++this.switchedOff > mostLostUnits) {
      this.stop(hazard, 'the capacity falls below minCapacity');
    }
  }
}
