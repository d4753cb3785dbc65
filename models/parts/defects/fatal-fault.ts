/**
 * Rare losses, by adding faults to a chip until it dies and scoring the chance of that many. That score is very skewed: a
 * rare early death can outweigh all the others. So chips are stratified by the quantile of their number of faults, which
 * keeps every score within a small factor of the next and gives a death that was never seen its allowance.
 */
import type { Stratum } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { seededRandom } from '../../../shared/random/keys.js';
import type { Random } from '../../../shared/random/random.js';
import type { CountLaw } from './count-law.js';
import { countCutoff } from './survival.js';

/** Adding faults stops where so many are this unlikely. */
const NEGLIGIBLE = 1e-24;
const MOST_ADDED_FAULTS = 100_000;
/** Each stratum is this many times rarer than the one before. */
const THINNING = 16;
/** The last stratum loses at least about this share of its chips. */
const LEAST_LAST_LOSS = 1 / 64;
const PILOT_TRIALS = 64;

export interface DyingChip {
  /** The chance of at least 1, 2, 3, ... faults. */
  readonly atLeast: Float64Array;
  /** A number of faults that no chip can die of. */
  harmlessFaults(): number;
  reset(): void;
  /** True when the fault kills the chip. */
  addFault(random: Random): boolean;
}

/** The chips whose count of faults is exceeded with a chance between `tail` and `tail + weight`. */
export interface CountStratum extends Stratum {
  readonly tail: number;
}

/** For `DyingChip.atLeast`. Undefined where the list would be too long to be worth it. */
export function chancesOfAtLeast(law: CountLaw): Float64Array | undefined {
  const most = countCutoff(law, NEGLIGIBLE, MOST_ADDED_FAULTS);
  return most < MOST_ADDED_FAULTS ? Float64Array.from({ length: most }, (_, count) => law.above(count)) : undefined;
}

/** One trial: the chance that a chip of this stratum, whose faults would come in this order, is lost. */
export function lossWithin(
  { tail, weight }: Pick<CountStratum, 'tail' | 'weight'>,
  chip: DyingChip,
  random: Random,
): number {
  const { atLeast } = chip;
  chip.reset();
  for (let fault = 0; fault < atLeast.length && atLeast[fault] > tail; fault++)
    if (chip.addFault(random)) return Math.min(1, (atLeast[fault] - tail) / weight);
  return 0;
}

/** As many as the rarest loss needs, judged by a fixed pilot. `chips` has a gap for each scheme that needs none. */
export function countStrata(chips: readonly (DyingChip | undefined)[], blockTrials: number): CountStratum[] {
  const pilot = (chip: DyingChip): number => {
    const random = seededRandom('pilot');
    return sum(range(PILOT_TRIALS).map(() => lossWithin({ tail: 0, weight: 1 }, chip, random))) / PILOT_TRIALS;
  };
  const rarest = Math.min(...chips.map((chip) => (chip && pilot(chip)) || 1));
  if (rarest >= LEAST_LAST_LOSS) return [{ name: 'chips', tail: 0, weight: 1, blockTrials }];
  const mostLoss = chips.map((chip) => chip && (chip.atLeast.at(chip.harmlessFaults()) ?? 0));
  const cuts = [1, Math.min(1 / THINNING, Math.max(...mostLoss.map((loss) => loss ?? 0)))];
  while (cuts[cuts.length - 1] * LEAST_LAST_LOSS > rarest) cuts.push(cuts[cuts.length - 1] / THINNING);
  return cuts.map((cut, index) => {
    const tail = cuts.at(index + 1) ?? 0;
    const name = index === 0 ? 'chips' : `the ${cut.toPrecision(2)} of chips with most faults`;
    return { name, tail, weight: cut - tail, blockTrials, isCertain: (scheme) => (mostLoss[scheme] ?? 1) <= tail };
  });
}
