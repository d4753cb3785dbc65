/** Two ways to draw a first failure, which agree in distribution. */
import type { Random } from '../../../../shared/random/random.js';
import { SparseWord } from '../../../parts/codes/sparse-word.js';
import { drawFlips } from '../../../parts/dram/bit-upsets.js';
import type { LifeLaw, Population } from './law.js';

export interface Failure {
  readonly hours: number;
  /** In critical words, the fatal one included. Inversion gives rate times time, which has the same mean (Wald). */
  readonly upsets: number;
  readonly population: Population;
  /** The wrong bits of the failed word; valid until the next draw. */
  readonly errors: SparseWord;
}

export type FailureSource = (random: Random) => Failure;

/** Past this many whole periods, what is left of the drawn hazard has too few digits. */
const MOST_RESOLVED_PERIODS = 2 ** 20;

function errorsFor({ populations }: LifeLaw): SparseWord {
  return new SparseWord(1 + Math.max(...populations.map(({ corrects }) => corrects)));
}

/** Solves for the time at which the cumulative hazard carried an exponential draw. */
export function byInversion(law: LifeLaw): FailureSource {
  const { populations, periodHazard, scrubHours } = law;
  const errors = errorsFor(law);
  const guess = Math.min(scrubHours, law.hoursAt(1));
  return (random) => {
    const hazard = random.exponential();
    const phase = random.uniform();
    const periods = Math.floor(hazard / periodHazard);
    const rest =
      periods < MOST_RESOLVED_PERIODS ? hazard % periodHazard : -Math.log1p(phase * Math.expm1(-periodHazard));
    const sinceScrub = rest > 0 ? law.hoursAt(rest, guess) : scrubHours;
    const hours = (periods > 0 ? periods * scrubHours : 0) + sinceScrub;
    let index = 0;
    let mark = random.uniform();
    if (populations.length > 1) mark *= law.totalFailureRate(sinceScrub);
    while (index < populations.length - 1 && (mark -= law.failureRate(populations[index], sinceScrub)) > 0) index++;
    const population = populations[index];
    drawFlips(random, errors, population.corrects + 1, population.bits);
    return { hours, upsets: hours * law.upsetsPerHour, population, errors };
  };
}

/** Upsets arrive on `spanBits` bits, the same for every scheme; a scheme's critical words lie end to end from bit 0. */
export function byEvents(law: LifeLaw, spanBits: number): FailureSource {
  const { populations, scrubHours } = law;
  const errors = errorsFor(law);
  const starts = [0];
  populations.forEach(({ words, bits }, index) => starts.push(starts[index] + words * bits));
  return (random) => {
    // Each word's wrong bits are a linked list, found by the word's first bit.
    const latest = new Map<number, number>();
    const positions: number[] = [];
    const earlier: number[] = [];
    let [hours, upsets, period] = [0, 0, 0];
    for (;;) {
      hours += random.exponential() / (law.bitRate * spanBits);
      const bit = random.below(spanBits);
      if (bit >= starts[populations.length]) continue;
      upsets++;
      if (Math.floor(hours / scrubHours) > period) {
        period = Math.floor(hours / scrubHours);
        latest.clear();
        positions.length = earlier.length = 0;
      }
      let index = 0;
      while (bit >= starts[index + 1]) index++;
      const population = populations[index];
      const position = (bit - starts[index]) % population.bits;
      const head = latest.get(bit - position) ?? -1;
      errors.clear();
      for (let link = head; link >= 0; link = earlier[link]) errors.push(positions[link]);
      if (errors.indexOf(position) >= 0) continue;
      errors.push(position);
      if (errors.count > population.corrects) return { hours, upsets, population, errors };
      latest.set(bit - position, positions.length);
      positions.push(position);
      earlier.push(head);
    }
  };
}
