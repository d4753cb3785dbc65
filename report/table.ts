/** A result at the terminal. */
import { sum } from '../shared/numerics/arrays.js';
import type { Result } from '../shared/result.js';
import { headlineOf } from './headline.js';
import { assumptionsOf, warningsOf } from './lookup.js';
import { columnGroups, type Table } from './table-parts.js';
import { tablesOf } from './tables.js';
import { alignColumns, formatCount, formatSweep, printable } from './text.js';

/** A sweep's table goes on below rather than pass this many characters. It is fixed, so that output is the same anywhere. */
const WIDEST = 132;

export function formatTable(result: Result): string {
  const { campaign, model, status } = result;
  const list = (title: string, items: readonly string[]): string[] =>
    items.length > 0 ? ['', title, ...items.map((item) => `  - ${item}`)] : [];
  const lines = [
    `${campaign.name}: ${model.id} version ${model.version}, seed ${campaign.seed}, ${status}`,
    effortOf(result),
    '',
    headlineOf(result),
    ...tablesOf(result).flatMap((table) => tableLines(table, result.points.length > 1 && campaign.schemes.length > 1)),
    ...list('Warnings', warningsOf(result)),
    ...list('Assumptions', assumptionsOf(result)),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}

function effortOf({ points, status }: Result): string {
  const trials = sum(points.map((point) => point.trials));
  const measured = points.some(({ schemes }) => Object.values(schemes).some((found) => Object.keys(found).length > 0));
  const effort =
    trials > 0 ? `${formatCount(trials)} trials` : measured || status === 'complete' ? 'no sampling' : 'not started';
  if (points.length > 1) return `${formatCount(points.length)} sweep points, ${effort}`;
  const unmet = points[0].targetMet === false ? ', target not met' : '';
  return [formatSweep(points[0].sweep), effort + unmet].filter(Boolean).join(': ');
}

function tableLines({ title, columns, keyColumns, rows, notes }: Table, mayWrap: boolean): string[] {
  const cells = [columns.map(({ heading }) => heading), ...rows];
  const widths = columns.map((_, column) => 2 + cells.reduce((most, row) => Math.max(most, row[column].length), 0));
  const parts = columnGroups(widths, keyColumns, mayWrap ? WIDEST : Infinity);
  return [
    '',
    title,
    ...parts.flatMap((part, index) => [
      ...(index > 0 ? [''] : []),
      ...alignColumns(
        cells.map((row) => part.map((column) => row[column])),
        '  ',
      ),
    ]),
    ...notes.map((note) => `  ${note}`),
  ];
}
