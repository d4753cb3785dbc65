/** Units that a table states outside its headings: in a caption, a comment or a column of their own. */
import { warning } from '../declare.js';
import { InputError } from '../errors.js';
import type { Note } from '../model.js';
import type { Cells } from './table-header.js';
import { bare, worthOf, type Units } from './units.js';

/** These scale any quantity. A % after a number, as in "95% limits", is no unit. */
const SCALE =
  /(?<!\d ?)%|\b(?<!\d )per ?cent(ages?)?\b|\b(?<!\d )pp[mb]\b|\bFITs? ?(\/ ?|per )\p{L}+|(?<!\d ?)[×x] ?10[\^⁻−-]/giu;
/** These are units only if a column knows them. */
const POSSIBLE_UNIT = /(?<=\bin |[([])\p{L}+(?![\p{L}\d])/gu;
const MOST_CHARACTERS = 1000;

export interface MeasuredColumn {
  readonly heading: string;
  readonly known: Units;
  /** Of the unit that its heading, its row of units or its cells state, if they do. */
  readonly worth: number | undefined;
}

export interface Remark {
  readonly line: number;
  readonly text: string;
}

/** A caption does not say which column its unit is for, so it is refused. A comment may be about anything, and warns. */
export function judgeRemarks(remarks: readonly Remark[], columns: readonly MeasuredColumn[], name: string): Note[] {
  for (const { line, text } of remarks) {
    const words = text.slice(0, MOST_CHARACTERS).replace(/^\s*[#%]+/, '');
    const scales: string[] = words.match(SCALE) ?? [];
    for (const unit of [...scales, ...(words.match(POSSIBLE_UNIT) ?? [])]) {
      if (columns.some((column) => isReadIn(column, unit))) continue;
      const knowing = columns.filter(({ known }) => worthOf(unit, known) !== undefined);
      const meant = knowing.length > 0 || !scales.includes(unit) ? knowing : columns;
      const column = meant.findLast(({ worth }) => worth === undefined);
      if (!column) continue;
      const message = `says "${unit}", but "${column.heading}" states no unit; ${advice(column)}`;
      if (/^\s*#/.test(text)) return [warning(`the comment on line ${line} ${message}.`)];
      throw new InputError(`${name}:${line}: this line ${message}`);
    }
  }
  return [];
}

/** A column of units may only repeat the unit that the values are read in. */
export function checkUnitColumn(
  at: number,
  records: readonly Cells[],
  columns: readonly MeasuredColumn[],
  name: string,
): void {
  const odd = records.find(({ cells }) => bare(cells[at] ?? '') && !columns.some((each) => isReadIn(each, cells[at])));
  const column = columns.at(-1);
  if (odd && column)
    throw new InputError(
      `${name}:${odd.line}: the unit "${odd.cells[at].slice(0, 40)}" is not what "${column.heading}" is read in; ${advice(column)}, and remove the column of units`,
    );
}

function isReadIn({ known, worth = 1 }: MeasuredColumn, unit: string): boolean {
  return worthOf(unit, known) === worth;
}

function advice({ known }: MeasuredColumn): string {
  return `put one of ${Object.keys(known).join(', ')} in brackets after the heading, converting the values if need be`;
}
