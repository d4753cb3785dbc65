/** Solves one scheme: every class of words, on dies from the weakest to the strongest. */
import { InputError } from '../../../../shared/errors.js';
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { anyOf, logChoose } from '../../../../shared/numerics/discrete.js';
import { interpolate } from '../../../../shared/numerics/interpolate.js';
import { pow } from '../../../../shared/numerics/power.js';
import { factorGrid, hazardOf, logSpreadOf, type CellRates } from '../population.js';
import type { Protection, ScheduledClass } from '../protection.js';
import { intervalShares, missionSeconds } from '../workload.js';
import { failureChance, meanLife, meanOverPhase, progressAt, type ClassLife } from './array-life.js';
import { mostCounted, readOutcomesOf, type ReadOutcome, type Split } from './read-outcomes.js';
import { Reward, REWARDS } from './transition.js';
import { storedShareRange } from './uncounted-errors.js';
import { statesOf, WordChain } from './word-chain.js';
import { byVulnerableCells, levelsOf, wordProfiles, type DataPattern, type Resolution } from './word-profiles.js';

/** In multiplications: what a solution may take by choice, about two seconds, and what it may take at all. */
const USUAL_WORK = 2e9;
const MOST_WORK = 1e11;
const CHAIN_SETUP_WORK = 3e5;
/** Past this spread, a level holds such unlike cells that a fine and a coarse solution can be wrong together. */
const WIDEST_LOG_SPREAD = 5.5;
/** From the finest to the coarsest: weak cells followed one by one, and levels. */
const CHOICES = [
  [3, 16],
  [2, 24],
  [2, 16],
  [2, 10],
  [1, 24],
  [1, 12],
];

export interface Wanted {
  readonly split: Split;
  /** Whether to follow the array through time. */
  readonly life: boolean;
}

interface Discretisation {
  /** Left out where the chain is exact. */
  readonly resolution?: Resolution;
  readonly dieStep: number;
  readonly lifePoints: number;
}

export interface Solution {
  /** Per class, the mean rewards of one interval. */
  readonly rewards: Float64Array[];
  /** In the mission. */
  due: number;
  sdc: number;
  /** The chance of any failure by each of the times asked for. */
  readonly failedBy: number[];
  lifeSeconds: number;
  lifeError: number;
  /** Further pulses per write of a word. */
  writeRetryPulses: number;
  /** What the outermost dies add to the chance that an interval fails, and to the life. */
  edgeFailure: number;
  edgeLife: number;
}

/** One discretisation where the solution is exact; else a fine one, and a coarse one whose distance from it is the error. */
export function discretisationsOf(protection: Protection, wants: Wanted): Discretisation[] {
  const { params, device, corrects, length, classes, path } = protection;
  const dies = (step: number): number => factorGrid(params.variation.dieSigma, step).length;
  const isUniform = device.types().length === 1;
  const workOf = (profiles: number, sizes: readonly number[], isExact: boolean): number => {
    const states = statesOf(sizes, countedFor(protection, wants, isExact)).length + REWARDS.length / 2;
    const work = ({ schedule }: ScheduledClass): number =>
      profiles * (CHAIN_SETUP_WORK + (Math.log2(schedule.steps) + 4) * pow(states, 3)) + 50 * device.types().length;
    return sum(classes.map(work));
  };
  const discretisations = (dieStep: number, fine?: Resolution, coarse?: Resolution): Discretisation[] => [
    { resolution: fine, dieStep, lifePoints: fine || dies(1) > 1 ? 512 : 2048 },
    ...(fine || dies(1) > 1 ? [{ resolution: coarse, dieStep: 2 * dieStep, lifePoints: 256 }] : []),
  ];
  const affordable = (work: number, chosen: Discretisation[]): Discretisation[] => {
    if (work * dies(chosen[0].dieStep) <= MOST_WORK) return chosen;
    const message = 'this is too much to solve; use a weaker code, fewer classes of words, or fewer kinds of variation';
    throw new InputError(message, path);
  };
  const mixes = params.onesFraction > 0 && params.onesFraction < 1;
  if (isUniform) {
    const work = mixes ? workOf(Math.min(60, length), [length, length], true) : workOf(1, [length], true);
    if (!mixes || work * dies(0.125) <= USUAL_WORK) return affordable(work, discretisations(0.125));
    const meanCell = { weakCells: 0, levels: 1, saturates: true };
    return affordable(workOf(1, [length], false), discretisations(0.125, meanCell, { ...meanCell, saturates: false }));
  }
  const choices = CHOICES.filter(([weakCells]) => weakCells <= Math.min(corrects + 1, length)).map(
    ([weakCells, levels]) => {
      const profiles = Math.exp(logChoose(levels + weakCells - 1, weakCells)) * (mixes ? pow(2, weakCells) : 1);
      return { weakCells, levels, work: workOf(profiles, [...range(weakCells).map(() => 1), length], false) };
    },
  );
  const dieStep = 0.4;
  const { weakCells, levels, work } =
    choices.find((choice) => choice.work * dies(dieStep) <= USUAL_WORK) ?? choices[choices.length - 1];
  // A failure takes one more cell than the code corrects; with fewer followed, moving that cut shows the error.
  const fewer = weakCells > corrects ? weakCells : weakCells - 1;
  const coarse = { weakCells: fewer, levels: levels / 2, saturates: fewer === 0 };
  return affordable(work, discretisations(dieStep, { weakCells, levels, saturates: true }, coarse));
}

/** Whether profiles follow every cell that a failure needs. If not, cells that share a mean rate hide how words differ. */
export function followsFailures(
  { corrects, params }: Protection,
  [{ resolution }]: readonly Discretisation[],
): boolean {
  return !resolution || (resolution.weakCells > corrects && logSpreadOf(params) <= WIDEST_LOG_SPREAD);
}

export function solve(
  protection: Protection,
  wants: Wanted,
  discretisation: Discretisation,
  times: readonly number[],
): Solution {
  const { params, device, classes, length } = protection;
  const { resolution } = discretisation;
  const types = device.types();
  const outcomes = readOutcomesOf(protection, countedFor(protection, wants, !resolution), wants.split);
  const levels = classes.map(({ schedule }) => levelsOf(protection, schedule, resolution?.levels ?? 1));
  const solution: Solution = {
    rewards: classes.map(() => new Float64Array(REWARDS.length)),
    failedBy: times.map(() => 0),
    ...{ due: 0, sdc: 0, lifeSeconds: 0, lifeError: 0, writeRetryPulses: 0, edgeFailure: 0, edgeLife: 0 },
  };
  const dies = factorGrid(params.variation.dieSigma, discretisation.dieStep);
  const shares = intervalShares(classes);
  for (const [die, { weight, factor }] of dies.entries()) {
    const isEdge = dies.length > 1 && (die === 0 || die === dies.length - 1);
    const rates = protection.ratesOnDie(factor);
    const lives = classes.map((wordClass, index): ClassLife => {
      const mission = progressAt(wordClass, missionSeconds(params));
      const profiles = resolution
        ? wordProfiles(protection, wordClass.schedule, { types, rates, levels: levels[index] }, resolution)
        : [{ probability: 1, patterns: dataPatternsOf(protection, rates[0]) }];
      const solved = profiles.map(({ probability, patterns }) => {
        const rewardsAfter = mixedChains(protection, outcomes, wordClass, patterns);
        const whole = rewardsAfter(wordClass.schedule.steps);
        const share = weight * probability;
        whole.forEach((reward, at) => (solution.rewards[index][at] += share * reward));
        if (isEdge) solution.edgeFailure += share * shares[index] * failureOf(whole);
        for (const key of ['due', 'sdc'] as const) {
          const failed = meanOverPhase(
            mission,
            ({ intervals, steps }) => intervals * whole[Reward[key]] + rewardsAfter(steps)[Reward[key]],
          );
          solution[key] += share * wordClass.words * wordClass.duty * failed;
        }
        const direct = (count: number): number => hazardOf(failureOf(rewardsAfter(count)));
        const isRough = wants.life && discretisation.lifePoints <= 512;
        const hazardAfter = !wants.life ? () => 0 : isRough ? tabulated(direct, wordClass.schedule.steps) : direct;
        return { probability, hazard: hazardOf(failureOf(whole)), hazardAfter };
      });
      return { wordClass, profiles: solved };
    });
    for (let tries = 1; tries <= protection.scheme.writeRetries; tries++) {
      const stillWrong = sum(rates.map(({ pulseFailure }, type) => types[type].weight * pow(pulseFailure, tries)));
      solution.writeRetryPulses += weight * anyOf(params.toggleFraction * stillWrong, length);
    }
    if (!wants.life) continue;
    times.forEach((time, at) => (solution.failedBy[at] += weight * failureChance(lives, time)));
    const life = meanLife(lives, discretisation.lifePoints);
    solution.lifeSeconds += weight * life.value;
    if (isEdge) solution.edgeLife += weight * life.value;
    solution.lifeError += weight * life.error;
  }
  return solution;
}

/** Whether some failures are split into DUE and SDC by a share that is known only within a range. */
export function hasUncertainSplit(protection: Protection): boolean {
  if (protection.code?.hasExactShares === false) return true;
  const range = storedShareRange(protection, countedFor(protection, { split: 'estimated', life: false }, true));
  return range !== undefined && range.least < range.most;
}

export function failureOf(rewards: Float64Array): number {
  return rewards[Reward.due] + rewards[Reward.sdc];
}

function countedFor(protection: Protection, { split }: Wanted, isExact: boolean): number {
  const { classes, length } = protection;
  const steps = classes.flatMap(({ schedule }) => [schedule.usual, schedule.closing]);
  const disturbs = Math.max(...steps.map(({ hiddenReads }) => hiddenReads + 1));
  const seconds = Math.max(...steps.map((step) => step.seconds));
  const flips = ({ disturb, idle, pulseFailure }: CellRates): number =>
    -Math.expm1(-disturb * disturbs - idle * seconds) + protection.miswriteChance(pulseFailure);
  return mostCounted(protection, isExact ? 1e-9 : 1e-4, split ? length * protection.meanOverCells(flips) : undefined);
}

function dataPatternsOf(protection: Protection, rates: CellRates): DataPattern[] {
  const stuck = protection.stuckChance(rates.pulseFailure);
  return byVulnerableCells(protection, { ...rates, stuck, cells: protection.length });
}

function mixedChains(
  protection: Protection,
  outcomes: readonly ReadOutcome[],
  { schedule }: ScheduledClass,
  patterns: readonly DataPattern[],
): (steps: number) => Float64Array {
  const chains = patterns.map(({ groups }) => new WordChain(protection, outcomes, schedule, groups));
  const known = new Map<number, Float64Array>();
  return (steps) => {
    const rewards = known.get(steps) ?? new Float64Array(REWARDS.length);
    if (known.has(steps)) return rewards;
    chains.forEach((chain, index) => {
      chain.rewardsAfter(steps).forEach((reward, at) => (rewards[at] += patterns[index].probability * reward));
    });
    known.set(steps, rewards);
    return rewards;
  };
}

/** Hazards grow about as a power of the steps, so two points in each doubling stand in for the chain. */
function tabulated(hazardAfter: (steps: number) => number, allSteps: number): (steps: number) => number {
  const grid = [1];
  for (let power = 2; power < allSteps; power *= 2) grid.push(power, ...(1.5 * power < allSteps ? [1.5 * power] : []));
  grid.push(Math.max(2, allSteps));
  return powerLaw(
    grid.map(Math.log),
    grid.map((steps) => Math.log(Math.max(1e-300, hazardAfter(Math.min(steps, allSteps))))),
  );
}

/** A function of its own, so that the chain can be freed. */
function powerLaw(logSteps: readonly number[], logHazards: readonly number[]): (steps: number) => number {
  return (steps) => {
    const hazard = steps > 0 ? Math.exp(interpolate(logSteps, logHazards, Math.log(steps))) : 0;
    return hazard > 1e-299 ? hazard : 0;
  };
}
