import { binomialAtMost } from '../../../shared/numerics/discrete.js';
import { bisect } from '../../../shared/numerics/roots.js';
import type { CacheDesign } from './design.js';
import { EntryJudge } from './entry-judge.js';
import type { Faults } from './fault-filter.js';
import { CERTAIN_HAZARD, supplyHazard } from './metrics.js';
import { LossTracker, type Tracker } from './tracker.js';
import { WatchedUnits } from './watched-units.js';

/**
 * With so many hits per entry, one scan at the supply voltage counts the losses faster than a watch on every unit. With
 * fewer it would find little, and with more the watch may see everything lost early.
 */
const SCANNED_HITS = [1 / 16, 8];

/** The share of dies that break before the watch begins, and are run twice. */
const EARLY_SHARE = 0.02;

/** Whether a die works for as long as each set, taken alone, has enough usable ways. */
export function isJudgedBySet({ hasWays, lines, spareUnits, mostLostUnits, needsTag }: CacheDesign): boolean {
  return hasWays && !lines && spareUnits === 0 && mostLostUnits === Infinity && !needsTag;
}

/**
 * For the schemes that are judged set by set, with the answers of `UnitTracker`. It looks only at entries with enough
 * hits to be lost, and for a die's Vmin only at as many ways of a set as the set needs.
 */
export class WatchTracker extends LossTracker implements Tracker {
  readonly needsFaults = false;
  wakeHazard = 0;
  /** Where the last batch ended. */
  private hazard = 0;
  private readonly usualWakeHazard: number;
  private readonly judge: EntryJudge;
  private readonly needed: WatchedUnits | undefined;
  private readonly all: WatchedUnits | undefined;

  constructor(design: CacheDesign, faults: Faults, hasCensus: boolean, findsVmin: boolean) {
    super(design);
    const { neededUnits, unitsPerSet } = design.division;
    this.judge = new EntryJudge(design, faults);
    this.needed = design.canFail ? new WatchedUnits(design, this.judge, neededUnits) : undefined;
    this.usualWakeHazard = findsVmin && this.needed?.fewestHits === Infinity ? earlyBreakHazard(design) : 0;
    const { dieSigmaMv, entryBits } = design.params;
    const hitsPerEntry = supplyHazard(design, 0) * entryBits;
    const scans = dieSigmaMv === 0 && hitsPerEntry > SCANNED_HITS[0] && hitsPerEntry < SCANNED_HITS[1];
    this.all = hasCensus && !scans ? new WatchedUnits(design, this.judge, unitsPerSet) : undefined;
  }

  startDie(): void {
    this.startAwake();
    this.wakeHazard = this.usualWakeHazard;
  }

  startAwake(): void {
    this.wakeHazard = this.hazard = 0;
    this.losses.startDie();
    this.needed?.startDie();
    this.all?.startDie();
  }

  fewestHits(countsLosses: boolean): number {
    const { needed, all } = this;
    const toBreak = needed && this.breakHazard === Infinity ? needed.fewestHits : Infinity;
    return all && countsLosses ? Math.min(toBreak, all.fewestHits) : toBreak;
  }

  recount(): void {
    if (!this.all) this.losses.recount((set) => this.judge.lostUnitsIn(set));
  }

  takeBatch(until: number, countsLosses: boolean): void {
    const { needed, all, losses } = this;
    // The break comes first: the losses below know only the batch's last hazard.
    if (needed && losses.breakHazard === Infinity) {
      if (until > this.wakeHazard) {
        const brokenSets = needed.takeBatch();
        if (brokenSets.length > 0) this.findBreak(brokenSets, this.hazard, until);
      } else if (until === this.wakeHazard && !needed.catchUp()) losses.stop(until, 'it broke before the watch began');
    }
    this.hazard = until;
    if (!all || !countsLosses) return;
    const sets = all.takeBatch();
    for (let lost = 0; lost < sets.length; lost++) losses.loseUnit(sets[lost], until);
  }

  /** Finds the hit of the batch that first breaks one of these sets, by winding the die back and forth. */
  private findBreak(brokenSets: Int32Array, from: number, until: number): void {
    const { judge } = this;
    const { unitsPerSet, neededUnits } = this.design.division;
    const windTo = (hazard: number): number => judge.allHits.reduce((total, hits) => total + hits.windTo(hazard), 0);
    let suspects = [...new Set(brokenSets)];
    let working = { hazard: from, hits: judge.allHits.reduce((total, hits) => total + hits.start, 0) };
    let broken = { hazard: until, hits: windTo(until) };
    while (broken.hits - working.hits > 1) {
      const hazard = (working.hazard + broken.hazard) / 2;
      if (hazard === working.hazard || hazard === broken.hazard) break;
      const middle = { hazard, hits: windTo(hazard) };
      const found = suspects.filter((set) => judge.lostUnitsIn(set) > unitsPerSet - neededUnits);
      if (found.length === 0) working = middle;
      else [broken, suspects] = [middle, found];
    }
    windTo(broken.hazard);
    const hazard = Math.max(...judge.allHits.map((hits) => hits.lastHazard()));
    windTo(until);
    this.losses.breakSet(suspects[0], neededUnits - 1, hazard);
  }
}

function earlyBreakHazard(design: CacheDesign): number {
  const { neededUnits, unitsPerSet } = design.division;
  const brokenSets = (hazard: number): number =>
    design.params.sets * binomialAtMost(neededUnits - 1, unitsPerSet, Math.exp(design.logUsable(-Math.expm1(-hazard))));
  return bisect((hazard) => brokenSets(hazard) >= EARLY_SHARE, 0, CERTAIN_HAZARD);
}
