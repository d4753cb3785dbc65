import { stringify } from 'csv-stringify/sync';
import type { Json } from '../shared/json.js';
import type { Result } from '../shared/result.js';
import { printable } from './text.js';

/** Text that a spreadsheet would run as a formula gets an apostrophe in front; numbers stay numbers. */
export function toCsv(rows: readonly (readonly (Json | undefined)[])[]): string {
  const asText = (text: string): string => printable(text).replace(/^(?=\s*[=+\-@])/, "'");
  return stringify([...rows], {
    cast: { string: asText, boolean: String, object: (value) => JSON.stringify(value) },
  });
}

/** One row per point, scheme and metric. */
export function formatCsv({ campaign, points }: Result): string {
  const swept = Object.keys(campaign.sweep);
  const own = [
    'scheme',
    'metric',
    'value',
    'stderr',
    'low',
    'high',
    'unit',
    'method',
    'bound',
    'exact',
    'trials',
    'targetMet',
  ];
  const compared = [
    'baseline',
    'difference',
    'differenceLow',
    'differenceHigh',
    'ratio',
    'ratioLow',
    'ratioHigh',
    'pValue',
    'verdict',
  ];
  const rows = points.flatMap((point) =>
    campaign.schemes.flatMap(({ name }) =>
      Object.entries(point.schemes[name]).map(([metric, { value, stderr, low, high, unit, method, bound, exact }]) => {
        const found = point.comparisons.find(
          (comparison) => comparison.scheme === name && comparison.metric === metric,
        );
        return [
          ...swept.map((key) => point.sweep[key]),
          ...[name, metric, value, stderr, low, high, unit, method, bound, exact, point.trials, point.targetMet],
          found?.baseline,
          ...[found?.difference, found?.ratio].flatMap((estimate) => [estimate?.value, estimate?.low, estimate?.high]),
          found?.pValue,
          found?.verdict,
        ];
      }),
    ),
  );
  const sweepColumns = swept.map((key) => ([...own, ...compared].includes(key) ? `params.${key}` : key));
  return toCsv([[...sweepColumns, ...own, ...compared], ...rows]);
}
