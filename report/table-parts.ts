/** What every table of text is made of. */
import { sum } from '../shared/numerics/arrays.js';
import type { PointResult, Result } from '../shared/result.js';
import { sweptKeys, withUnit } from './names.js';

export interface Column {
  readonly heading: string;
  /** Its cells are our own numbers, and hold no text of a user's. */
  readonly numeric?: boolean;
}

export interface Table {
  readonly title: string;
  /** For a paper; default: the title. */
  readonly caption?: string;
  readonly columns: readonly Column[];
  /** How many of the first columns name a row, and are repeated when a wide table is split. */
  readonly keyColumns: number;
  readonly rows: readonly (readonly string[])[];
  readonly notes: readonly string[];
}

export function withoutEmptyColumns(table: Table): Table {
  const filled = table.columns.map(
    (_, column) => column < table.keyColumns || table.rows.some((row) => row[column] !== ''),
  );
  const keep = <Cell>(cells: readonly Cell[]): Cell[] => cells.filter((_, column) => filled[column]);
  return { ...table, columns: keep(table.columns), rows: table.rows.map(keep) };
}

/** The columns in groups of no more than `widest`, each of which starts with those that name a row. */
export function columnGroups(widths: readonly number[], keyColumns: number, widest: number): number[][] {
  const keys = [...widths.keys()].slice(0, keyColumns);
  const groups: number[][] = [];
  for (const column of [...widths.keys()].slice(keyColumns)) {
    const last = groups.at(-1);
    if (last && sum([...last, column].map((each) => widths[each])) <= widest) last.push(column);
    else groups.push([...keys, column]);
  }
  return groups.length > 0 ? groups : [keys];
}

export function keyCells(result: Result): { columns: Column[]; of(point: Pick<PointResult, 'sweep'>): string[] } {
  const keys = sweptKeys(result);
  return {
    columns: keys.map(({ label, unit, numeric }) => ({ heading: withUnit(label, numeric ? unit : ''), numeric })),
    of: ({ sweep }) => keys.map((key) => key.names[key.positionOf(sweep)]),
  };
}

export class Footnotes {
  private readonly texts: string[] = [];

  mark(text: string | undefined): string {
    if (!text) return '';
    if (!this.texts.includes(text)) this.texts.push(text);
    return `[${this.texts.indexOf(text) + 1}]`;
  }

  lines(): string[] {
    return this.texts.map((text, index) => `[${index + 1}] ${text}`);
  }
}
