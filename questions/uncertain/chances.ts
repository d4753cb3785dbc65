/** How often, over the draws, a scheme meets the requirements and is the best. */
import type { Objective } from '../../shared/campaign/questions/schema.js';
import { range } from '../../shared/numerics/arrays.js';
import { meets, ROUNDING, type Requirement } from '../choose/criteria.js';
import type { Side, Use } from './spread.js';
import { meanOf, withError, type Figure } from './statistics.js';

/** NaN where the scheme has no value. */
export type ValueAt = (scheme: number, name: string, draw: number, side: Side, use: Use) => number;

interface Goals {
  readonly requirements: readonly Requirement[];
  readonly objectives: readonly Objective[];
}

/** Each draw is judged on its own, so beside many open draws, a few more look settled only by chance. */
const OPEN_ALLOWANCE = 1.1;

/** One scheme at one draw. Lower scores are better. */
interface Entry {
  readonly scheme: number;
  readonly isMet: boolean;
  readonly scores: readonly number[];
}

/**
 * Each chance is counted three times: with the scheme at its best and its rivals at their worst, as estimated, and the other
 * way round. Two standard errors span all three, so a draw that the trials leave open is never claimed for either side.
 */
export function chancesOf(
  { requirements, objectives }: Goals,
  schemes: number,
  draws: readonly number[],
  valueAt: ValueAt,
): Record<'met' | 'best', Figure[]> {
  const [met, best] = range(2).map(() => range(schemes).map((): number[][] => [[], [], []]));
  for (const draw of draws) {
    const cases = [-1, 0, 1].map((worse) =>
      range(schemes).map((scheme): Entry => {
        const at = ({ name, sign }: Objective, use: Use): number => valueAt(scheme, name, draw, worse * sign, use);
        const isMet = requirements.every((limit) => meets(limit, at(limit, 'limit')));
        return { scheme, isMet, scores: objectives.map((objective) => objective.sign * at(objective, 'ranking')) };
      }),
    );
    cases.forEach((entries, index) => {
      // With the strongest first, most schemes are beaten at once.
      const rivals = cases[2 - index].filter(competes).sort((a, b) => a.scores[0] - b.scores[0] || 0);
      for (const entry of entries) {
        met[entry.scheme][index].push(Number(entry.isMet));
        best[entry.scheme][index].push(creditOf(entry, rivals));
      }
    });
  }
  return {
    met: requirements.length > 0 ? met.map(chanceOf) : [],
    best: objectives.length > 0 ? best.map(chanceOf) : [],
  };
}

function competes({ isMet, scores }: Entry): boolean {
  return isMet && scores.length > 0 && !scores.some(Number.isNaN);
}

/** Schemes that tie on a lone objective share the draw. */
function creditOf(own: Entry, rivals: readonly Entry[]): number {
  if (!competes(own)) return 0;
  let tied = 1;
  for (const { scheme, scores } of rivals) {
    if (scheme === own.scheme) continue;
    const gaps = scores.map((score, index) => gapOf(score, own.scores[index]));
    if (gaps.some((gap) => gap > 0)) continue;
    if (gaps.some((gap) => gap < 0)) return 0;
    tied++;
  }
  return own.scores.length === 1 ? 1 / tied : 1;
}

function gapOf(a: number, b: number): number {
  return a === b || Math.abs(a - b) < ROUNDING * Math.abs(a) ? 0 : a - b;
}

/** A chance of 0 or 1 is only known to the nearest draw. */
function chanceOf([most, outcomes, least]: readonly number[][]): Figure {
  const { value, stderr } = withError(outcomes, meanOf);
  const open = OPEN_ALLOWANCE * Math.max(meanOf(most) - value, value - meanOf(least));
  return { value, stderr: Math.hypot(Math.max(stderr, 1 / outcomes.length), open / 2) };
}
