/** Where a metric meets its target: a scan of the whole range, then a closer look at the one crossing. */
import { together, type Search } from '../probe.js';
import { EXACT_TOLERANCE, type Line, type Observation } from './line.js';
import { refineSampled, type Bracket } from './sampled-crossing.js';
import { Target, type End, type Found } from './target.js';

export const SCAN_CELLS = 16;
/** A value of the scan that cannot be told from the target by then is given up on. */
const MOST_SCAN_BLOCKS = 2 ** 9;
const SCAN_GROWTH = 8;
/** Each is by a factor of SCAN_CELLS, so the last is at 1e-30 of the range. */
const MOST_STEPS_TO_ZERO = 24;

export function* findCrossing(line: Line, level: number): Search<Found> {
  const target = new Target(line, level);
  yield* line.scan(line.low, line.high, SCAN_CELLS, line.firstEffort);
  while (bracketsOf(line, target).length === 0) {
    const unsure = line.observations.filter((observation) => target.isMetAt(observation) === undefined);
    const retries = [...new Set([unsure.at(0), unsure.at(-1)])].flatMap((observation) => {
      const effort = observation && line.moreEffort(observation.measurement, SCAN_GROWTH, MOST_SCAN_BLOCKS);
      return observation && effort ? line.measure([observation.x], effort) : [];
    });
    if (retries.length === 0) return withoutCrossing(line, target, unsure);
    yield* together(retries);
  }
  const brackets = bracketsOf(line, target);
  if (brackets.length > 1) {
    const crossings = brackets.map(([before, after]) => ({ low: before.x, high: after.x }));
    return { outcome: 'several', crossings, isPrecise: true };
  }
  const bracket = yield* awayFromZero(line, target, brackets[0]);
  const isMetAbove = target.isMetAt(bracket[1]) === true;
  const found = bracket.some(({ isSampled }) => isSampled)
    ? yield* refineSampled(line, target, bracket)
    : yield* refineSolved(line, target, bracket);
  // A whole number is the first on the side that meets the target.
  const settle = (x?: number): number | undefined =>
    x === undefined || !line.isWhole ? x : isMetAbove ? Math.ceil(x) : Math.floor(x);
  const ends = { value: settle(found.value), low: settle(found.low), high: settle(found.high) };
  return { ...found, ...ends, met: isMetAbove ? 'above' : 'below' };
}

/**
 * A crossing next to an end of 0 may lie many decades below the other end, where no share of the range is a fair tolerance.
 * This steps down to a value on the side of 0, and starts the line there, which puts it on a log scale.
 */
function* awayFromZero(line: Line, target: Target, [zero, after]: Bracket): Search<Bracket> {
  if (line.isWhole || line.low !== 0 || zero.x !== 0) return [zero, after];
  for (let step = 0, x = after.x / SCAN_CELLS; step < MOST_STEPS_TO_ZERO; step++, x /= SCAN_CELLS) {
    const observation = (yield* line.measure([x], line.firstEffort)).at(0);
    const isMet = observation && target.isMetAt(observation);
    if (!observation || isMet === undefined) continue;
    if (isMet === target.isMetAt(zero)) {
      line.low = observation.x;
      return [observation, after];
    }
    after = observation;
  }
  return [zero, after];
}

/** Neighbours, among the observations whose side is known, that lie on different sides. */
function bracketsOf(line: Line, target: Target): Bracket[] {
  const sure = line.observations.filter((observation) => target.isMetAt(observation) !== undefined);
  return sure
    .slice(1)
    .flatMap((after, index): Bracket[] =>
      target.isMetAt(after) === target.isMetAt(sure[index]) ? [] : [[sure[index], after]],
    );
}

function withoutCrossing(line: Line, target: Target, unsure: readonly Observation[]): Found {
  const [first] = line.observations;
  const [refusal] = line.refusals.values();
  if (line.observations.length < 2) return { outcome: 'undecided', note: refusal, isPrecise: false };
  if (unsure.length > 0) {
    const span = line.inWords(unsure[0].x, unsure[unsure.length - 1].x);
    const sure = line.observations.find((observation) => !unsure.includes(observation));
    const cause = unsure.find(({ found }) => found.censored)?.found.note;
    const note =
      `the trials cannot tell ${line.metric.name} from its target at ${span}${cause ? ` (${cause})` : ''}` +
      (sure ? `; outside that it is ${target.isMetAt(sure) ? 'met' : 'missed'}` : '');
    return { outcome: 'undecided', note, isPrecise: false };
  }
  if (line.observations.some(({ found }) => target.isMetBy(found.low) !== target.isMetBy(found.high))) {
    const note = `${line.metric.name} is only an approximation or a bound, which stays on one side of the target`;
    return { outcome: 'undecided', note, isPrecise: false };
  }
  const note = refusal && `${line.refusals.size} of the values tried have no answer: ${refusal}`;
  return { outcome: 'none', met: target.isMetAt(first) ? 'everywhere' : 'nowhere', note, isPrecise: true };
}

/** The root of a closed form, and those of the two ends of its stated error. */
function* refineSolved(line: Line, target: Target, bracket: Bracket): Search<Found> {
  const root = yield* bisect(line, target, 'value', bracket);
  if (root.some(({ isSampled }) => isSampled)) return yield* refineSampled(line, target, root);
  const meetingEnd = (ends: Bracket, end: End): number => ends[target.isMetBy(ends[1].found[end]) ? 1 : 0].x;
  const valueIn = (ends: Bracket, end: End): number =>
    line.isWhole ? meetingEnd(ends, end) : line.valueAt(target.passes(ends, end)[0]);
  const value = valueIn(root, 'value');
  const rises = root[1].found.value > root[0].found.value;
  const limits: (number | undefined)[] = [];
  for (const end of rises ? (['high', 'low'] as const) : (['low', 'high'] as const)) {
    const observations = line.observations.filter(({ found }) => Number.isFinite(found[end]));
    const after = observations.findIndex(
      (observation, index) => index > 0 && target.passes([observations[index - 1], observation], end).length,
    );
    limits.push(
      after < 0
        ? undefined
        : valueIn(yield* bisect(line, target, end, [observations[after - 1], observations[after]]), end),
    );
  }
  const [before, after] = root;
  const isTight = line.isWhole ? after.x - before.x <= 1 : line.shareOfRange(before.x, after.x) <= EXACT_TOLERANCE;
  const [refusal] = [...line.refusals].filter(([x]) => x > before.x && x < after.x).map(([, reason]) => reason);
  const found = { outcome: 'found', value, low: limits[0], high: limits[1], isPrecise: true } as const;
  if (!isTight && !line.isWhole)
    return { ...found, low: before.x, high: after.x, note: `a value between these has no answer: ${refusal}` };
  const notes = [
    !isTight && `the nearest value that the model takes on the other side is ${(value === after.x ? before : after).x}`,
    before.found.method !== 'exact' &&
      `${line.metric.name} is ${before.found.method}: ${before.found.note ?? 'not exact'}`,
  ];
  return { ...found, note: notes.filter(Boolean).join('; ') || undefined };
}

/** Ends early at a value that the model refuses or has to sample. */
function* bisect(line: Line, target: Target, end: End, [before, after]: Bracket): Search<Bracket> {
  while (line.isWhole ? after.x - before.x > 1 : line.shareOfRange(before.x, after.x) > EXACT_TOLERANCE) {
    const x = line.allowed(line.between(before.x, after.x, 0.5), before.x, after.x);
    if (line.refusals.has(x)) break;
    const middle = (yield* line.measure([x], line.firstEffort)).at(0);
    if (!middle && line.isWhole) continue;
    if (!middle || middle.x <= before.x || middle.x >= after.x || target.isMetAt(middle) === undefined) break;
    if (target.isMetBy(middle.found[end]) === target.isMetBy(before.found[end])) before = middle;
    else after = middle;
    if (middle.isSampled) break;
  }
  return [before, after];
}
