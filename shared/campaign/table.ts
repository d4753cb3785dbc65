/** Users' CSV tables, as spreadsheets save them: any encoding or separator, title and blank rows, decimal commas. */
import { parse, type Info } from 'csv-parse/sync';
import { InputError, messageOf } from '../errors.js';
import type { FileReference, Point } from '../model.js';
import { parseNumber } from './quantities.js';
import { readInputText, UNDECODED, UNDECODED_ADVICE } from './text.js';

const SEPARATORS = [',', ';', '\t', '|'];
/** Not a spreadsheet's #N/A or #DIV/0!, whose row must be refused and not dropped. */
const COMMENT = /^#(?!N\/A$|[A-Z/0]+[!?]$)/;
/** How far down the header is looked for. */
const HEADER_LINES = 50;

export interface TableShape<Column extends string> {
  /** Each column with its other accepted headings. Case, blanks and punctuation in headings do not matter. */
  columns: Record<Column, readonly string[]>;
  optional?: readonly NoInfer<Column>[];
  maxBytes?: number;
}

export interface TableRow<Column extends string> {
  readonly line: number;
  /** Trimmed; '' for an empty cell or an absent column. */
  text(column: Column): string;
  /** Throws for anything but a finite number. */
  number(column: Column): number;
  /** An error that names the file and this line. */
  error(message: string): InputError;
}

export async function readTable<Column extends string>(
  point: Pick<Point, 'read'>,
  file: FileReference,
  shape: TableShape<Column>,
): Promise<TableRow<Column>[]> {
  return parseTable(await readInputText(point, file, shape.maxBytes), file.file, shape);
}

/** Rows above the header, blank rows and rows that start with # are skipped. Other columns are ignored. */
export function parseTable<Column extends string>(
  text: string,
  name: string,
  shape: TableShape<Column>,
): TableRow<Column>[] {
  const lines = text.split('\n');
  const { line: headerLine, separator, positions, width } = findHeader(lines, name, shape);
  const records = split(
    lines.slice(headerLine).join('\n'),
    separator,
    (error) => new InputError(`${name}: not valid CSV: ${messageOf(error)}`),
  ).filter(({ record }) => record.some((cell) => cell !== '') && !COMMENT.test(record[0]));
  const wanted = [...positions.values()];
  const decimalComma = records.some(({ record }) =>
    wanted.some((at) => /^[-+]?(\d+,(\d{1,2}|\d{4,})|0,\d+)(e[-+]?\d+)?$/i.test(record[at] ?? '')),
  );
  return records.map(({ record, info }) => {
    const line = headerLine + info.lines;
    const error = (message: string): InputError => new InputError(`${name}:${line}: ${message}`);
    if (record.slice(width).some((cell) => cell !== '')) {
      throw error(
        `${record.length} cells under ${width} headings; put quotes around a value that holds "${separator}"`,
      );
    }
    if (wanted.some((at) => record[at]?.includes(UNDECODED))) throw error(UNDECODED_ADVICE);
    const cell = (column: Column): string => record[positions.get(column) ?? -1] ?? '';
    return { line, error, text: cell, number: (column) => numberIn(cell(column), column, decimalComma, error) };
  });
}

function numberIn(cell: string, column: string, decimalComma: boolean, error: (message: string) => InputError): number {
  if (decimalComma && /^[-+]?[1-9]\d{0,2}\.\d{3}$/.test(cell)) {
    throw error(`${column} "${cell}" is ambiguous in a table with decimal commas; remove the dot, or make it a comma`);
  }
  let value: number | undefined;
  try {
    value = parseNumber(decimalComma && /^[^.,]*,[^.,]*$/.test(cell) ? cell.replace(',', '.') : cell);
  } catch (ambiguity) {
    throw error(`${column} ${messageOf(ambiguity)}`);
  }
  if (value === undefined || !Number.isFinite(value))
    throw error(`${column} must be a number, but is ${cell === '' ? 'empty' : `"${cell.slice(0, 60)}"`}`);
  return value;
}

function findHeader<Column extends string>(
  lines: readonly string[],
  name: string,
  { columns, optional = [] }: TableShape<Column>,
): { line: number; separator: string; positions: Map<Column, number>; width: number } {
  const bare = (heading: string): string => heading.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  const all = Object.keys(columns) as Column[];
  const required = all.filter((column) => !optional.includes(column));
  for (const [index, line] of lines.slice(0, HEADER_LINES).entries()) {
    for (const separator of SEPARATORS) {
      const headings = line.split(separator).map(bare);
      const positions = new Map<Column, number>();
      for (const column of all) {
        const spellings = [column, ...columns[column]].map(bare);
        const [at, again] = [...headings.keys()].filter((position) => spellings.includes(headings[position]));
        if (again !== undefined) throw new InputError(`${name}:${index + 1}: two columns give ${column}; keep one`);
        if (at !== undefined) positions.set(column, at);
      }
      if (positions.size > 0 && required.every((column) => positions.has(column))) {
        return {
          line: index + 1,
          separator,
          positions,
          width: headings.findLastIndex((heading) => heading !== '') + 1,
        };
      }
    }
  }
  throw new InputError(
    `${name}: no header row found; the table needs the columns ${(required.length > 0 ? required : all).join(', ')}`,
  );
}

function split(
  text: string,
  delimiter: string,
  refuse: (error: unknown) => InputError,
): { record: string[]; info: Info }[] {
  try {
    const options = {
      delimiter,
      info: true,
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      record_delimiter: '\n',
    };
    const records = parse(text, options) as unknown as { record: string[]; info: Info }[];
    return records.map(({ record, info }) => ({
      record: record.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1')),
      info,
    }));
  } catch (error) {
    throw refuse(error);
  }
}

export { readInputText };
