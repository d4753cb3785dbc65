/** Failure rates that depend on age. A part survives to an age with the chance exp(-hazardAt(age)). */
import { warning } from '../../shared/declare.js';
import type { Note } from '../../shared/model.js';

export interface HazardLaw {
  /** The cumulative hazard: for parts that are replaced as they fail, the mean number of faults so far. */
  hazardAt(age: number): number;
  /** Its inverse, which turns an exponential draw into a life. Infinity for a hazard that is never reached. */
  ageAt(hazard: number): number;
}

/** A shape of 1 is a constant rate, and `scale` is then the mean life. */
export function weibullHazard(shape: number, scale = 1): HazardLaw {
  const root = (value: number, degree: number): number => (shape === 1 ? value : Math.exp(Math.log(value) / degree));
  return { hazardAt: (age) => root(age / scale, 1 / shape), ageAt: (hazard) => scale * root(hazard, shape) };
}

/** Each rate holds from its age to the next step's, and the last for ever. The ages ascend from 0. */
export function steppedHazard(steps: readonly { from: number; rate: number }[]): HazardLaw {
  const spans = steps.map((step, index) => ({ ...step, until: steps.at(index + 1)?.from ?? Infinity }));
  const active = spans.filter(({ rate }) => rate > 0);
  return {
    hazardAt: (age) =>
      active.reduce((hazard, { from, until, rate }) => hazard + rate * Math.max(0, Math.min(age, until) - from), 0),
    ageAt(hazard) {
      let left = hazard;
      for (const { from, until, rate } of active) {
        if (from + left / rate <= until) return from + left / rate;
        left -= rate * (until - from);
      }
      return Infinity;
    },
  };
}

/** Below this Weibull shape, the longest hundredth of the lives makes up about a sixth of their mean, or more. */
export const LEAST_TAME_SHAPE = 0.5;

export function skewedLifeWarning(shape: number): Note {
  const reason = `with a Weibull shape of ${shape}, a few very long lives make up much of a mean life`;
  return (
    shape < LEAST_TAME_SHAPE && warning(`${reason}, so a sampled one tends to be too short; trust the reliability.`)
  );
}
