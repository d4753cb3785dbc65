/** The arrival times at which faults are all live at once. The last may be of any lifespan. */
import { range, sum } from '../../../../../shared/numerics/arrays.js';
import { pow } from '../../../../../shared/numerics/power.js';
import type { Random } from '../../../../../shared/random/random.js';

/**
 * The volume of those times within `hours`, when the last fault finds `lasting` earlier ones from any time and
 * `scrubbed` from its own scrub period: the integral of t^lasting (t mod period)^scrubbed.
 */
export function liveVolume(lasting: number, scrubbed: number, hours: number, period: number): number {
  if (scrubbed === 0) return pow(hours, lasting + 1) / (lasting + 1);
  const whole = Math.floor(hours / period);
  const sums = powerSums(whole, lasting);
  const terms = range(lasting + 1).map((power) => {
    const degree = lasting - power + scrubbed + 1;
    const periods = sums[power] * pow(period, degree) + pow(whole, power) * pow(hours - whole * period, degree);
    return (choose(lasting, power) * pow(period, power) * periods) / degree;
  });
  return sum(terms);
}

/** Draws uniformly from that volume. The times of the lasting faults come first, then the scrubbed, then the last. */
export function drawLiveTimes(
  times: Float64Array,
  lasting: number,
  scrubbed: number,
  hours: number,
  period: number,
  random: Random,
): void {
  let last: number;
  let areLive: boolean;
  do {
    last = 0;
    for (let index = 0; index <= lasting; index++) {
      const time = hours * random.uniform();
      if (index > 0) times[index - 1] = Math.min(time, last);
      last = Math.max(time, last);
    }
    areLive = true;
    for (let index = 0; index < scrubbed && areLive; index++) {
      times[lasting + index] = period * (Math.floor(last / period) + random.uniform());
      areLive = times[lasting + index] < last;
    }
  } while (!areLive);
  times[lasting + scrubbed] = last;
  // The loop leaves later times nearer the end.
  for (let index = 1; index < lasting; index++) {
    const other = random.below(index + 1);
    [times[index], times[other]] = [times[other], times[index]];
  }
}

/** For each power up to `most`, its sum over the integers from 0 to count - 1, by Pascal's identity. */
function powerSums(count: number, most: number): number[] {
  const sums: number[] = [];
  for (let power = 0; power <= most; power++) {
    const lower = sum(sums.map((each, index) => choose(power + 1, index) * each));
    sums.push((pow(count, power + 1) - lower) / (power + 1));
  }
  return sums;
}

function choose(total: number, chosen: number): number {
  return range(chosen).reduce((product, index) => (product * (total - index)) / (index + 1), 1);
}
