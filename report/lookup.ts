/** Finding things in a result document. */
import type { Metric } from '../shared/model.js';
import { isWarning, warningsAmong } from '../shared/notes.js';
import type { Estimate, Interval, PointResult, Result } from '../shared/result.js';
import { formatCount } from './text.js';

const MOST_DESCRIBED = 8;

export type Plotted = Pick<Interval, 'value' | 'low' | 'high'> &
  Pick<Estimate, 'bound'> &
  Partial<Pick<Estimate, 'method'>>;

export type NamedMetric = Metric & { name: string };

/** Whether trials, and not a closed form, gave the value. */
export function isSampled(method: string): boolean {
  return !['exact', 'one-draw', 'approximate', 'bound'].includes(method);
}

/** The number that stands for an estimate. */
export function anchorOf({ value, low, high, bound }: Plotted): number | null {
  return bound ? (bound === 'upper' ? high : low) : value;
}

export function estimateOf(point: PointResult, scheme: string, metric: string): Estimate | undefined {
  return point.schemes[scheme][metric];
}

export function schemeNames({ campaign }: Result): string[] {
  return campaign.schemes.map(({ name }) => name);
}

/** The metric that the run stops on comes first. */
export function metricsOf({ campaign, metrics }: Result): NamedMetric[] {
  const names = new Set([...('metric' in campaign.stop ? [campaign.stop.metric] : []), ...campaign.metrics]);
  return [...names].map((name) => ({ ...metrics[name], name }));
}

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

export function capitalised(text: string): string {
  // A word such as "rRAM" keeps its case.
  return /^\p{Ll}[^\s\p{Lu}]*(\s|$)/u.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
}

/** A choice may have hundreds of designs: what is assumed of one that is no part of its answer stays in the JSON alone. */
export function assumptionsOf({ assumptions, points, campaign }: Result): string[] {
  const choices = points.flatMap(({ choice }) => choice ?? []);
  const answer = new Set(
    choices.flatMap(({ front, feasible, nearestMiss }) => [...(front.length > 0 ? front : feasible), nearestMiss]),
  );
  const isLong = choices.length > 0 && campaign.schemes.length > MOST_DESCRIBED;
  const others = new Set(isLong ? campaign.schemes.map(({ name }) => name).filter((name) => !answer.has(name)) : []);
  return assumptions.filter(
    (sentence) => !isWarning(sentence) && !others.has(/^Scheme "(.*?)"/.exec(sentence)?.[1] ?? ''),
  );
}

export function warningsOf(result: Result): string[] {
  return [...new Set([...shortfallsOf(result), ...(result.warnings ?? []), ...warningsAmong(result.assumptions)])];
}

function shortfallsOf({ status, points }: Result): string[] {
  if (status !== 'complete')
    return [`This run is not complete (${status}). The numbers come from the work done so far.`];
  const unmet = points.filter(({ targetMet }) => targetMet === false).length;
  const where = points.length > 1 ? ` at ${formatCount(unmet)} of ${formatCount(points.length)} points` : '';
  return unmet > 0 ? [`The run ended without meeting its target${where}.`] : [];
}
