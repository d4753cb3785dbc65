/** A result as tables of text, for the terminal, Markdown and LaTeX to lay out. */
import { asksQuestion } from '../shared/campaign/questions/schema.js';
import type { Comparison, Estimate, PointResult, Result, Verdict } from '../shared/result.js';
import { capitalised, estimateOf, schemeNames, isSampled, type NamedMetric } from './lookup.js';
import { withUnit } from './names.js';
import { answerTablesOf } from './answers/tables.js';
import { Footnotes, keyCells, withoutEmptyColumns, type Column, type Table } from './table-parts.js';
import { formatCount, formatEnds, formatLevel, formatNumber } from './text.js';
import { estimateCells, formatValue, formatWithEnds } from './values.js';

type Body = Omit<Table, 'title'>;

const MARKS: Record<Verdict, string> = {
  better: '+',
  worse: '-',
  higher: '^',
  lower: 'v',
  equal: '=',
  equivalent: '~',
  undecided: '?',
};

/** One for each metric that has a value; or, where the campaign asks a question, those of its answer. */
export function tablesOf(result: Result): Table[] {
  if (asksQuestion(result.campaign)) return answerTablesOf(result);
  const build =
    result.points.length === 1 ? schemeTable : result.campaign.schemes.length === 1 ? pointTable : gridTable;
  return result.campaign.metrics
    .filter((name) => result.points.some(({ schemes }) => Object.values(schemes).some((found) => name in found)))
    .map((name) => {
      const { label, unit } = result.metrics[name];
      const titles = { title: `${name}: ${label} (${unit})`, caption: capitalised(withUnit(label, unit)) };
      return withoutEmptyColumns({ ...titles, ...build(result, { ...result.metrics[name], name }) });
    });
}

function estimateColumns({ campaign }: Result): Column[] {
  const numeric = true;
  const interval = `${formatLevel(campaign.confidence)} interval`;
  return [
    { heading: 'value', numeric },
    { heading: interval, numeric },
    { heading: 'method' },
    { heading: 'closed form', numeric },
  ];
}

function comparisonOf(point: PointResult, scheme: string, metric: string): Comparison | undefined {
  return point.comparisons.find((found) => found.scheme === scheme && found.metric === metric);
}

/** A row for each scheme of the only point. */
function schemeTable(result: Result, metric: NamedMetric): Body {
  const [names, [point]] = [schemeNames(result), result.points];
  const notes = new Footnotes();
  const rows = names.flatMap((name) => {
    const [estimate, compared] = [estimateOf(point, name, metric.name), comparisonOf(point, name, metric.name)];
    if (!estimate) return [];
    const comparison = compared ? [formatWithEnds(compared.ratio), compared.verdict] : ['', ''];
    return [[name, ...estimateCells(estimate), ...comparison, notes.mark(estimate.note)]];
  });
  const compared = [{ heading: `ratio to ${names[0]}`, numeric: true }, { heading: 'verdict' }, { heading: 'note' }];
  const columns = [{ heading: 'scheme' }, ...estimateColumns(result), ...compared];
  return { columns, keyColumns: 1, rows, notes: notes.lines() };
}

const UNMET = 'target not met';

/** The note of an exact value only names its formula, which a sweep has no room for. */
function caveatOf({ method, value, note, contradicted }: Estimate): string | undefined {
  return method === 'exact' && value !== null && !contradicted ? undefined : note;
}

/** A row for each point of the only scheme. */
function pointTable(result: Result, metric: NamedMetric): Body {
  const [[name], keys, notes] = [schemeNames(result), keyCells(result), new Footnotes()];
  const rows = result.points.map((point) => {
    const estimate = estimateOf(point, name, metric.name);
    const marks =
      notes.mark(estimate && caveatOf(estimate)) + notes.mark(point.targetMet === false ? UNMET : undefined);
    const trials = point.trials > 0 ? formatCount(point.trials) : '';
    return [...keys.of(point), ...(estimate ? estimateCells(estimate) : ['', '', '', '']), trials, marks];
  });
  const columns = [
    ...keys.columns,
    ...estimateColumns(result),
    { heading: 'trials', numeric: true },
    { heading: 'note' },
  ];
  return { columns, keyColumns: keys.columns.length, rows, notes: notes.lines() };
}

/** A row for each point, and a column for each scheme. */
function gridTable(result: Result, metric: NamedMetric): Body {
  const [names, keys, notes] = [schemeNames(result), keyCells(result), new Footnotes()];
  const [verdicts, methods] = [new Set<Verdict>(), new Set<string>()];
  const rows = result.points.map((point) => [
    ...keys.of(point),
    ...names.map((name) => {
      const [estimate, verdict] = [
        estimateOf(point, name, metric.name),
        comparisonOf(point, name, metric.name)?.verdict,
      ];
      if (!estimate) return '';
      if (verdict) verdicts.add(verdict);
      methods.add(estimate.method);
      return [compact(estimate), verdict && `(${MARKS[verdict]})`, notes.mark(caveatOf(estimate))]
        .filter(Boolean)
        .join(' ');
    }),
    notes.mark(point.targetMet === false ? UNMET : undefined),
  ]);
  const sampled = [...methods].some(isSampled);
  const legend = [
    `Method: ${[...methods].join(', ')}${sampled ? `; ${formatLevel(result.campaign.confidence)} intervals` : ''}.`,
    ...(verdicts.size > 0
      ? [`Against ${names[0]}: ${[...verdicts].map((verdict) => `(${MARKS[verdict]}) ${verdict}`).join(', ')}.`]
      : []),
  ];
  const columns = [...keys.columns, ...names.map((heading) => ({ heading, numeric: true })), { heading: 'note' }];
  return { columns, keyColumns: keys.columns.length, rows, notes: [legend.join(' '), ...notes.lines()] };
}

/** A narrow interval as a percentage of its wider side, rounded up; any other by its two ends. */
function compact(estimate: Estimate): string {
  const { value, low, high, bound, method } = estimate;
  const shown = (method === 'approximate' ? '~' : '') + formatValue(estimate, 4);
  if (bound || method === 'exact' || value === null || low === null || high === null || formatEnds(estimate, 8) === '')
    return shown;
  const percent = (100 * Math.max(value - low, high - value)) / Math.abs(value);
  if (!(percent <= 20) || (value > 0.99 && value <= 1)) return `${shown} (${formatEnds(estimate)})`;
  const [leading, exponent] = percent.toExponential().split('e').map(Number);
  return `${shown} ±${Number(formatNumber(Number(`${Math.ceil(10 * leading) / 10}e${exponent}`), 2))}%`;
}
