/**
 * The crossing of a sampled metric. Each round draws fresh trials at the best guess and on both sides of it. The
 * interval is where the lines through those three intervals' ends hold the target, once they lie so close that straight
 * lines will do. A metric that jumps never gets that far, and ends between two values known to lie on either side.
 */
import { square } from '../../shared/numerics/power.js';
import type { Stop } from '../../shared/campaign/campaign.js';
import { clamp, type Budget, type Search } from '../probe.js';
import type { Line, Observation } from './line.js';
import type { Found, Target } from './target.js';

export type Bracket = readonly [before: Observation, after: Observation];

/** Without a stop: the precision to aim for, the most that one look may take to reach it, and the least that will do. */
const DEFAULT = { relativeError: 0.01, blocks: 2 ** 9, acceptedError: 0.05 };
const MOST_BLOCKS = 2 ** 15;
const MOST_ROUNDS = 30;
const MOST_GROWTH = 16;
/** The sides stand this many half-widths out, so that their intervals clear the target. */
const SIDE_DISTANCE = 3;
/** Past this many half-widths the curve may bend too much. */
const FARTHEST_SIDE = 8;

export function* refineSampled(line: Line, target: Target, [before, after]: Bracket): Search<Found> {
  const asked = line.askedError;
  const mostBlocks = line.hasOwnLimit ? MOST_BLOCKS : DEFAULT.blocks;
  const at = (observation: Observation): number => line.positionOf(observation.x);
  const guess = (): number => target.passes([before, after], 'value').at(0) ?? (at(before) + at(after)) / 2;
  let effort: Budget | Stop = line.firstEffort;
  let [centre, distance] = [guess(), (at(after) - at(before)) / 4];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const width = at(after) - at(before);
    const tolerance = line.toleranceAt(line.valueAt(centre), asked ?? DEFAULT.relativeError);
    const values = valuesAround(line, centre, distance, [before, after]);
    if (values.length === 0) break;
    const observations: Observation[] = yield* line.measure(values, effort);
    if (observations.length === 0 && !line.isWhole) break;
    for (const observation of observations.filter(({ x }) => x > before.x && x < after.x)) {
      const isMet = target.isMetAt(observation);
      if (observation.x > after.x || isMet === undefined) continue;
      if (isMet === target.isMetAt(before)) before = observation;
      else after = observation;
    }
    if (line.isWhole && after.x - before.x <= 1) break;

    const close = invert(line, target, observations);
    const known = line.observations.filter(({ x }) => x >= before.x && x <= after.x);
    const rough = close ?? invert(line, target, known) ?? { value: guess(), low: at(before), high: at(after) };
    const halfWidth = (rough.high - rough.low) / 2;
    const last = observations.find((observation) => observation.isSampled)?.measurement;
    const growth = clamp(1.3 * square(halfWidth / tolerance), 2, MOST_GROWTH);
    const isUnsure =
      close !== undefined || observations.some((observation) => target.isMetAt(observation) === undefined);
    const more: Budget | undefined =
      last && isUnsure && halfWidth > tolerance ? line.moreEffort(last, growth, mostBlocks) : undefined;
    const isStraight = distance <= FARTHEST_SIDE * halfWidth || (line.isWhole && values[2] - values[0] <= 2);
    if (close && isStraight && !more) {
      const [value, low, high] = [close.value, close.low, close.high].map((position) => line.valueAt(position));
      return {
        outcome: 'found',
        value,
        low,
        high,
        isPrecise: halfWidth <= line.toleranceAt(value, asked ?? DEFAULT.acceptedError),
      };
    }
    const left = at(after) - at(before);
    if (left <= 2 * tolerance && (!close || left <= tolerance / 2)) break;
    // At the cap, with the sides already at the edges of what is known, another round would say no more.
    if (!more && !close && halfWidth > tolerance && left === width && distance >= 2 * width) break;
    effort = more ?? effort;
    if (!isUnsure && left > width / 2) [centre, distance] = [(at(before) + at(after)) / 2, left / 4];
    else if (close || more || !isUnsure) [centre, distance] = [rough.value, SIDE_DISTANCE * halfWidth];
    else [centre, distance] = [rough.value, Math.max(2 * distance, SIDE_DISTANCE * halfWidth)];
  }
  return fromBracket(line, target, [before, after], guess(), asked ?? DEFAULT.acceptedError);
}

function valuesAround(line: Line, centre: number, distance: number, [before, after]: Bracket): number[] {
  const [left, middle, right] = [centre - distance, centre, centre + distance].map((position) =>
    line.valueAt(position),
  );
  if (!line.isWhole) return [left, middle, right];
  const whole = line.allowed(middle, before.x, after.x);
  if (line.refusals.size > 0) return line.refusals.has(whole) ? [] : [whole];
  return [Math.min(Math.round(left), whole - 1), whole, Math.max(Math.round(right), whole + 1)].map((x) =>
    clamp(x, line.low, line.high),
  );
}

/** As positions. Undefined unless the first and the last interval clear the target, on different sides. */
function invert(
  line: Line,
  target: Target,
  observations: readonly Observation[],
): Record<'value' | 'low' | 'high', number> | undefined {
  const sides = [observations.at(0), observations.at(-1)].map((observation) => {
    const [low, high] = [observation?.found.low ?? NaN, observation?.found.high ?? NaN];
    return low <= high && target.isMetBy(low) === target.isMetBy(high) ? target.isMetBy(low) : undefined;
  });
  if (sides.includes(undefined) || sides[0] === sides[1]) return undefined;
  // Nothing is known between an open end and its neighbours.
  const open = observations.flatMap(({ found }, index) =>
    Number.isFinite(found.low + found.high) || target.isMetBy(found.low) === target.isMetBy(found.high)
      ? []
      : [observations[index - 1], observations[index + 1]].map(({ x }) => line.positionOf(x)),
  );
  const ends = [...target.passes(observations, 'low'), ...target.passes(observations, 'high'), ...open];
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  return { value: clamp(target.passes(observations, 'value').at(0) ?? (low + high) / 2, low, high), low, high };
}

function fromBracket(
  line: Line,
  target: Target,
  [before, after]: Bracket,
  guess: number,
  relativeError: number,
): Found {
  const isMetAbove = target.isMetAt(after);
  const value = line.valueAt(guess);
  const isPrecise = line.positionOf(after.x) - line.positionOf(before.x) <= 2 * line.toleranceAt(value, relativeError);
  if (!line.isWhole) return { outcome: 'found', value, low: before.x, high: after.x, isPrecise };
  const [low, high] = isMetAbove ? [before.x + 1, after.x] : [before.x, after.x - 1];
  if (line.refusals.size === 0 || low === high)
    return { outcome: 'found', value: clamp(value, low, high), low, high, isPrecise: isPrecise || low === high };
  const [met, missed] = isMetAbove ? [after.x, before.x] : [before.x, after.x];
  const inside = line.observations.filter(({ x }) => x > before.x && x < after.x).map(({ x }) => x);
  const note = `the nearest value that the model takes, and that is known to miss the target, is ${missed}`;
  const ends = { low: Math.min(met, ...inside), high: Math.max(met, ...inside) };
  return { outcome: 'found', value: met, ...ends, note, isPrecise: inside.length === 0 };
}
