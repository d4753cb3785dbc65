import type { Choice } from '../../shared/answers.js';
import { COST } from '../../shared/campaign/questions/criteria.js';
import { objectivesOf } from '../../shared/campaign/questions/schema.js';
import type { PointResult, Result } from '../../shared/result.js';
import { capitalised } from '../lookup.js';
import { inWords, listed, quantity, sweptKeys, withArticle } from '../names.js';
import { describeRegions } from '../regions.js';
import { formatCount, formatSetting } from '../text.js';
import { criteriaOf, criterionOf, quoted, valueOf } from './criteria.js';

const MOST_LISTED = 4;

/** As `isPart` of a longer sentence, it has no capital, and leaves the numbers and reasons to the table. */
export function choiceClause(result: Result, isPart = false): string {
  const [point] = result.points;
  if (result.points.length === 1 && point.choice) return atOnePoint(result, point, point.choice, isPart);
  const claims = result.points.flatMap((point) =>
    point.choice ? { point, claim: briefly(result, point.choice) } : [],
  );
  return `${opening(goalOf(result), isPart)}: ${describeRegions(claims, sweptKeys(result))}`;
}

function opening(words: string, isPart: boolean): string {
  return isPart ? words : capitalised(words);
}

/** The answer at one point, in a few words. */
export function briefly(result: Result, { best, front, feasible, undecided, settled }: Choice): string {
  if (best !== null) return best;
  if (!hasObjective(result)) return listed(feasible.toSorted()) || (settled ? 'no design' : 'undecided');
  if (!settled) return 'undecided';
  if (front.length > MOST_LISTED) return `${front.length} designs from ${front[0]} to ${front[front.length - 1]}`;
  return listed(front.toSorted()) || (undecided.length > 0 ? 'undecided' : 'no design');
}

/** "that keeps the yield at or above 0.99". */
function requirementOf(result: Result, verb: 'keep' | 'keeps'): string {
  const parts = Object.entries(result.campaign.choose?.require ?? {}).map(([name, { atMost, atLeast }]) => {
    const { label, unit } = criterionOf(result, name);
    const [low, high] = [atLeast, atMost].map((limit) => limit !== undefined && formatSetting(limit));
    const last = quantity(high || low || '', unit, label);
    const limits = low && high ? `between ${low} and ${last}` : `at or ${low ? 'above' : 'under'} ${last}`;
    return `${withArticle(label)} ${limits}`;
  });
  return parts.length > 0 ? `that ${verb} ${listed(parts, Infinity)}` : '';
}

function isCheapest({ campaign }: Result): boolean {
  const objectives = objectivesOf(campaign.choose);
  return objectives.length === 1 && objectives[0].name === COST && objectives[0].sign > 0;
}

/** What a design does to win, where that is not to be the cheapest: "minimises the energy". */
function meritOf(result: Result, trades = 'trades'): string {
  const objectives = objectivesOf(result.campaign.choose);
  const labels = objectives.map(({ name }) => withArticle(criterionOf(result, name).label));
  if (objectives.length > 1) return `best ${trades} off ${listed(labels, Infinity)}`;
  return `${objectives[0].sign > 0 ? 'minimises' : 'maximises'} ${labels[0]}`;
}

/** What is sought, among `designs` or in general. */
function goalOf(result: Result, designs?: string): string {
  const [keep, keeps] = [requirementOf(result, 'keep'), requirementOf(result, 'keeps')];
  if (!hasObjective(result)) return `the designs ${keep}`;
  if (isCheapest(result)) return `the cheapest ${designs ? `of ${designs}` : 'design'}${keeps && ` ${keeps}`}`;
  const winner = designs ? `one of ${designs}` : objectivesOf(result.campaign.choose).length > 1 ? 'designs' : 'design';
  return `the ${winner} that ${meritOf(result, 'trade')}${keep && `, among those ${keep}`}`;
}

function hasObjective({ campaign }: Result): boolean {
  return objectivesOf(campaign.choose).length > 0;
}

function atOnePoint(result: Result, point: PointResult, choice: Choice, isPart: boolean): string {
  const { best, tied, front, feasible, infeasible, undecided, nearestMiss, settled, reasons } = choice;
  const count = feasible.length + infeasible.length + undecided.length;
  const designs = `${formatCount(count)} design${count === 1 ? '' : 's'}`;
  const criteria = criteriaOf(result);
  const valuesOf = (scheme: string): string =>
    criteria
      .map(({ name, label, unit }, index) => {
        // The first value needs no name where the sentence has just given its limit.
        const isNamed = index > 0 || criteria.length > 2 || (criteria.length > 1 && !isCheapest(result));
        const words = isNamed ? `${inWords(name, unit)} ` : '';
        return words + quantity(quoted(valueOf(point, scheme, name)), unit, words || label);
      })
      .join(', ');
  const [keep, keeps] = [requirementOf(result, 'keep'), requirementOf(result, 'keeps')];
  const among = keep && `, among those ${keep}`;
  const objectives = objectivesOf(result.campaign.choose);
  const detail = (words: string): string => (isPart ? '' : words);
  const ofDesigns = opening(`of ${designs}`, isPart);

  if (count === 0) return `${opening('the', isPart)} model refuses every design: ${Object.values(choice.refused)[0]}`;
  if (result.status !== 'complete' && feasible.length + infeasible.length === 0)
    return opening('there is no answer yet', isPart);
  if (best !== null) {
    const ties = tied.length > 0 ? `; ${listed(tied, 3)} ${tied.length > 1 ? 'tie' : 'ties'} with it` : '';
    const fewer = tied.length > 0 ? `, tied with ${tied.length} more` : '';
    const claim = isCheapest(result)
      ? `${best} is ${goalOf(result, designs)}`
      : `${ofDesigns}, ${best} ${objectives.length > 1 ? 'is the best on every count' : meritOf(result)}${among}`;
    return claim + (isPart ? fewer : `: ${valuesOf(best)}${ties}`);
  }
  if (feasible.length === 0 && undecided.length === 0 && nearestMiss !== null)
    return `${ofDesigns} there is none ${keeps}; the nearest is ${nearestMiss}${detail(`: ${valuesOf(nearestMiss)}`)}`;
  const open = undecided.length > 0 ? `; ${listed(undecided, 3)} ${undecided.length > 1 ? 'are' : 'is'} undecided` : '';
  if (feasible.length === 0)
    return `${ofDesigns} none is known ${keeps}: ${undecided[0]}${detail(`, with ${valuesOf(undecided[0])},`)} is undecided${detail(`, since ${reasons[undecided[0]]}`)}`;
  if (objectives.length === 0) {
    const share =
      feasible.length === count
        ? (['the one design', 'both designs'][count - 1] ?? `all ${designs}`)
        : `${feasible.length} of ${designs}`;
    const names = isPart && feasible.length === count ? '' : `: ${listed(feasible)}`;
    return `${opening(share, isPart)} ${(feasible.length > 1 ? keep : keeps).replace('that ', '')}${names}${open}`;
  }
  if (objectives.length > 1) {
    const caveat = settled ? '' : '; the front is not settled';
    const merit = meritOf(result, front.length > 1 ? 'trade' : 'trades');
    return `${ofDesigns}, ${front.length} ${merit}${among}: ${listed(front)}${caveat}`;
  }
  const [[{ name, sign }], goal] = [objectives, goalOf(result, designs)];
  const scoreOf = (scheme: string): number => sign * (valueOf(point, scheme, name)?.value ?? NaN);
  const rival =
    undecided.find((scheme) => !(scoreOf(scheme) > scoreOf(front[0]))) ??
    (front.length > 1 ? undefined : undecided.at(0));
  if (rival === undefined)
    return `${opening('it', isPart)} is not settled which is ${goal}: ${listed(front)} cannot be told apart`;
  return `${front[0]} is ${goal.replace(/that (keeps?) /, 'that surely $1 ')}${detail(`: ${valuesOf(front[0])}`)}; ${rival} may beat it${detail(`, but ${reasons[rival]}`)}`;
}
