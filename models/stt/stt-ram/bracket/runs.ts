/**
 * A run is the steps from one restore to the next. Within it cells go wrong independently and stay wrong, so the law of
 * their number is exact at every step however much they differ, and it bounds the chance of a failed read on both sides.
 */
import { hazardOf, type CellRates } from '../population.js';
import type { Protection } from '../protection.js';
import { Schedule } from '../schedule.js';

/** From one point of a run at which the law is found to the next. */
const GRID_RATIO = 1.25;

export interface RunPlan {
  /** Its first `length` steps are one run. */
  readonly schedule: Schedule;
  readonly length: number;
  /** Ascending numbers of steps, from 1 to `length`. */
  readonly grid: readonly number[];
  /** Whether a run ends with a restore only if it sees an error. If it sees none, its last disturb is carried over. */
  readonly isConditional: boolean;
  /** Errors that a restore threshold lets stand, which are taken to be there always. */
  readonly standing: number;
  /** True where the runs are only a harsher stand-in for the policy. */
  readonly onlyAbove: boolean;
}

export function planRuns(given: Schedule, corrects: number): RunPlan {
  const { usual, repeats, closing, steps } = given;
  const scrubsOften = repeats > 0 && usual.restoreFrom <= corrects;
  // Runs would differ, as only some hold a demand read. Giving every scrub the disturbs of one makes them alike, and no safer.
  const harsher = { ...usual, hiddenReads: closing.hiddenReads + 1 };
  const schedule = scrubsOften ? new Schedule(harsher, 0, harsher, steps) : given;
  const { restoreFrom } = schedule.closing;
  const length = restoreFrom > corrects ? steps : Math.min(steps, schedule.repeats + 1);
  const standing = length < steps ? Math.max(0, restoreFrom - 1) : 0;
  const points = new Set([length, steps % length || length]);
  for (let point = 1; point < length; point = Math.max(point + 1, Math.floor(point * GRID_RATIO))) points.add(point);
  const grid = [...points].sort((a, b) => a - b);
  return { schedule, length, grid, isConditional: restoreFrom > 0, standing, onlyAbove: scrubsOften || standing > 0 };
}

export interface RunStart {
  /** The runs, counted from 0, that it must be no better than. Left out, every restore has worked. */
  readonly among?: readonly [first: number, last: number];
  readonly isCarried: boolean;
  readonly onesFraction: number;
}

/** A cell's chance of being wrong at each point of a run. */
export function wrongChances(protection: Protection, plan: RunPlan, start: RunStart, rates: CellRates): Float64Array {
  const { schedule, length, grid, isConditional } = plan;
  const stuck = protection.stuckChance(rates.pulseFailure);
  const written = protection.params.toggleFraction * stuck;
  // An error that a misread hides is not restored either.
  const stays = Math.min(1, stuck + (isConditional ? protection.senseError : 0));
  const chances = new Float64Array(grid.length);
  for (const [share, disturb] of [
    [start.onesFraction, rates.disturb],
    [1 - start.onesFraction, 0],
  ]) {
    if (share === 0) continue;
    const exposure = (steps: number, more: number): number =>
      disturb * (schedule.disturbs.total(steps) + more) + rates.idle * schedule.seconds.total(steps);
    const flips = -Math.expm1(-exposure(length, Number(isConditional)));
    const before = (run: number): number => {
      const lost = 1 - stays + stays * flips;
      if (run === 0 || lost === 0) return written;
      const logKept = run * Math.log1p(-Math.min(1, lost));
      return written * Math.exp(logKept) - ((stays * flips) / lost) * Math.expm1(logKept);
    };
    const wrong = start.among ? Math.max(...start.among.map(before)) : 0;
    grid.forEach((steps, point) => {
      chances[point] += share * (wrong - (1 - wrong) * Math.expm1(-exposure(steps, Number(start.isCarried) - 1)));
    });
  }
  return chances;
}

export interface RunBounds {
  /** The chance of a failed read by each point. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** The chance that no cell is wrong at the last. */
  readonly flawless: number;
}

/** Bounds the runs of words, given the chance that a read fails with 0, 1... wrong cells, up to one more than the code corrects. */
export class RunJudge {
  private readonly hazards: number[];
  /** Row k: the chance of at least k wrong cells at each point. */
  private readonly tails: Float64Array;
  private readonly struck: Float64Array;

  constructor(
    private readonly grid: readonly number[],
    private readonly failing: readonly number[],
  ) {
    this.hazards = failing.map(hazardOf);
    this.tails = new Float64Array(failing.length * grid.length);
    this.struck = new Float64Array(2 * failing.length);
  }

  /**
   * A word is at level k once k of its cells are wrong, and from then on misreads make its reads fail at that level's
   * rate or more: the level "strikes". Upper bound: for any level, a failure needs the word to reach it, or a lower one
   * to strike. Lower bound: a strike of any level is a failure, less the overlap between levels.
   */
  bound(cells: readonly Float64Array[]): RunBounds {
    const { grid, hazards, tails, struck } = this;
    const points = grid.length;
    const flawless = this.findTails(cells);
    const [low, high] = [new Float64Array(points), new Float64Array(points)];
    struck.fill(0);
    for (let point = 0; point < points; point++) {
      let [least, most, further] = [0, 1, 0];
      for (let level = hazards.length - 1; level >= 0; level--) {
        const reached = tails[level * points + point];
        this.strike(level, point);
        const overlap = -further * Math.expm1(-hazards[level] * grid[point]);
        least = Math.max(least, struck[2 * level], least + struck[2 * level] - overlap);
        most = Math.min(reached, most + struck[2 * level + 1]);
        further = reached;
      }
      low[point] = Math.min(least, most);
      high[point] = most;
    }
    return { low, high, flawless };
  }

  private findTails(cells: readonly Float64Array[]): number {
    const { tails } = this;
    const points = this.grid.length;
    let flawless = 1;
    tails.fill(0).fill(1, 0, points);
    for (const chances of cells) {
      for (let row = tails.length - points; row > 0; row -= points) {
        for (let point = 0, at = row; point < points; point++, at++) {
          tails[at] += chances[point] * (tails[at - points] - tails[at]);
        }
      }
      flawless *= 1 - chances[points - 1];
    }
    return flawless;
  }

  /** Between two points a tail grows at least exponentially, and at most as a power of the steps. */
  private strike(level: number, point: number): void {
    const { grid, tails, struck } = this;
    const [hazard, at] = [this.hazards[level], level * grid.length + point];
    if (hazard === 0 || tails[at] <= 0) return;
    const steps = grid[point] - (point > 0 ? grid[point - 1] : 0);
    const growth = steps > 1 ? Math.min(700, Math.max(0, Math.log(tails[at] / tails[at - 1]))) : 0;
    const [decay, kept] = [hazard + growth / steps, Math.exp(-hazard * steps)];
    const added = (this.failing[level] * tails[at] * Math.expm1(-decay * steps)) / Math.expm1(-decay);
    struck[2 * level] = kept * struck[2 * level] + added;
    struck[2 * level + 1] = kept * struck[2 * level + 1] + added * Math.exp((growth * Math.log(GRID_RATIO)) / 8);
  }
}
