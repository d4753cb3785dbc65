/**
 * Where a metric is best. A value that is surely worse than another has the peak on that other's side, so each round
 * scans between the nearest two such values. This takes the curve to have one peak near the best value of the first scan.
 */
import type { Stop } from '../../shared/campaign/campaign.js';
import { clamp, type Budget, type Search } from '../probe.js';
import { SCAN_CELLS } from './crossing.js';
import { EXACT_TOLERANCE, type Line, type Observation } from './line.js';
import type { Found } from './target.js';

const CELLS = 6;
/** A peak is flat, so halving its interval takes 16 times the trials. */
const DEFAULT = { relativeError: 0.05, blocks: 2 ** 7 };
const MOST_BLOCKS = 2 ** 14;
const GROWTH = 8;
/** A scan that leaves more than this share of its range calls for more trials. */
const STALLED = 0.7;

export function* findPeak(line: Line): Search<Found> {
  const asked = line.askedError;
  const mostBlocks = line.hasOwnLimit ? MOST_BLOCKS : DEFAULT.blocks;
  const sign = line.metric.better === 'higher' ? 1 : -1;
  let effort: Budget | Stop = line.firstEffort;
  let [low, high] = [line.low, line.high];
  for (let cells = SCAN_CELLS; ; cells = CELLS) {
    const scanned: Observation[] = yield* line.scan(low, high, cells, effort);
    const observations = scanned.filter(({ found }) => !Number.isNaN(found.value));
    if (observations.length < 2)
      return { outcome: 'undecided', note: [...line.refusals.values()].at(0), isPrecise: false };
    const best = observations.reduce((a, b) => (sign * b.found.value > sign * a.found.value ? b : a));
    const rivals = observations.filter((observation) => !isSurelyWorse(observation, best, sign));
    const [first, last] = [rivals[0].x, rivals[rivals.length - 1].x];
    const before = line.shareOfRange(low, high);
    low = observations.findLast(({ x }) => x < first)?.x ?? low;
    high = observations.find(({ x }) => x > last)?.x ?? high;

    const share = line.shareOfRange(low, high);
    const sampled = observations.find(({ isSampled }) => isSampled);
    const halfWidth = (line.positionOf(high) - line.positionOf(low)) / 2;
    const isExhaustive =
      line.isWhole && observations.every(({ x }, index) => index === 0 || x - observations[index - 1].x <= 1);
    const isPrecise = sampled
      ? halfWidth <= line.toleranceAt(best.x, asked ?? DEFAULT.relativeError) || (isExhaustive && first === last)
      : share <= EXACT_TOLERANCE || isExhaustive;
    const isStalled = share > STALLED * before;
    const more: Budget | undefined =
      sampled && isStalled ? line.moreEffort(sampled.measurement, GROWTH, mostBlocks) : undefined;
    effort = more ?? effort;
    if (!isPrecise && (more || !isStalled)) continue;

    const isKnown = isPrecise || !sampled;
    if (first === line.low && last === line.high) {
      const note = sampled
        ? 'the trials cannot tell the two ends from the best value'
        : 'both ends are as good as the best value';
      return { outcome: 'undecided', note, isPrecise: isKnown };
    }
    if (first === line.low || last === line.high) {
      const [end, side] =
        first === line.low ? ['lower', `below ${line.inWords(high)}`] : ['upper', `above ${line.inWords(low)}`];
      const hidden = sampled && first !== last ? `, but the trials could miss a peak ${side}` : '';
      return {
        outcome: 'edge',
        note: `no value is known to be better than the ${end} end${hidden}`,
        isPrecise: isKnown,
      };
    }
    const ends = isExhaustive || (line.isWhole && !sampled) ? { low: first, high: last } : { low, high };
    const value = sampled && !line.isWhole ? clamp(vertexOf(line, observations, sign) ?? best.x, low, high) : best.x;
    // A formula with an unknown error has a peak of its own, but says nothing of how far off the true one is.
    const isOpen = !sampled && !Number.isFinite(best.found.low + best.found.high);
    const note = isOpen ? `${line.metric.name} is only an approximation or a bound` : undefined;
    return { outcome: 'found', value, ...(!isOpen && ends), note, isPrecise: isKnown };
  }
}

function isSurelyWorse(observation: Observation, best: Observation, sign: number): boolean {
  const endOf = ({ isSampled, found, sure }: Observation, upwards: boolean): number => {
    const end = found[upwards ? 'high' : 'low'];
    if (!isSampled) return Number.isFinite(found.low + found.high) ? end : found.value;
    // Two ends must both be wrong for a comparison to be, so each may be nearer than a lone claim's.
    return (end + sure[upwards ? 'high' : 'low']) / 2;
  };
  const [mostOfOwn, leastOfBest] = [sign * endOf(observation, sign > 0), sign * endOf(best, sign < 0)];
  return mostOfOwn < leastOfBest - 4 * Number.EPSILON * Math.abs(leastOfBest);
}

/** The top of the least-squares parabola; undefined when it opens the other way. */
function vertexOf(line: Line, observations: readonly Observation[], sign: number): number | undefined {
  const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;
  const positions = observations.map(({ x }) => line.positionOf(x));
  const centre = mean(positions);
  const moment = (power: number, weights = observations.map(() => 1)): number =>
    mean(
      positions.map((position, index) =>
        Array<number>(power)
          .fill(position - centre)
          .reduce((a, b) => a * b, weights[index]),
      ),
    );
  const heights = observations.map(({ found }) => sign * found.value);
  const [second, third, fourth] = [2, 3, 4].map((power) => moment(power));
  const curvature =
    (moment(2, heights) - second * mean(heights) - (third / second) * moment(1, heights)) /
    (fourth - second * second - (third * third) / second);
  const slope = (moment(1, heights) - curvature * third) / second;
  return curvature < 0 ? line.valueAt(centre - slope / (2 * curvature)) : undefined;
}
