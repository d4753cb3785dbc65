/** What `compare` prints. */
import type { ComparedPair, ComparisonResult } from '../shared/result.js';
import { toCsv } from './csv.js';
import type { ComparisonFormat } from './formats.js';
import { sentenceOf, TESTS } from './sentence.js';
import { alignTable, formatLevel, formatNumber, formatSweep, printable } from './text.js';
import { formatValue, formatWithEnds } from './values.js';

export function formatComparison(result: ComparisonResult, format: ComparisonFormat): string {
  return { table: asTable, json: asJson, csv: asCsv }[format](result);
}

function sentenceIn({ metrics, confidence }: ComparisonResult, pair: ComparedPair): string {
  return sentenceOf(pair, metrics[pair.metric], confidence);
}

function asJson(result: ComparisonResult): string {
  const points = result.points.map(({ sweep, comparisons }) => ({
    sweep,
    comparisons: comparisons.map((pair) => ({ ...pair, sentence: sentenceIn(result, pair) })),
  }));
  return `${JSON.stringify({ ...result, points }, null, 2)}\n`;
}

function asCsv(result: ComparisonResult): string {
  const own = [
    ...['scheme', 'baseline', 'metric', 'unit'],
    ...['value', 'baselineValue', 'difference', 'ratio'].flatMap((name) =>
      ['', 'Low', 'High', 'Bound'].map((part) => name + part),
    ),
    ...['test', 'pValue', 'verdict', 'trials', 'trialsToDecide', 'sentence'],
  ];
  const swept = Object.keys(result.points[0].sweep);
  const rows = result.points.flatMap(({ sweep, comparisons }) =>
    comparisons.map((pair) => [
      ...swept.map((key) => sweep[key]),
      ...[pair.scheme, pair.baseline, pair.metric, pair.estimate.unit],
      ...[pair.estimate, pair.baselineEstimate, pair.difference, pair.ratio].flatMap((estimate) => [
        estimate?.value,
        estimate?.low,
        estimate?.high,
        estimate?.bound,
      ]),
      ...[pair.difference.method, pair.pValue, pair.verdict, pair.estimate.trials, pair.trialsToDecide],
      sentenceIn(result, pair),
    ]),
  );
  return toCsv([[...swept.map((key) => (own.includes(key) ? `params.${key}` : key)), ...own], ...rows]);
}

function asTable(result: ComparisonResult): string {
  const { baseline, confidence, metrics, points, notes } = result;
  const header = ['scheme', 'value', 'baseline', 'difference', 'ratio', 'test', 'p', 'verdict'];
  const body = points.flatMap(({ sweep, comparisons }) => [
    ...(Object.keys(sweep).length > 0 ? ['', formatSweep(sweep)] : []),
    ...(comparisons.length === 0 ? ['  nothing to compare at this point'] : []),
    ...Object.entries(metrics).flatMap(([name, { label, unit }]) => {
      const pairs = comparisons.filter(({ metric }) => metric === name);
      const rows = pairs.map(({ scheme, estimate, baselineEstimate, difference, ratio, pValue, verdict }) => [
        ...[scheme, formatValue(estimate), formatValue(baselineEstimate)],
        ...[formatWithEnds(difference), formatWithEnds(ratio), difference.method],
        pValue < 1e-6 ? '< 1e-6' : formatNumber(pValue, 2),
        verdict,
      ]);
      if (pairs.length === 0) return [];
      const sentences = pairs.map((pair) => `    ${sentenceIn(result, pair)}`);
      return ['', `  ${name}: ${label} (${unit})`, ...alignTable(header, rows, '    '), '', ...sentences];
    }),
  ]);
  const tests = new Set(points.flatMap(({ comparisons }) => comparisons.map(({ difference }) => difference.method)));
  const lines = [
    `Against ${baseline}, with ${formatLevel(confidence)} intervals`,
    ...body,
    '',
    'Notes',
    ...[...tests].map((test) => `  - Test "${test}": ${TESTS[test]}.`),
    '  - Verdicts and p-values are corrected for the other schemes of the same point and metric.',
    ...notes.map((note) => `  - ${note}`),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}
