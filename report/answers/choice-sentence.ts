import type { Choice } from '../../shared/answers.js';
import { objectivesOf } from '../../shared/campaign/questions/schema.js';
import type { PointResult, Result } from '../../shared/result.js';
import { capitalised } from '../lookup.js';
import { inWords, listed, sweptKeys } from '../names.js';
import { describeRegions } from '../regions.js';
import { unitSuffix } from '../sentence.js';
import { formatCount, formatSetting } from '../text.js';
import { criteriaOf, criterionOf, quoted, valueOf } from './criteria.js';

export function choiceSentence(result: Result): string {
  const [point] = result.points;
  if (result.points.length === 1 && point.choice) return `${atOnePoint(result, point, point.choice)}.`;
  const claims = result.points.flatMap((point) =>
    point.choice ? { point, claim: briefly(result, point.choice) } : [],
  );
  const goal = [goalOf(result) ?? 'the designs', requirementOf(result, goalOf(result) ? 'keeps' : 'keep')];
  return `${capitalised(goal.filter(Boolean).join(' '))}: ${describeRegions(claims, sweptKeys(result))}.`;
}

/** The answer at one point, in a few words. */
export function briefly(result: Result, { best, front, feasible, undecided, settled }: Choice): string {
  if (best !== null) return best;
  if (!goalOf(result)) return listed(feasible.toSorted()) || (settled ? 'no design' : 'undecided');
  if (!settled) return 'undecided';
  return listed(front.toSorted()) || (undecided.length > 0 ? 'undecided' : 'no design');
}

/** "that keeps the yield at or above 0.99". */
function requirementOf(result: Result, verb: 'keep' | 'keeps'): string {
  const parts = Object.entries(result.campaign.choose?.require ?? {}).map(([name, { atMost, atLeast }]) => {
    const { label, unit } = criterionOf(result, name);
    const [low, high] = [atLeast, atMost].map((limit) => limit !== undefined && formatSetting(limit));
    const limits = low && high ? `between ${low} and ${high}` : low ? `at or above ${low}` : `at or under ${high}`;
    return `${label} ${limits}${unitSuffix(unit)}`;
  });
  return parts.length > 0 ? `that ${verb} ${listed(parts, Infinity)}` : '';
}

/** Undefined without an objective. */
function goalOf(result: Result, designs?: string): string | undefined {
  const objectives = objectivesOf(result.campaign.choose);
  const among = designs === undefined ? 'design' : `of ${designs}`;
  const labels = objectives.map(({ name }) => criterionOf(result, name).label);
  if (objectives.length !== 1)
    return objectives.length > 0 ? `the best trade-off of ${listed(labels, Infinity)}` : undefined;
  const [{ sign }] = objectives;
  if (labels[0] === 'cost' && sign > 0) return `the cheapest ${among}`;
  return `the ${designs === undefined ? among : `one ${among}`} with the ${sign > 0 ? 'lowest' : 'highest'} ${labels[0]}`;
}

function atOnePoint(result: Result, point: PointResult, choice: Choice): string {
  const { best, tied, front, feasible, infeasible, undecided, nearestMiss, settled, reasons } = choice;
  const count = feasible.length + infeasible.length + undecided.length;
  const designs = `${formatCount(count)} design${count === 1 ? '' : 's'}`;
  const criteria = criteriaOf(result);
  const valuesOf = (scheme: string): string =>
    criteria
      .map(({ name, unit }, index) => {
        const isNamed = index > 0 || criteria.length > 2;
        return `${isNamed ? `${inWords(name, unit)} ` : ''}${quoted(valueOf(point, scheme, name))}${unitSuffix(unit)}`;
      })
      .join(', ');
  const [keep, keeps] = [requirementOf(result, 'keep'), requirementOf(result, 'keeps')];
  const goal = [goalOf(result, designs), keeps].filter(Boolean).join(' ');
  const objectives = objectivesOf(result.campaign.choose);

  if (count === 0) return `The model refuses every design: ${Object.values(choice.refused)[0]}`;
  if (result.status !== 'complete' && feasible.length + infeasible.length === 0) return 'There is no answer yet';
  if (best !== null) {
    const ties = tied.length > 0 ? `; ${listed(tied, 3)} ${tied.length > 1 ? 'tie' : 'ties'} with it` : '';
    const claim =
      objectives.length > 1 ? `is the best of ${designs} on every count${keeps && `, of those ${keep}`}` : `is ${goal}`;
    const [{ name, sign }] = objectives;
    if (objectives.length > 1 || (name === 'cost' && sign > 0)) return `${best} ${claim}: ${valuesOf(best)}${ties}`;
    const extreme = `${sign > 0 ? 'lowest' : 'highest'} ${criterionOf(result, name).label}${keep && ` among those ${keep}`}`;
    return `Of ${designs}, ${best} has the ${extreme}: ${valuesOf(best)}${ties}`;
  }
  if (feasible.length === 0 && undecided.length === 0 && nearestMiss !== null)
    return `Of ${designs} there is none ${keeps}; the nearest is ${nearestMiss}: ${valuesOf(nearestMiss)}`;
  const open = undecided.length > 0 ? `; ${listed(undecided, 3)} ${undecided.length > 1 ? 'are' : 'is'} undecided` : '';
  if (feasible.length === 0)
    return `Of ${designs} none is known ${keeps}: ${undecided[0]}, with ${valuesOf(undecided[0])}, is undecided, since ${reasons[undecided[0]]}`;
  if (objectives.length === 0) {
    const share =
      feasible.length === count
        ? (['The one design', 'Both designs'][count - 1] ?? `All ${designs}`)
        : `${feasible.length} of ${designs}`;
    return `${share} ${(feasible.length > 1 ? keep : keeps).replace('that ', '')}: ${listed(feasible)}${open}`;
  }
  if (objectives.length > 1) {
    const caveat = settled ? '' : '; the front is not settled';
    return `Of ${designs}, ${front.length} ${front.length > 1 ? 'give' : 'gives'} ${goalOf(result)}${keep && ` among those ${keep}`}: ${listed(front)}${caveat}`;
  }
  const [{ name, sign }] = objectives;
  const scoreOf = (scheme: string): number => sign * (valueOf(point, scheme, name)?.value ?? NaN);
  const rival =
    undecided.find((scheme) => !(scoreOf(scheme) > scoreOf(front[0]))) ??
    (front.length > 1 ? undefined : undecided.at(0));
  if (rival === undefined) return `It is not settled which is ${goal}: ${listed(front)} cannot be told apart`;
  return `${front[0]} is ${goal.replace(/that keeps/, 'that surely keeps')}: ${valuesOf(front[0])}; ${rival} may beat it, but ${reasons[rival]}`;
}
