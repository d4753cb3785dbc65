import { stringify } from 'csv-stringify/sync';
import type { Json } from '../shared/json.js';
import type { Estimate, PointResult, Result } from '../shared/result.js';
import { answerColumns } from './answers/tables.js';
import { printable } from './text.js';

/** Text that a spreadsheet would run as a formula gets an apostrophe in front; numbers stay numbers. */
export function toCsv(rows: readonly (readonly (Json | undefined)[])[]): string {
  const asText = (text: string): string => printable(text).replace(/^(?=\s*[=+\-@])/, "'");
  return stringify([...rows], {
    cast: { string: asText, boolean: String, object: (value) => JSON.stringify(value) },
  });
}

/** One row per point, scheme and metric; or one per solution. */
export function formatCsv(result: Result): string {
  const { campaign, points, solutions } = result;
  const swept = Object.keys(campaign.sweep);
  const sweepColumns = (own: readonly string[]): string[] =>
    swept.map((key) => (own.includes(key) ? `params.${key}` : key));
  if (solutions) {
    const fields = ['scheme', 'value', 'low', 'high', 'unit', 'outcome', 'met', 'note'] as const;
    const rows = solutions.map((found) => [
      ...swept.map((key) => found.sweep[key]),
      ...fields.map((field) => found[field]),
    ]);
    return toCsv([[...sweepColumns(fields), ...fields], ...rows]);
  }
  const answers = answerColumns(result);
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
  const rows = points.flatMap((point, index) =>
    campaign.schemes.flatMap(({ name }) =>
      estimatesOf(point, name).map(([metric, { value, stderr, low, high, unit, method, bound, exact }]) => {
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
          ...answers.of(index, name, metric),
        ];
      }),
    ),
  );
  const headings = [...own, ...compared, ...answers.headings];
  return toCsv([[...sweepColumns(headings), ...headings], ...rows]);
}

/** A design that a choice ruled out by its price alone has no estimates, and still gets a row for its standing. */
function estimatesOf({ schemes, choice }: PointResult, name: string): [string, Partial<Estimate>][] {
  const estimates = Object.entries(schemes[name]);
  return choice && estimates.length === 0 ? [['', {}]] : estimates;
}
