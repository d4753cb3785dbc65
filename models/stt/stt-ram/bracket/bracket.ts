/** Brackets the failures of an array of uneven cells: words are drawn cell by cell, and each is bounded on both sides. */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { square } from '../../../../shared/numerics/power.js';
import { seededRandom } from '../../../../shared/random/keys.js';
import type { Random } from '../../../../shared/random/random.js';
import { areaUnderSurvival, progressAt, type Progress } from '../chain/array-life.js';
import { EDGE_SHARE, factorGrid, hazardOf, type CellRates } from '../population.js';
import type { Protection, ScheduledClass } from '../protection.js';
import { intervalShares, missionSeconds } from '../workload.js';
import { planRuns, type RunPlan } from './runs.js';
import { PROPOSAL_COUNT, WeakWords } from './weak-words.js';
import { momentOf, WordBounds, type HazardBound } from './word-bounds.js';

/** In multiplications, as for the chains. */
const USUAL_WORK = 1e9;
const MOST_WORK = 4e10;
const [FEWEST_WORDS, MOST_WORDS] = [500, 20_000];
const STANDARD_ERRORS = 3.5;
/** For the quadrature over cells and the interpolation within runs. */
const ALLOWANCE = 0.01;
const DIE_STEP = 0.4;
const LIFE_POINTS = 96;

export interface Bounds {
  readonly low: number;
  readonly high: number;
}

type Side = keyof Bounds;
const QUANTITIES = ['intervalFailure', 'failedIntervals', 'failureProbability', 'lifeSeconds'] as const;
export type Bracket = Record<(typeof QUANTITIES)[number], Bounds>;

/** A drawn word: its likelihood ratio, and bounds on its hazard over a whole interval and at any step. */
type Word = { weight: number; whole: Bounds } & Record<Side, HazardBound>;

interface DrawnWords {
  readonly wordClass: ScheduledClass;
  readonly plan: RunPlan;
  readonly words: readonly Word[];
}

interface Mean {
  readonly value: number;
  readonly stderr: number;
}

/** Undefined where that would take too long. Without `wantsLife`, `lifeSeconds` says nothing. */
export function bracketOf(protection: Protection, wantsLife: boolean): Bracket | undefined {
  // The range covers the draws, so they need not follow the campaign's seed.
  const random = seededRandom('words');
  const { params, device, classes, corrects, length } = protection;
  const dies = factorGrid(params.variation.dieSigma, DIE_STEP);
  const plans = classes.map(({ schedule }) => planRuns(schedule, corrects));
  const workOf = ({ grid, length: run, schedule }: RunPlan): number =>
    (corrects + 2) * ((run < schedule.steps ? 5 : 1) * grid.length * (length + 60) + 2 * PROPOSAL_COUNT * length) + 2e4;
  const work = dies.length * sum(plans.map(workOf));
  const affordable = Math.max(FEWEST_WORDS, Math.min(MOST_WORDS, USUAL_WORK / work));
  const count = PROPOSAL_COUNT * (device.types().length > 1 ? Math.ceil(affordable / PROPOSAL_COUNT) : 2);
  if (count * work > MOST_WORK) return undefined;
  const ofDies = dies.map(({ factor }) => {
    const rates = protection.ratesOnDie(factor);
    const samples = classes.map((wordClass, at) => drawWords(protection, wordClass, plans[at], rates, count, random));
    return bracketDie(protection, samples, wantsLife);
  });
  const entries = QUANTITIES.map((quantity) => {
    const [low, high] = (['low', 'high'] as const).map((side) =>
      dies.map(({ weight }, die) => weight * ofDies[die][quantity][side]),
    );
    const isCutOff = dies.length > 1 && Math.max(high[0], high[dies.length - 1]) > EDGE_SHARE * sum(high);
    const most = isCutOff || sum(high) === Infinity ? Infinity : (sum(high) + dieError(high)) * (1 + ALLOWANCE);
    const least = sum(low) === Infinity ? Infinity : Math.max(0, sum(low) - dieError(low)) * (1 - ALLOWANCE);
    return [quantity, { low: least, high: most }];
  });
  return Object.fromEntries(entries) as Bracket;
}

/** The error of the quadrature over dies: its distance from the same rule with every second point. */
function dieError(terms: readonly number[]): number {
  return terms.length > 1 ? Math.abs(sum(terms.map((term, die) => (die % 2 ? term : -term)))) : 0;
}

function drawWords(
  protection: Protection,
  wordClass: ScheduledClass,
  plan: RunPlan,
  rates: readonly CellRates[],
  count: number,
  random: Random,
): DrawnWords {
  const [source, bounds] = [new WeakWords(protection, plan, rates), new WordBounds(protection, plan, rates)];
  const end = momentOf(plan, wordClass.schedule.steps);
  const words = range(count).map((turn) => {
    const { word, weight } = source.draw(random, turn);
    const { low, high } = bounds.of(word);
    return { weight, low, high, whole: { low: low.at(end), high: high.at(end) } };
  });
  return { wordClass, plan, words };
}

function bracketDie(protection: Protection, samples: readonly DrawnWords[], wantsLife: boolean): Bracket {
  const mission = missionSeconds(protection.params);
  const shares = intervalShares(protection.classes);
  const onBothSides = (of: (side: Side) => number): Bounds => ({ low: of('low'), high: of('high') });
  const overClasses = (side: Side, of: (sample: DrawnWords, at: number) => Mean): number => {
    const means = samples.map(of);
    const margin = STANDARD_ERRORS * Math.hypot(...means.map(({ stderr }) => stderr));
    return Math.max(0, sum(means.map(({ value }) => value)) + (side === 'low' ? -margin : margin));
  };
  const arrayHazard = (side: Side, time: number): number => overClasses(side, (one) => classHazard(one, side, time));
  const life = (side: Side): number => {
    if (!wantsLife) return side === 'low' ? 0 : Infinity;
    const { value, error } = areaUnderSurvival(
      (time) => arrayHazard(side === 'low' ? 'high' : 'low', time),
      LIFE_POINTS,
    );
    return side === 'low' ? value - error : value + error;
  };
  return {
    intervalFailure: onBothSides((side) =>
      overClasses(side, (sample, at) => meanOf(sample, ({ whole }) => -shares[at] * Math.expm1(-whole[side]))),
    ),
    failedIntervals: onBothSides((side) =>
      overClasses(side, (sample) => {
        const { words, duty } = sample.wordClass;
        return meanAtTime(sample, mission, ({ intervals, steps }) => {
          const moment = momentOf(sample.plan, steps);
          return (word) =>
            -words * duty * (intervals * Math.expm1(-word.whole[side]) + Math.expm1(-word[side].at(moment)));
        });
      }),
    ),
    failureProbability: onBothSides((side) => -Math.expm1(-arrayHazard(side, mission))),
    lifeSeconds: onBothSides(life),
  };
}

function classHazard(sample: DrawnWords, side: Side, time: number): Mean {
  const { words, duty } = sample.wordClass;
  const { value, stderr } = meanAtTime(sample, time, ({ intervals, steps }) => {
    const moment = momentOf(sample.plan, steps);
    return (word) => {
      const whole = word.whole[side];
      // After so many intervals, a part of one adds less than ALLOWANCE.
      const part = intervals > 1000 ? 0 : word[side].at(moment);
      return -Math.expm1(-duty * ((whole > 0 ? intervals * whole : 0) + part));
    };
  });
  const margin = STANDARD_ERRORS * stderr;
  const edge = side === 'low' ? Math.max(0, value - margin) : value + margin;
  const hazard = words * hazardOf(value < 1 - 1e-12 ? value : 1);
  return { value: hazard, stderr: stderr > 0 ? Math.abs(words * hazardOf(edge) - hazard) / STANDARD_ERRORS : 0 };
}

/** The mean over the drawn words, and over when in a round of checks each has its turn. */
function meanAtTime(sample: DrawnWords, time: number, valueAt: (progress: Progress) => (word: Word) => number): Mean {
  const { behind, ahead, aheadShare } = progressAt(sample.wordClass, time);
  const [early, late] = [valueAt(behind), valueAt(ahead)];
  return meanOf(sample, (word) => (1 - aheadShare) * early(word) + aheadShare * late(word));
}

/** Where most words come near the largest value, the weighted mean of their shortfall from it has the smaller variance. */
function meanOf({ words }: DrawnWords, valueOf: (word: Word) => number): Mean {
  const values = words.map(valueOf);
  const most = values.reduce((a, b) => Math.max(a, b));
  const plain = stratifiedMean(values.map((value, at) => words[at].weight * value));
  if (plain.value < most / 2) return plain;
  const short = stratifiedMean(values.map((value, at) => words[at].weight * (most - value)));
  return { value: Math.max(0, most - short.value), stderr: short.stderr };
}

/** The proposals take turns, so the variance comes from successive words of the same proposal. */
function stratifiedMean(terms: readonly number[]): Mean {
  const value = sum(terms) / terms.length;
  if (value === 0) return { value, stderr: 0 };
  let squares = 0;
  for (let at = PROPOSAL_COUNT; at < terms.length; at++)
    squares += square((terms[at] - terms[at - PROPOSAL_COUNT]) / value);
  return { value, stderr: value * Math.sqrt(squares / (2 * (terms.length - PROPOSAL_COUNT) * terms.length)) };
}
