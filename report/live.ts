/** A run that is under way, in words and rows, for a terminal and for the coordinator's page. */
import type { Json } from '../shared/json.js';
import type { RunningEstimate } from '../shared/running-estimate.js';
import { groupBy } from './lookup.js';
import { inWords, shortNames, withUnit } from './names.js';
import { digitsFor, formatCount, formatEnds, formatNumber, formatSeconds } from './text.js';

export interface Forecast {
  trials: number;
  points: number;
  finishedPoints: number;
  secondsLeft: number | null;
  searching?: boolean;
  /** Why nothing is being done. */
  reason?: string;
}

export interface LiveTable {
  title: string;
  header: string[];
  /** The columns at the left that say what a row is about. */
  labels: number;
  rows: { cells: string[]; finished: boolean }[];
}

export const SEARCH_NOTE = 'Not the answer yet: the latest setting tried, and the steps planned so far.';

export function describeForecast({ trials, points, finishedPoints, secondsLeft, searching, reason }: Forecast): string {
  const left =
    secondsLeft === null ? undefined : `${searching ? 'at least' : 'about'} ${formatSeconds(secondsLeft)} left`;
  return [
    `${formatCount(trials)} trials`,
    ...(points > 1 ? [`${formatCount(finishedPoints)} of ${formatCount(points)} points done`] : []),
    reason ?? left ?? 'estimating the time left',
  ].join(', ');
}

/** Work that is not done never reads 100%. */
export function formatShareDone(share: number): string {
  return `${Math.min(99, Math.floor(100 * share))}%`;
}

/** One point has a row for each estimate. A sweep has a row for each point, and shows its first metric. */
export function liveTable(
  estimates: readonly RunningEstimate[],
  points: number,
  labelOf = (metric: string): string => metric,
): LiveTable {
  if (points > 1 && estimates.length > 0) return sweepTable(estimates, labelOf);
  const rows = estimates.map((estimate) => {
    const { metric, scheme, value, unit } = estimate;
    const interval = { ...estimate, stderr: null };
    const shown = value === null ? '-' : formatNumber(value, digitsFor(interval));
    return {
      cells: [labelOf(metric), scheme, shown, formatEnds(interval), marginOf(estimate) ?? '', unit],
      finished: false,
    };
  });
  return { title: '', header: ['metric', 'scheme', 'so far', 'interval', '', 'unit'], labels: 2, rows };
}

function sweepTable(all: readonly RunningEstimate[], labelOf: (metric: string) => string): LiveTable {
  const [{ metric, unit, sweep }] = all;
  const estimates = all.filter((estimate) => estimate.metric === metric);
  const schemes = [...new Set(estimates.map(({ scheme }) => scheme))];
  const points = groupBy(estimates, ({ point }) => String(point));
  const keys = Object.keys(sweep).map((key) => {
    const texts = [...new Set(points.map(([first]) => JSON.stringify(first.sweep[key])))];
    const names = shortNames(texts.map((text) => JSON.parse(text) as Json));
    return { key, names: new Map(texts.map((text, index) => [text, names[index]])) };
  });
  const rows = points.map((found) => ({
    finished: found[0].finished,
    cells: [
      String(found[0].point + 1),
      ...keys.map(({ key, names }) => names.get(JSON.stringify(found[0].sweep[key])) ?? ''),
      ...schemes.map((name) => briefly(found.find(({ scheme }) => scheme === name))),
    ],
  }));
  const labels = ['point', ...keys.map(({ key }) => inWords(key.replace(/^(params|schemes(\.\*)?)\./, '')))];
  return {
    title: `${withUnit(labelOf(metric), unit)} so far`,
    header: [...labels, ...schemes],
    labels: labels.length,
    rows,
  };
}

function briefly(estimate: RunningEstimate | undefined): string {
  if (!estimate) return '';
  const { value, low, high } = estimate;
  if (value !== null && low === high) return formatNumber(value);
  const margin = marginOf(estimate);
  if (value !== null && margin)
    return `${formatNumber(value, Math.min(6, digitsFor({ ...estimate, stderr: null })))} ${margin}`;
  return formatEnds({ ...estimate, low: low === 0 ? null : low, stderr: null }, 2);
}

/** The interval's longer side as a share of the value; undefined where that says little. */
function marginOf({ value, low, high }: RunningEstimate): string | undefined {
  if (!value || low === null || high === null || low === high) return undefined;
  const percent = (100 * Math.max(high - value, value - low)) / Math.abs(value);
  return percent < 99.5 ? `±${Number(percent.toPrecision(2))}%` : undefined;
}
