/** Users' tables, as spreadsheets save them and papers print them. docs/input-files.md gives the rules. */
import { warning } from '../declare.js';
import { InputError, messageOf } from '../errors.js';
import type { InputReading, Note, Point } from '../model.js';
import type { ColumnChoices, TableFile } from './fields.js';
import { findHeader, quoted, splitCells, type Cells, type Header, type TableShape } from './table-header.js';
import { withoutMarkup } from './table-markup.js';
import { checkUnitColumn, judgeRemarks, type Remark } from './table-remarks.js';
import { numberIn } from './table-number.js';
import { readInputText, UNDECODED, UNDECODED_ADVICE } from './text.js';
import { bare, worthOf, type Units } from './units.js';

/** Not a spreadsheet's #N/A or #DIV/0!, whose row must be refused and not dropped. */
const COMMENT = /^#(?!N\/A$|[A-Z/0]+[!?]$)/;
const TOTAL = /^((grand |sub-?)?totals?|sum|overall)( ?\(.*\))?:?$/i;
const RULE = /^(:?-{2,}:?|:-:?|-:|={3,}|`{3})$/;
const DASH = /^[-‐-―−]{1,3}$/;

export interface TableRow<Column extends string> {
  readonly line: number;
  /** Trimmed; '' for an empty cell or an absent column. */
  text(column: Column): string;
  /** In the column's own unit. Throws for anything but a finite number. */
  number(column: Column): number;
  /** True for a dash, which is how papers print "none". */
  isDash(column: Column): boolean;
  /** An error that names the file and this line. */
  error(message: string): InputError;
}

export interface Table<Column extends string> {
  readonly rows: TableRow<Column>[];
  /** The heading that gives a column, if any does. */
  headingOf(column: Column): string | undefined;
  /** The columns that nobody asked for and the user did not list under `ignore`, with a cell for each row. */
  readonly unknown: readonly { readonly heading: string; readonly cells: readonly string[] }[];
  readonly comments: readonly Remark[];
  readonly reading: Required<InputReading>;
}

export type TableReader = Pick<Point, 'read' | 'reportReading'>;

/** Reports how the file was read. A caller with more to say reports `reading` again, with its own additions. */
export async function readTable<Column extends string>(
  point: TableReader,
  file: TableFile,
  shape: TableShape<Column>,
): Promise<Table<Column>> {
  const table = parseTable(await readInputText(point, file, shape.maxBytes), file.file, shape, file);
  point.reportReading(file, table.reading);
  return table;
}

/** The rows of a measured curve, without those in which nothing failed: a curve of logarithms has no place for them. */
export async function readFailureCurve<Column extends string>(
  point: TableReader,
  file: TableFile,
  shape: TableShape<Column>,
  failure: NoInfer<Column>,
): Promise<TableRow<Column>[]> {
  const { rows: all, reading, unknown } = await readTable(point, file, shape);
  const rows = all.filter((row) => !row.isDash(failure) && row.number(failure) !== 0);
  const skipped = { ...reading.skipped, 'rows with no failures': all.length - rows.length };
  // Such a column, a temperature for one, sorts the rows into several curves.
  const grouping = unknown.filter(({ cells }) => new Set(cells).size > 1 && 2 * new Set(cells).size <= cells.length);
  const mixed =
    grouping.length > 0 &&
    warning(
      `rows that differ in ${quoted(grouping.map(({ heading }) => heading))} are taken as one curve; keep one group of rows, or list the column under ignore.`,
    );
  point.reportReading(file, { ...reading, used: { rows: rows.length }, skipped, notes: [...reading.notes, mixed] });
  return rows;
}

export function parseTable<Column extends string>(
  text: string,
  name: string,
  shape: TableShape<Column>,
  choices: ColumnChoices = {},
): Table<Column> {
  const lines = withoutMarkup(text).split('\n');
  const header = findHeader(lines, name, shape, choices);
  const { separator, headings, positions } = header;
  const errorAt = (line: number) => (message: string) => new InputError(`${name}:${line}: ${message}`);
  const body = splitCells(lines.slice(header.line).join('\n'), separator, name)
    .filter(({ cells }) => cells.some(Boolean))
    .map(({ cells, line }) => ({ cells, line: header.line + line }));
  const { records, unitsRow, comments, totals, notes } = sortRows(body, header, shape);
  const worths = new Map<Column, number>();
  for (const [column, [at]] of positions) {
    const known = shape.units?.[column] ?? {};
    const given = [header.units.get(column) ?? '', unitsRow?.cells[at] ?? ''].filter((unit) => bare(unit) !== '');
    for (const unit of shape.labels?.includes(column) ? [] : given) {
      const worth = worthOf(unit, known);
      if (worth === undefined || worth !== (worths.get(column) ?? worth))
        throw errorAt(header.line)(unknownUnit(headings[at], column, unit, known));
      worths.set(column, worth);
      if (worth !== 1) notes.push(`"${headings[at]}" is in ${unit.replace(/[()[\]]/g, '')}, and was converted.`);
    }
  }
  const above = lines
    .slice(0, header.line - 1)
    .map((text, index) => ({ line: index + 1, text }))
    .filter(({ text }) => bare(text) !== '');
  const measured = [...positions].flatMap(([column, [at]]) => {
    const known = shape.units?.[column];
    if (!known) return [];
    const ofCells = /[^\d.]+$/.exec(records.at(0)?.cells[at]?.slice(-40) ?? '')?.[0] ?? '';
    // A name such as voltageMv ends with its unit.
    const ofName = bare(headings[at]) === bare(column) ? (/[A-Z][a-z]*$/.exec(column)?.[0] ?? '') : '';
    const worth = worths.get(column) ?? worthOf(ofCells, known) ?? worthOf(ofName, known);
    return [{ heading: headings[at], known, worth }];
  });
  notes.push(...judgeRemarks([...above, ...comments], measured, name));
  const wanted = [...positions.values()].flat();
  const decimalComma = records.some(({ cells }) =>
    wanted.some((at) => /^[-+]?(\d+,(\d{1,2}|\d{4,})|0,\d+)(e[-+]?\d+)?\s*%?$/i.test(cells[at] ?? '')),
  );
  const rows = records.map(({ cells, line }): TableRow<Column> => {
    const error = errorAt(line);
    if (cells.slice(headings.length).some(Boolean) || (separator === ' ' && cells.length < headings.length)) {
      const advice =
        separator === ' ' ? 'separate the cells with commas' : `put quotes around a value that holds "${separator}"`;
      throw error(`${cells.length} cells under ${headings.length} headings; ${advice}`);
    }
    if (wanted.some((at) => cells[at]?.includes(UNDECODED))) throw error(UNDECODED_ADVICE);
    const cell = (column: Column): string => (positions.get(column) ?? []).map((at) => cells[at] ?? '').join('/');
    const number = (column: Column): number => {
      try {
        return numberIn(cell(column), decimalComma, shape.units?.[column] ?? {}, worths.get(column));
      } catch (mistake) {
        throw error(`${column} ${messageOf(mistake)}`);
      }
    };
    return { line, error, text: cell, number, isDash: (column) => DASH.test(cell(column)) };
  });
  const others = headings
    .map((heading, at) => ({ heading: heading || `column ${at + 1}`, at }))
    .filter(({ at }) => !wanted.includes(at))
    .map(({ heading, at }) => ({ heading, cells: records.map(({ cells }) => cells[at] ?? '') }))
    .filter(({ cells }) => cells.some(Boolean));
  const isListed = (heading: string): boolean => choices.ignore?.some((each) => bare(each) === bare(heading)) ?? false;
  for (const [at, heading] of headings.entries())
    if (/^units?$/.test(bare(heading)) && !isListed(heading)) checkUnitColumn(at, records, measured, name);
  const headingOf = (column: Column): string | undefined =>
    positions
      .get(column)
      ?.map((at) => headings[at])
      .join('/');
  const renamed = [...positions.keys()].filter((column) => bare(headingOf(column) ?? '') !== bare(column));
  const columnNotes = [
    renamed.length > 0 && `Columns: ${renamed.map((column) => `${column} is "${headingOf(column)}"`).join(', ')}.`,
    others.length > 0 && `Ignored columns: ${quoted(others.map(({ heading }) => heading))}.`,
  ];
  return {
    rows,
    headingOf,
    comments,
    unknown: others.filter(({ heading }) => !isListed(heading)),
    reading: {
      format: shape.format ?? 'a table',
      used: { rows: rows.length },
      skipped: { 'lines above the header': above.length, comments: comments.length, totals },
      notes: [...columnNotes, ...new Set(notes)],
    },
  };
}

/** Tells data from comments, totals, and a row of units under the header. */
function sortRows<Column extends string>(
  body: readonly Cells[],
  { positions }: Header<Column>,
  { labels = [], optional = [], units }: TableShape<Column>,
): { records: Cells[]; unitsRow?: Cells; comments: Remark[]; totals: number; notes: Note[] } {
  const columns = [...positions].map(([column, [at]]) => ({ column, at, isLabel: labels.includes(column) }));
  const isNumber = (cell = ''): boolean => /^[-+]?[.,]?\d|^\*$|^none$/i.test(cell);
  const isFull = (cells: readonly string[]): boolean =>
    columns.every(({ column, at }) => cells[at] || optional.includes(column)) &&
    columns.some(({ at }) => isNumber(cells[at]));
  const isUnits = (cells: readonly string[]): boolean =>
    columns.some(({ column, at }) => units?.[column] && bare(cells[at] ?? '') !== '') &&
    columns.every(({ at, isLabel }) => (isLabel ? bare(cells[at] ?? '') === '' : !isNumber(cells[at])));
  const startsWithName = columns.find(({ at }) => at === 0)?.isLabel ?? true;
  const records: Cells[] = [];
  const [hashed, commentedOut]: number[][] = [[], []];
  const comments: Remark[] = [];
  let totals = 0;
  let unitsRow: Cells | undefined;
  for (const record of body) {
    const { cells, line } = record;
    if (COMMENT.test(cells[0])) {
      const isData = isFull(cells) && startsWithName && /^#\S/.test(cells[0]);
      if (isFull(cells)) (isData ? hashed : commentedOut).push(line);
      if (isData) records.push(record);
      else comments.push({ line, text: cells.join(' ') });
    } else if (TOTAL.test(cells.find(Boolean) ?? '') || columns.some(({ at }) => TOTAL.test(cells[at] ?? ''))) totals++;
    else if (cells.every((cell) => cell === '' || RULE.test(cell))) continue;
    else if (records.length === 0 && !unitsRow && isUnits(cells)) unitsRow = record;
    else records.push(record);
  }
  const linesOf = (lines: number[]): string =>
    `line ${lines[0]}${lines.length > 1 ? ` and ${lines.length - 1} more` : ''}`;
  const notes = [
    hashed.length > 0 &&
      warning(`the # on ${linesOf(hashed)} is taken as part of a name; for a comment, put a blank after it.`),
    commentedOut.length > 0 &&
      warning(`what looks like data on ${linesOf(commentedOut)} is skipped, since it starts with #.`),
  ];
  return { records, unitsRow, comments, totals, notes };
}

function unknownUnit(heading: string, column: string, unit: string, known: Units): string {
  const advice =
    Object.keys(known).length > 0
      ? `${column} must be in one of ${Object.keys(known).join(', ')}; convert the column`
      : `${column} takes no unit; remove it from the heading if the values need no converting`;
  return `"${heading}" is in "${unit}", but ${advice}`;
}
