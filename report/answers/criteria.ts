/** What a choice is judged by, and each scheme's value of it. */
import type { Choice } from '../../shared/answers.js';
import { COST, STORAGE } from '../../shared/campaign/questions/criteria.js';
import { objectivesOf } from '../../shared/campaign/questions/schema.js';
import type { Metric } from '../../shared/model.js';
import type { Estimate, PointResult, Result } from '../../shared/result.js';
import { formatNumber, formatSetting } from '../text.js';
import { formatWithEnds } from '../values.js';

export type Criterion = Metric & { name: string };

export function criterionOf({ metrics, points }: Result, name: string): Criterion {
  if (name === COST && points[0].choice?.costs) return { name, label: 'cost', unit: '', better: 'lower' };
  return name in metrics ? { ...metrics[name], name } : { name, label: 'storage overhead', unit: '', better: 'lower' };
}

/** What is required, then what is optimised. */
export function criteriaOf(result: Result): Criterion[] {
  const { choose } = result.campaign;
  const names = [...Object.keys(choose?.require ?? {}), ...objectivesOf(choose).map(({ name }) => name)];
  return [...new Set(names)].map((name) => criterionOf(result, name));
}

export function limitsOf({ campaign }: Result, name: string): number[] {
  return Object.values(campaign.choose?.require?.[name] ?? {});
}

export function valueOf(point: PointResult, scheme: string, name: string): Estimate | undefined {
  const overhead = point.storageOverhead[scheme];
  const span =
    name === COST && point.choice?.costs
      ? point.choice.costs[scheme]
      : name === STORAGE && typeof overhead === 'number' && { value: overhead, low: overhead, high: overhead };
  if (!span) return point.schemes[scheme]?.[name];
  return { ...span, stderr: null, unit: '', method: span.low === span.high ? 'exact' : 'sum' };
}

/** A value with its interval; an exact one without trailing zeros. */
export function quoted(estimate: Estimate | undefined): string {
  if (!estimate) return '';
  const { value, low, high, method } = estimate;
  if (value !== null && low === high && method === 'exact' && !(value > 0.99 && value < 1))
    return formatSetting(Number(formatNumber(value, 5)));
  return formatWithEnds(estimate);
}

/** The schemes that a reader cares for most come first. */
export function inOrder({ front, feasible, undecided, infeasible, nearestMiss }: Choice): string[] {
  return [
    ...new Set([...front, ...feasible, ...undecided, ...(nearestMiss === null ? [] : [nearestMiss]), ...infeasible]),
  ];
}

export function standingOf({ best, tied, front, feasible, infeasible, undecided }: Choice, scheme: string): string {
  if (scheme === best) return 'best';
  if (tied.includes(scheme)) return 'tied';
  if (front.includes(scheme)) return 'front';
  if (feasible.includes(scheme)) return 'feasible';
  return infeasible.includes(scheme) ? 'infeasible' : undecided.includes(scheme) ? 'undecided' : 'refused';
}
