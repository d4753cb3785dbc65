/** Finds a table's header row, and which heading gives which column, in what unit. */
import { parse } from 'csv-parse/sync';
import { InputError, messageOf } from '../errors.js';
import type { ColumnChoices } from './fields.js';
import { bare, worthOf, type Units } from './units.js';

/** A blank stands for any run of blanks, and is tried last. */
const SEPARATORS = [',', ';', '\t', '|', ' '];
/** How far down the header is looked for. */
const HEADER_LINES = 50;
const MOST_HEADER_CHARACTERS = 1 << 16;
const MOST_LISTED = 12;
/** Remarks in a heading that change no value. */
const NO_UNIT = ['', 'dec', 'decimal', '0based', 'from0'];

export interface TableShape<Column extends string> {
  /** Ends the sentence "FILE was read as ...". */
  format?: string;
  /** Each column with its other accepted headings. Case, blanks and punctuation in headings do not matter. */
  columns: Record<Column, readonly string[]>;
  /** A heading with any other unit is refused. */
  units?: Partial<Record<NoInfer<Column>, Units>>;
  optional?: readonly NoInfer<Column>[];
  /** The columns that hold names: these may start with #, and the user may join several headings into one. */
  labels?: readonly NoInfer<Column>[];
  maxBytes?: number;
}

export interface Header<Column extends string> {
  readonly line: number;
  readonly separator: string;
  readonly headings: readonly string[];
  readonly positions: ReadonlyMap<Column, readonly number[]>;
  /** As written in the heading; '' where there is none. */
  readonly units: ReadonlyMap<Column, string>;
}

export interface Cells {
  readonly cells: readonly string[];
  /** From the start of the text that was split. */
  readonly line: number;
}

export function splitCells(text: string, separator: string, name: string): Cells[] {
  const records: Cells[] = [];
  try {
    parse(separator === ' ' ? text.replace(/[ \t]+/g, ' ').replace(/^ | $/gm, '') : text, {
      delimiter: separator,
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      record_delimiter: '\n',
      on_record(cells: string[], { lines }) {
        records.push({ cells: cells.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1')), line: lines });
        return null;
      },
    });
  } catch (error) {
    throw new InputError(`${name}: not valid CSV: ${messageOf(error)}`);
  }
  return records;
}

export function findHeader<Column extends string>(
  lines: readonly string[],
  name: string,
  shape: TableShape<Column>,
  choices: ColumnChoices,
): Header<Column> {
  const all = Object.keys(shape.columns) as Column[];
  const chosen = chosenHeadings(shape, choices, name);
  const required = all.filter((column) => chosen.has(column) || !shape.optional?.includes(column));
  const candidates = SEPARATORS.flatMap((separator) =>
    lines.slice(0, HEADER_LINES).map((text, index): Header<Column> => {
      const headings = headingsOf(text, separator);
      return { line: index + 1, separator, headings, ...match(headings, shape, chosen, choices.ignore ?? []) };
    }),
  );
  const found = (header: Header<Column>): Column[] => required.filter((column) => header.positions.has(column));
  const fitting = candidates.filter((each) => each.positions.size > 0 && found(each).length === required.length);
  // A title may hold the columns' names too, so blanks separate only where nothing else does.
  const order = ({ separator, line }: Header<Column>): number => (separator === ' ' ? HEADER_LINES : 0) + line;
  const header = fitting.toSorted((a, b) => order(a) - order(b)).at(0);
  if (header) {
    for (const [column, positions] of header.positions) {
      if (positions.length > 1 && !(shape.labels?.includes(column) && chosen.has(column))) {
        const both = quoted(positions.map((at) => header.headings[at]));
        throw new InputError(
          `${name}:${header.line}: two columns give ${column} (${both}); ${howToName(name, column)}`,
        );
      }
    }
    return header;
  }
  const score = (each: Header<Column>): number =>
    each.headings.length < 2 ? 0 : (each.separator === ' ' ? 0 : 1) + 2 * found(each).length;
  const nearest = candidates.reduce((best, each) => (score(each) > score(best) ? each : best));
  const missing = required.filter((column) => !nearest.positions.has(column));
  const needs = `the table needs the columns ${(required.length > 0 ? required : all).join(', ')}`;
  if (!nearest.headings.some((heading) => /\p{L}/u.test(heading)) || score(nearest) === 0)
    throw new InputError(`${name}: no header row found; ${needs}`);
  const wanted = missing.map((column) => (chosen.has(column) ? quoted(chosen.get(column) ?? []) : column));
  throw new InputError(
    found(nearest).length === 0 && chosen.size === 0
      ? `${name}: no header row found; ${needs}, and line ${nearest.line} has ${quoted(nearest.headings)}; ${howToName(name, missing.at(0) ?? all[0])}`
      : `${name}:${nearest.line}: no column gives ${wanted.join(' or ')}; the headings are ${quoted(nearest.headings)}; ${howToName(name, missing[0])}`,
  );
}

export function quoted(texts: readonly string[]): string {
  const shown = texts.filter(Boolean).map((text) => JSON.stringify(text.slice(0, 40)));
  return shown.slice(0, MOST_LISTED).join(', ') + (shown.length > MOST_LISTED ? ', ...' : '');
}

function howToName(name: string, column: string): string {
  return `choose one with { file: ${name}, columns: { ${column}: HEADING } }`;
}

function chosenHeadings<Column extends string>(
  shape: TableShape<Column>,
  { columns = {} }: ColumnChoices,
  name: string,
): Map<Column, string[]> {
  const all = Object.keys(shape.columns) as Column[];
  return new Map(
    Object.entries(columns).map(([key, headings]) => {
      const column = all.find((known) => bare(known) === bare(key));
      if (column) return [column, [headings].flat()];
      throw new InputError(`${name}: "${key}" under columns is none of this table's, which are ${all.join(', ')}`);
    }),
  );
}

function headingsOf(line: string, separator: string): readonly string[] {
  if (line.length > MOST_HEADER_CHARACTERS) return [];
  // Else "VDD,Read BER" would give a column "BER".
  if (separator === ' ' && /[,;|]/.test(line.replace(/"[^"]*"|[([][^()[\]]*[)\]]/g, ''))) return [];
  // Between blanks, a unit in brackets belongs to the word before it, and NumPy's # to no column.
  if (separator === ' ') return line.replace(/^\s*#\s/, '').match(/"[^"]*"|\S+(\s+[([][^)\]]*[)\]])*/g) ?? [];
  try {
    const cells = splitCells(line, separator, '').at(0)?.cells ?? [];
    return cells.slice(0, cells.findLastIndex(Boolean) + 1);
  } catch {
    // A title with one quotation mark.
    return [];
  }
}

function match<Column extends string>(
  headings: readonly string[],
  shape: TableShape<Column>,
  chosen: ReadonlyMap<Column, readonly string[]>,
  ignored: readonly string[],
): Pick<Header<Column>, 'positions' | 'units'> {
  const [positions, units] = [new Map<Column, number[]>(), new Map<Column, string>()];
  const bareHeadings = headings.map(bare);
  if (!headings.some((heading) => /\p{L}/u.test(heading))) return { positions, units };
  const allSpellings = new Set(Object.entries<readonly string[]>(shape.columns).flat(2).map(bare));
  const taken = [...ignored, ...[...chosen.values()].flat()].map(bare);
  for (const column of Object.keys(shape.columns) as Column[]) {
    const own = chosen.get(column)?.map(bare);
    if (own?.some((heading) => !bareHeadings.includes(heading))) continue;
    const spellings = [column, ...shape.columns[column]].map(bare);
    const known = shape.units?.[column] ?? {};
    const matches = headings.flatMap((heading, at) => {
      if (own ? !own.includes(bareHeadings[at]) : taken.includes(bareHeadings[at])) return [];
      // "Die (x)" is dieX, and not die in a unit.
      if (!own && allSpellings.has(bareHeadings[at]) && !spellings.includes(bareHeadings[at])) return [];
      const unit = unitIn(heading, spellings, known) ?? (own ? anyUnitIn(heading, known) : undefined);
      return unit === undefined ? [] : [{ at, unit }];
    });
    // Of "BER" and "BER (measured)", the one whose unit is known.
    const plain = matches.filter(({ unit }) => unit === '' || worthOf(unit, known) !== undefined);
    const best = plain.length > 0 && !own ? plain : matches;
    if (best.length === 0) continue;
    positions.set(
      column,
      best.map(({ at }) => at),
    );
    units.set(column, best[0].unit);
  }
  return { positions, units };
}

/** The unit of a heading such as `VDD (V)`, `vdd_mv`, `BER %` or `FIT transient`. Undefined for another column's heading. */
function unitIn(heading: string, spellings: readonly string[], units: Units): string | undefined {
  const whole = bare(heading);
  if (spellings.includes(whole)) return '';
  const written = Object.keys({ '%': 0, ...units }).find((unit) => {
    const mark = bare(unit);
    return spellings.some((name) => [name + mark, `${name}in${mark}`, mark + name].includes(whole));
  });
  if (written !== undefined) return written;
  return spellings.includes(bare(heading.replace(/[([].*/, ''))) ? bracketedIn(heading) : undefined;
}

/** For a heading that the user chose: what is in brackets, or else a last word that is a unit. */
function anyUnitIn(heading: string, units: Units): string {
  if (Object.keys(units).length === 0) return '';
  if (/[([]/.test(heading)) return bracketedIn(heading);
  const last = /%|(?<=[\s_/,])[^\s_/,]+$/.exec(heading)?.[0] ?? '';
  return last === '%' || worthOf(last, units) !== undefined ? last : '';
}

function bracketedIn(heading: string): string {
  const inside = heading.replace(/^[^([]*[([]|[)\]]\s*$/g, '').trim();
  return NO_UNIT.includes(bare(inside)) ? '' : inside;
}
