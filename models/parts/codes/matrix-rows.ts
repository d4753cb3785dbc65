/** Check matrices as people write them: rows of 0 and 1, hex masks, or MacKay's alist. */
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';
import { UNDECODED, UNDECODED_ADVICE } from '../../../shared/campaign/text.js';

export const MOST_COLUMNS = 65_535;
export const MOST_ROWS = 512;
/** Rows times columns. */
export const MOST_ENTRIES = 2 ** 22;

const MASK = /^(?:(\d{1,6})?'([hb])|0([xb]))([\da-f_]+)$/i;

export type Rows = readonly (string | readonly number[])[];

type Refuse = (row: number, message: string) => InputError;

/** Each row as its digits, position 0 first. Bit i of a mask is position i. */
function digitRowsOf(rows: Rows, refuse: Refuse): string[] {
  const read = rows.map((row, index) => {
    const found = typeof row === 'string' ? readRow(row) : { digits: row.join(''), isOpenEnded: false };
    if (typeof found === 'string') throw refuse(index, found);
    return found;
  });
  const length =
    read.find((row) => !row.isOpenEnded)?.digits.length ?? Math.max(...read.map((row) => row.digits.length));
  if (length > MOST_COLUMNS || length * rows.length > MOST_ENTRIES)
    throw refuse(0, `a check matrix may have at most ${MOST_COLUMNS} columns and ${MOST_ENTRIES} entries`);
  return read.map(({ digits, isOpenEnded }, index) => {
    if (digits.length === length || (isOpenEnded && digits.length < length)) return digits.padEnd(length, '0');
    throw refuse(index, `has ${digits.length} digits, but the first row has ${length}`);
  });
}

/** The same, for the `rows` of the code at `path`. */
export function writtenRowsOf(rows: Rows, path: CampaignPath): string[] {
  return digitRowsOf(
    rows,
    (row, message) =>
      new InputError(`${message}; put each row in quotes, or YAML takes it for a number`, [...path, 'rows', row]),
  );
}

/** A mask that states no width is open-ended. Text in place of a row says what is wrong. */
function readRow(text: string): { digits: string; isOpenEnded: boolean } | string {
  const cells = cellsOf(text);
  const mask = cells.length === 1 ? MASK.exec(cells[0]) : null;
  if (mask) {
    const [, width, verilogBase, prefix, figures] = mask as (string | undefined)[];
    const literal = `${(verilogBase ?? prefix)?.toLowerCase() === 'b' ? '0b' : '0x'}${figures?.replaceAll('_', '')}`;
    if (!/^0b[01]+$|^0x.+/.test(literal)) return `"${cells[0].slice(0, 40)}" is not a binary number`;
    const digits = [...BigInt(literal).toString(2)].reverse().join('');
    if (width && digits.length > Number(width)) return `this mask has more than the ${width} bits that it states`;
    return { digits: digits.padEnd(Number(width ?? 0), '0'), isOpenEnded: width === undefined };
  }
  // NumPy writes 1 as 1.000000000000000000e+00.
  const digits = cells.map((cell) => cell.replace(/^([01])[.]0*(e\+?0+)?$/i, '$1'));
  const odd = digits.find((cell) => !/^[01]+$/.test(cell)) ?? (digits.length === 0 ? '' : undefined);
  if (odd === undefined) return { digits: digits.join(''), isOpenEnded: false };
  return `"${odd.slice(0, 40)}" is neither 0 and 1 nor a mask such as 0x177 or 13'h0177`;
}

function cellsOf(line: string): string[] {
  return line.split(/[\s,;|&[\]{}()"\\]+/).filter(Boolean);
}

export interface MatrixFile {
  readonly format: string;
  readonly rows: string[];
  readonly comments: number;
}

export function parseMatrixFile(text: string, name: string): MatrixFile {
  const all = text
    .split('\n')
    .map((whole, index) => ({ line: index + 1, whole, text: whole.replace(/(#|%|\/\/).*/, '') }));
  const lines = all
    .flatMap(({ line, text }) => rowsIn(text).map((row) => ({ line, text: row })))
    .filter((line) => cellsOf(line.text).length > 0);
  const comments = all.filter((line) => line.text.trim() === '' && line.whole.trim() !== '').length;
  if (lines.length === 0) throw new InputError(`${name} holds no check matrix`);
  const refuse: Refuse = (row, message) => {
    const { line, text } = lines[Math.min(row, lines.length - 1)];
    return new InputError(`${name}:${line}: ${text.includes(UNDECODED) ? UNDECODED_ADVICE : message}`);
  };
  const texts = lines.map((line) => line.text);
  const first = cellsOf(texts[0]);
  if (first.length === 2 && first.every((cell) => /^[1-9]\d*$/.test(cell)) && !looksLikeBits(texts))
    return { format: 'a check matrix in alist form', rows: alistRows(texts, refuse), comments };
  if (lines.length > MOST_ROWS) throw refuse(MOST_ROWS, `a check matrix may have at most ${MOST_ROWS} rows`);
  const form = MASK.test(first[0]) ? 'masks, whose bit i is position i' : 'rows of 0 and 1, position 0 first';
  return { format: `a check matrix of ${form}`, rows: digitRowsOf(texts, refuse), comments };
}

/** JSON, NumPy and MATLAB may put several rows on a line, and a name in front. A semicolon may also separate cells. */
function rowsIn(line: string): string[] {
  const rows = line.replace(/^\s*(\w+\s*=)?(\s*[\w.]*(array|matrix)\()?/i, '');
  return rows.split(/[01][ ,]+[01]/.test(rows) ? /[\]};]/ : /[\]}]/);
}

function looksLikeBits(lines: readonly string[]): boolean {
  return lines.every((line) => !/[2-9]/.test(line));
}

/**
 * The two sizes; the two largest weights; each column's weight; each row's; then a line for each column and for each
 * row, which lists its ones from 1 and may be padded with 0. Some writers put rows first, so the longer side is columns.
 */
function alistRows(lines: readonly string[], refuse: Refuse): string[] {
  const numbersAt = (index: number): number[] => {
    if (index >= lines.length) throw refuse(index, 'the alist ends early; it needs a line for each column and row');
    const cells = cellsOf(lines[index]);
    if (!cells.every((cell) => /^\d+$/.test(cell))) throw refuse(index, 'an alist holds whole numbers only');
    return cells.map(Number);
  };
  const sizes = numbersAt(0);
  const [height, length] = [Math.min(...sizes), Math.max(...sizes)];
  if (height > MOST_ROWS || length > MOST_COLUMNS || height * length > MOST_ENTRIES)
    throw refuse(0, `the limits are ${MOST_ROWS} rows, ${MOST_COLUMNS} columns and ${MOST_ENTRIES} entries`);
  if (numbersAt(1).length !== 2)
    throw refuse(1, "an alist's second line holds its two largest weights; or remove line 1");
  const [one, other] = sizes.map((count, side) => {
    const weights = numbersAt(2 + side);
    if (weights.length !== count) throw refuse(2 + side, `expected ${count} weights, but found ${weights.length}`);
    const isColumn = (side === 0) === sizes[0] >= sizes[1];
    const entries = Buffer.alloc(height * length, '0');
    weights.forEach((weight, own) => {
      const index = 4 + side * sizes[0] + own;
      const ones = new Set(numbersAt(index).filter(Boolean));
      if (ones.size !== weight || [...ones].some((at) => at > sizes[1 - side]))
        throw refuse(index, `expected ${weight} different numbers from 1 to ${sizes[1 - side]}`);
      for (const at of ones) entries.write('1', isColumn ? (at - 1) * length + own : own * length + at - 1);
    });
    return entries.toString('latin1');
  });
  if (one !== other) throw refuse(4 + sizes[0], 'the lists by row and by column give different matrices');
  if (lines.length > 4 + height + length) throw refuse(4 + height + length, 'the alist should have ended');
  return range(height).map((row) => one.slice(row * length, (row + 1) * length));
}
