/** Joins a word's runs into a lower and an upper bound on its hazard: -ln of the chance that no read has failed. */
import { lowerBound, range } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import { readOutcomesOf } from '../chain/read-outcomes.js';
import { hazardOf, type CellRates } from '../population.js';
import type { Protection } from '../protection.js';
import { RunJudge, wrongChances, type RunBounds, type RunPlan, type RunStart } from './runs.js';

/** After the first run, so many are followed one by one, while the write's errors die away. The rest are alike. */
const EARLY_RUNS = 8;

/** A number of steps, as whole runs and a place between two points of the next. */
export interface Moment {
  readonly runs: number;
  /** -1 at the very start of a run. */
  readonly point: number;
  readonly short: number;
}

export function momentOf({ length, grid }: RunPlan, steps: number): Moment {
  const rest = steps % length;
  const point = rest > 0 ? lowerBound(grid, rest) : -1;
  const short = point > 0 ? Math.log(grid[point] / rest) / Math.log(grid[point] / grid[point - 1]) : 0;
  return { runs: (steps - rest) / length, point, short };
}

export class HazardBound {
  constructor(
    /** The chance of failing by each point of the first run, and of a later one. */
    private readonly first: Float64Array,
    private readonly later?: Float64Array,
    /** The hazards of the early runs, and last that of any other. */
    private readonly ofRuns: readonly number[] = [],
    /** Where the data decides how a word fares, the hazard of a run with the worst data. */
    private readonly worstRun = 0,
  ) {}

  at(moment: Moment): number {
    const { first, later, ofRuns } = this;
    const { runs } = moment;
    if (runs === 0) return hazardOf(chanceAt(first, moment));
    const ofFirst = hazardOf(first[first.length - 1]);
    if (!later) return ofFirst;
    let hazard = ofFirst + Math.max(0, runs - 1 - EARLY_RUNS) * ofRuns[EARLY_RUNS];
    for (let run = 0; run < Math.min(EARLY_RUNS, runs - 1); run++) hazard += ofRuns[run];
    const partial = chanceAt(later, moment) / later[later.length - 1] || 0;
    hazard += hazardOf(-partial * Math.expm1(-ofRuns[Math.min(EARLY_RUNS, runs - 1)]));
    if (this.worstRun === 0) return hazard;
    // The chance of failing is concave in the hazard, so it is least if all of that lies with the worst data.
    const worst = Math.max(hazard, (runs + Math.ceil(partial)) * this.worstRun);
    return Math.max(ofFirst, hazardOf((-hazard * Math.expm1(-worst)) / worst));
  }
}

function chanceAt(chances: Float64Array, { point, short }: Moment): number {
  if (point < 0) return 0;
  return short > 0 && chances[point] > 0
    ? chances[point] * pow(chances[point - 1] / chances[point], short)
    : chances[point];
}

export class WordBounds {
  private readonly judge: RunJudge;
  /** Each kind of start, with the chances of the types of cell that have been met. */
  private readonly starts = new Map<string, (Float64Array | undefined)[]>();
  private readonly lastRun: number;

  constructor(
    private readonly protection: Protection,
    private readonly plan: RunPlan,
    private readonly rates: readonly CellRates[],
  ) {
    const { corrects } = protection;
    const outcomes = readOutcomesOf(protection, corrects + 1, false).slice(plan.standing, corrects + 2);
    this.judge = new RunJudge(
      plan.grid,
      outcomes.map(({ due }) => Math.min(1, due)),
    );
    this.lastRun = Math.ceil(plan.schedule.steps / plan.length) - 1;
  }

  /** `word` lists the types of its cells. */
  of(word: readonly number[]): { low: HazardBound; high: HazardBound } {
    const { lastRun, plan, protection } = this;
    const { onesFraction } = protection.params;
    const first = this.run(word, { among: [0, 0], isCarried: false, onesFraction });
    const never = new HazardBound(new Float64Array(plan.grid.length));
    if (lastRun === 0) {
      return { low: plan.onlyAbove ? never : new HazardBound(first.low), high: new HazardBound(first.high) };
    }
    /** After a restore, and after a run that needed none. */
    const both = (among: RunStart['among'], ones = onesFraction): RunBounds[] => {
      const restored = this.run(word, { among, isCarried: false, onesFraction: ones });
      return [restored, plan.isConditional ? this.run(word, { among, isCarried: true, onesFraction: ones }) : restored];
    };
    const clean = both(undefined);
    const early = both([1, Math.min(lastRun, EARLY_RUNS)]);
    const late = lastRun > EARLY_RUNS ? both([EARLY_RUNS + 1, lastRun]) : early;
    const isMixed = onesFraction > 0 && onesFraction < 1;
    const worst = isMixed ? both([0, lastRun], 1) : undefined;
    const unseen = plan.isConditional ? pow(1 - protection.senseError, protection.length) : 0;
    const quiet = (runs: readonly RunBounds[]): number[] => runs.map(({ flawless }) => unseen * flawless);
    const failing = (runs: readonly RunBounds[], side: 'low' | 'high'): number[] =>
      runs.map((run) => run[side][plan.grid.length - 1]);
    const stuckIn = (run: number): RunBounds[] => (run < EARLY_RUNS ? early : late);
    // Stuck cells add errors, but they also bring on restores, so each bound takes only one of the two effects.
    const isAlwaysCarried = isMixed || plan.onlyAbove;
    const highs = runHazards(
      isAlwaysCarried ? 1 : carriedAfter(unseen * first.flawless, failing([first], 'high')[0]),
      (run) => failing(stuckIn(run), 'high'),
      () => (isAlwaysCarried ? [1, 1] : quiet(clean)),
    );
    const high = new HazardBound(first.high, late[0].high, highs);
    if (plan.onlyAbove) return { low: never, high };
    const lows = runHazards(
      carriedAfter(quiet(worst ?? [first])[0], failing([first], 'low')[0]),
      () => failing(clean, 'low'),
      (run) => quiet(worst ?? stuckIn(run)),
    );
    const worstRun = worst ? hazardOf(failing(worst, 'high')[1]) : 0;
    return { low: new HazardBound(first.low, clean[0].low, lows, worstRun), high };
  }

  private run(word: readonly number[], start: RunStart): RunBounds {
    const key = `${start.among?.join()} ${start.isCarried} ${start.onesFraction}`;
    const known = this.starts.get(key) ?? new Array<Float64Array | undefined>(this.rates.length);
    this.starts.set(key, known);
    return this.judge.bound(
      word.map((type) => (known[type] ??= wrongChances(this.protection, this.plan, start, this.rates[type]))),
    );
  }
}

function carriedAfter(quiet: number, failed: number): number {
  return failed < 1 ? Math.min(1, quiet / (1 - failed)) : 0;
}

/** A chain of two states: a run starts restored, or carried. Each function gives a chance for either. */
function runHazards(
  firstCarried: number,
  failingIn: (run: number) => number[],
  quietIn: (run: number) => number[],
): number[] {
  let carried = firstCarried;
  const mix = ([ifRestored, ifCarried]: readonly number[]): number => ifRestored * (1 - carried) + ifCarried * carried;
  const early = range(EARLY_RUNS).map((run) => {
    const failed = mix(failingIn(run));
    carried = carriedAfter(mix(quietIn(run)), failed);
    return hazardOf(failed);
  });
  const [afterRestored, afterCarried] = quietIn(EARLY_RUNS);
  carried = afterRestored > 0 ? Math.min(1, afterRestored / (1 + afterRestored - afterCarried)) : 0;
  return [...early, hazardOf(mix(failingIn(EARLY_RUNS)))];
}
