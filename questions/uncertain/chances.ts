/** How often, over the draws, a scheme meets the requirements and is the best. */
import type { Objective } from '../../shared/campaign/questions/schema.js';
import { range } from '../../shared/numerics/arrays.js';
import { meets, ROUNDING, type Requirement } from '../choose/criteria.js';
import { meanOf, withError, type Figure, type Use } from './spread.js';

/** NaN where the scheme has no value. `shift` moves it by that many of its standard errors. */
export type ValueAt = (scheme: number, name: string, draw: number, shift: number, use: Use) => number;

interface Goals {
  readonly requirements: readonly Requirement[];
  readonly objectives: readonly Objective[];
}

type Chances = Record<'met' | 'best', Figure[]>;

/** Each chance's error is that of the draws, and what it moves by when the closest rivals' fits err in opposite ways. */
export function chancesOf(goals: Goals, schemes: number, draws: readonly number[], valueAt: ValueAt): Chances {
  const found = countDraws(goals, schemes, draws, valueAt, () => 0);
  const ranked = range(schemes).sort((a, b) => (found.best.at(b)?.value ?? 0) - (found.best.at(a)?.value ?? 0));
  const odd = new Set(ranked.filter((_, rank) => rank % 2));
  const [up, down] = [1, -1].map((shift) =>
    countDraws(goals, schemes, draws, valueAt, (scheme) => (odd.has(scheme) ? shift : -shift)),
  );
  const withFitError = (kind: keyof Chances): Figure[] =>
    found[kind].map(({ value, stderr }, scheme) => ({
      value,
      stderr: Math.hypot(stderr, (up[kind][scheme].value - down[kind][scheme].value) / 2),
    }));
  return { met: withFitError('met'), best: withFitError('best') };
}

function countDraws(
  { requirements, objectives }: Goals,
  schemes: number,
  draws: readonly number[],
  valueAt: ValueAt,
  shiftOf: (scheme: number) => number,
): Chances {
  const met = range(schemes).map((): number[] => []);
  const best = range(schemes).map((): number[] => []);
  for (const draw of draws) {
    const isMet = range(schemes).map((scheme) =>
      requirements.every((limit) => meets(limit, valueAt(scheme, limit.name, draw, shiftOf(scheme), 'limit'))),
    );
    const scores = range(schemes).map((scheme) =>
      objectives.map(({ name, sign }) => sign * valueAt(scheme, name, draw, shiftOf(scheme), 'ranking')),
    );
    const front = frontOf(
      range(schemes).filter((scheme) => isMet[scheme] && !scores[scheme].some(Number.isNaN)),
      scores,
    );
    // Schemes that tie on a lone objective share the draw.
    const credit = objectives.length === 1 ? 1 / front.size : 1;
    isMet.forEach((holds, scheme) => {
      met[scheme].push(Number(holds));
      best[scheme].push(front.has(scheme) ? credit : 0);
    });
  }
  return {
    met: requirements.length > 0 ? met.map(chanceOf) : [],
    best: objectives.length > 0 ? best.map(chanceOf) : [],
  };
}

function frontOf(schemes: readonly number[], scores: readonly number[][]): Set<number> {
  const beats = (rival: number, scheme: number): boolean => {
    const gaps = scores[rival].map((score, index) => {
      const gap = score - scores[scheme][index];
      return Math.abs(gap) <= ROUNDING * Math.abs(score) ? 0 : gap;
    });
    return gaps.every((gap) => gap <= 0) && gaps.some((gap) => gap < 0);
  };
  let front: number[] = [];
  for (const scheme of schemes)
    if (!front.some((rival) => beats(rival, scheme)))
      front = [...front.filter((rival) => !beats(scheme, rival)), scheme];
  return new Set(front);
}

/** A chance of 0 or 1 is only known to the nearest draw. */
function chanceOf(outcomes: readonly number[]): Figure {
  const { value, stderr } = withError(outcomes, meanOf);
  return { value, stderr: Math.max(stderr, 1 / outcomes.length) };
}
