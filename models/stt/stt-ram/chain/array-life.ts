/**
 * From the words' intervals to the first failure of the array. Every word is fresh at time 0, and its first check comes
 * at a uniform time within one period of checks, so that the array is read at a steady rate.
 */
import { sum } from '../../../../shared/numerics/arrays.js';
import type { ScheduledClass } from '../protection.js';
import { intervalsPerSecond } from '../workload.js';

/** The hazard past which no survivor counts, and the times between which it is sought. */
const FATAL_HAZARD = 40;
const LOG_TIMES = [-100, 690];
/** With less hazard than this in one interval of every word, failures arrive at a steady rate. */
const STEADY = 1e-4;

export interface ClassLife {
  readonly wordClass: ScheduledClass;
  /** A word keeps its profile for life. */
  readonly profiles: readonly {
    readonly probability: number;
    /** -ln of the chance of surviving a whole interval, or its first steps. */
    readonly hazard: number;
    readonly hazardAfter: (steps: number) => number;
  }[];
}

/** How far a word has come: whole intervals, and steps of the next. */
export interface Progress {
  readonly intervals: number;
  readonly steps: number;
}

/** At any time, the words that come early in each round of checks are one check ahead of the others. */
export interface ClassProgress {
  readonly behind: Progress;
  readonly ahead: Progress;
  readonly aheadShare: number;
}

export function progressAt({ seconds, schedule }: ScheduledClass, time: number): ClassProgress {
  const period = schedule.usual.seconds;
  const rounds = Math.round(seconds / period);
  // A round that ends at this very time is over, whatever the rounding.
  const turns = (time / seconds) * (1 + 2 ** -50);
  const intervals = Math.floor(turns);
  const begun = (turns - intervals) * rounds || 0;
  const done = Math.floor(begun);
  const after = (count: number): Progress =>
    count < rounds
      ? { intervals, steps: schedule.seconds.stepsWithin((count + 0.5) * period) }
      : { intervals: intervals + 1, steps: 0 };
  return { behind: after(done), ahead: after(done + 1), aheadShare: begun - done };
}

/** The mean of a value over the words of a class. */
export function meanOverPhase({ behind, ahead, aheadShare }: ClassProgress, valueAt: (at: Progress) => number): number {
  return (1 - aheadShare) * valueAt(behind) + aheadShare * valueAt(ahead);
}

/** -ln of the chance that no read has failed by this time. */
export function arrayHazard(classes: readonly ClassLife[], time: number): number {
  return sum(
    classes.map(({ wordClass, profiles }) => {
      const failed = meanOverPhase(progressAt(wordClass, time), ({ intervals, steps }) => {
        let chance = 0;
        for (const { probability, hazard, hazardAfter } of profiles) {
          chance -=
            probability * Math.expm1(-wordClass.duty * ((hazard > 0 ? intervals * hazard : 0) + hazardAfter(steps)));
        }
        return chance;
      });
      return wordClass.words * -Math.log1p(-(failed < 1 - 1e-12 ? failed : 1));
    }),
  );
}

export function failureChance(classes: readonly ClassLife[], time: number): number {
  return -Math.expm1(-arrayHazard(classes, time));
}

export interface Bracketed {
  readonly value: number;
  /** The true value is no further away than this. */
  readonly error: number;
}

/** The area under the survival curve, in seconds, from at most `points` values of it. */
export function meanLife(classes: readonly ClassLife[], points: number): Bracketed {
  const hazardAt = (time: number): number => arrayHazard(classes, time);
  if (classes.every(({ profiles }) => profiles.length === 1)) {
    const rate = sum(classes.map(({ wordClass, profiles }) => intervalsPerSecond(wordClass) * profiles[0].hazard));
    const swing = sum(classes.map(({ wordClass, profiles }) => wordClass.words * wordClass.duty * profiles[0].hazard));
    if (swing < STEADY) return { value: 1 / rate, error: Math.expm1(swing) / rate };
    if (classes.length === 1) {
      const { value, error } = survivalArea(hazardAt, classes[0].wordClass.seconds, points);
      return { value: value / -Math.expm1(-swing), error: error / -Math.expm1(-swing) };
    }
  }
  return areaUnderSurvival(hazardAt, points);
}

export function areaUnderSurvival(hazardAt: (time: number) => number, points: number): Bracketed {
  let [early, late] = LOG_TIMES;
  if (hazardAt(Math.exp(late)) < FATAL_HAZARD) return { value: Infinity, error: 0 };
  while (late - early > 0.5) {
    const middle = (early + late) / 2;
    if (hazardAt(Math.exp(middle)) < FATAL_HAZARD) early = middle;
    else late = middle;
  }
  return survivalArea(hazardAt, Math.exp(late), points);
}

/** Survival is a falling staircase, so each span's area lies between two rectangles. The widest gap is halved. */
function survivalArea(hazardAt: (time: number) => number, end: number, points: number): Bracketed {
  const spanOf = (from: number, to: number, before: number, after: number): Span => {
    const drop = Math.exp(-before) - Math.exp(-after);
    return { from, to, before, after, gap: (to - from) * Math.abs(drop) };
  };
  const spans = [spanOf(0, end, 0, hazardAt(end))];
  while (spans.length < points) {
    let widest = 0;
    for (let index = 1; index < spans.length; index++) if (spans[index].gap > spans[widest].gap) widest = index;
    const { from, to, before, after } = spans[widest];
    const middle = (from + to) / 2;
    const between = hazardAt(middle);
    spans[widest] = spanOf(from, middle, before, between);
    spans.push(spanOf(middle, to, between, after));
  }
  return {
    value: sum(spans.map(({ from, to, before, after }) => ((to - from) * (Math.exp(-before) + Math.exp(-after))) / 2)),
    error: sum(spans.map(({ gap }) => gap)) / 2,
  };
}

interface Span {
  readonly from: number;
  readonly to: number;
  readonly before: number;
  readonly after: number;
  readonly gap: number;
}
