import { bisect } from '../../../shared/numerics/roots.js';
import type { Random } from '../../../shared/random/random.js';
import type { CacheDesign } from './design.js';
import { CERTAIN_HAZARD } from './metrics.js';

/**
 * A die's spares in the order in which they fail. Each has one draw, keyed by its bank and number, that is turned into
 * a hazard through the scheme's own law, so a scheme with more spares or a stronger code has the same weak spares.
 */
export class SparePool {
  nextHazard = Infinity;
  /** The weakest is last. */
  private waiting: { bank: number; strength: number }[] = [];

  constructor(private readonly design: CacheDesign) {}

  startDie(random: Random, trial: number): void {
    const { banks, spareUnits } = this.design;
    if (spareUnits === 0) return;
    this.waiting = [];
    for (let bank = 0; bank < banks; bank++) {
      random.rekey(trial, bank);
      for (let spare = 0; spare < spareUnits; spare++) this.waiting.push({ bank, strength: random.exponential() });
    }
    this.waiting.sort((a, b) => b.strength - a.strength);
    this.findNext();
  }

  /** Fails the next spare, and returns its bank. */
  fail(): number {
    const [{ bank }] = this.waiting.splice(-1);
    this.findNext();
    return bank;
  }

  private findNext(): void {
    const weakest = this.waiting.at(-1);
    this.nextHazard = weakest
      ? bisect((hazard) => -this.design.logUsable(-Math.expm1(-hazard)) >= weakest.strength, 0, CERTAIN_HAZARD)
      : Infinity;
  }
}
