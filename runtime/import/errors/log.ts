/** Reads a log of memory errors, a row at a time. */
import { InputError } from '../../../shared/errors.js';
import { popCount } from '../../../shared/numerics/bits.js';
import { hashed, isMissing, secondsIn } from './cells.js';
import { fieldsIn, headerOf, knownColumns, unusedChoices, type Field, type Header } from './columns.js';
import { Devices, type LoggedError } from './devices.js';
import { cellsOf, linesOf } from './lines.js';

/** The header is looked for under a title of up to this many lines. */
const MOST_TITLE_LINES = 50;
const MOST_LINES_IN_A_ROW = 20;
const UNCORRECTED = /^(un-?correct|ue$|uce$|fatal|deferred)/i;
/** Times are kept as 32-bit seconds from the first. */
const FARTHEST_SECONDS = 2 ** 31 - 1;
const NO_PAIRS = {};

export class ErrorLog {
  readonly devices = new Devices();
  /** The rows that could not be placed: by reason, how many and the first one's line. */
  readonly skipped = new Map<string, { rows: number; line: number }>();
  /** The fields that some placed row has. */
  readonly seen = new Set<Field>();
  placed = 0;
  private start: number | undefined;
  private earliest = 0;
  private latest = 0;
  private cells: readonly string[] = [];
  private pairs: ReturnType<typeof fieldsIn> = NO_PAIRS;
  /** Whether the last field that was hashed had a value. */
  private isGiven = false;

  private constructor(readonly header: Header) {}

  static async read(file: string, chosen: ReadonlyMap<string, Field>): Promise<ErrorLog> {
    let log: ErrorLog | undefined;
    let likeliest: Header | undefined;
    let open: string[] = [];
    let number = 0;
    for await (const lines of linesOf(file)) {
      for (const line of lines) {
        number++;
        if (log) open = log.addLine(open, line, number);
        else if (number <= MOST_TITLE_LINES) {
          const header = headerOf(line.replace(/^#/, ''), chosen);
          if (lacking(header).length === 0) log = new ErrorLog(header);
          if (!likeliest || knownColumns(header) > knownColumns(likeliest) || log) likeliest = header;
        }
      }
      if (!log && number > MOST_TITLE_LINES) break;
    }
    if (!likeliest) throw new InputError(`${file} is empty`);
    const found = `its columns are ${likeliest.headings.join(', ').slice(0, 300)}`;
    const [unused] = unusedChoices(likeliest, chosen);
    if (unused !== undefined) throw new InputError(`--column: ${file} has no column "${unused}"; ${found}`);
    if (!log) {
      const [field, ...more] = lacking(likeliest);
      const advice = `Name yours as in --column ${field}=HEADING`;
      throw new InputError(`${file} has no column for ${[field, ...more].join(', ')}; ${found}. ${advice}`);
    }
    if (open.length > 0) log.skip('a quote that is never closed', number - open.length + 1, open.length);
    return log;
  }

  /** From the first error to the last. */
  get seconds(): number {
    return this.latest - this.earliest;
  }

  /** `open` are the lines before it of a row with an open quote. Gives those that are open afterwards. */
  private addLine(open: string[], line: string, number: number): string[] {
    const cells = cellsOf(open.length > 0 ? [...open, line].join('\n') : line, this.header.separator);
    if (cells) {
      if (cells.some((cell) => cell.trim() !== '') && !cells[0].startsWith('# ')) this.addRow(cells, number);
      return open.length > 0 ? [] : open;
    }
    if (open.length < MOST_LINES_IN_A_ROW) return [...open, line];
    const first = number - open.length;
    this.skip('a quote that is never closed', first);
    return [...open.slice(1), line].reduce<string[]>(
      (still, each, index) => this.addLine(still, each, first + 1 + index),
      [],
    );
  }

  private addRow(cells: readonly string[], line: number): void {
    const { columns, headings } = this.header;
    if (cells.length > headings.length && cells.slice(headings.length).some(Boolean))
      return this.skip('more cells than headings', line);
    if (cells[0].trim() === headings[0] && cells.at(1)?.trim() === headings[1]) return;
    this.cells = cells;
    this.pairs = columns.detail.length > 0 ? fieldsIn(this.textOf('detail')) : NO_PAIRS;
    if (columns.severity.some((at) => UNCORRECTED.test(cells[at]?.trim())))
      return this.skip('an uncorrected error', line);
    const bank = this.hashOf('bank');
    if (!this.isGiven) return this.skip('no bank', line);
    const row = this.hashOf('row');
    if (!this.isGiven) return this.skip('no row', line);
    const column = this.hashOf('column');
    if (!this.isGiven) return this.skip('no column', line);
    const time = this.timeOf();
    if (Number.isNaN(time)) return this.skip('no time of the form 2024-03-01 08:00:00, or in Unix seconds', line);
    const seconds = Math.round(time - (this.start ??= time));
    if (!(Math.abs(seconds) <= FARTHEST_SECONDS)) return this.skip("a time that is decades from the first row's", line);

    const position: LoggedError['position'] = [1, 2];
    for (const field of ['host', 'dimm', 'device'] as const) {
      position[0] = this.hashOf(field, position[0]);
      position[1] = this.hashOf(field, position[1]);
      if (field === 'host' && !this.isGiven && columns.host.length > 0) return this.skip('no host', line);
    }
    const pin = this.hashOf('pinMask', this.hashOf('pin'));
    const hasSeveralPins =
      (columns.pin.length > 0 && /\d[ ,;|+]+\d/.test(this.textOf('pin'))) ||
      (columns.pinMask.length > 0 && popCount(Number(this.textOf('pinMask'))) > 1);
    this.devices.add({ position, rank: this.hashOf('rank'), bank, row, column, pin, hasSeveralPins, seconds });
    this.earliest = Math.min(this.earliest, seconds);
    this.latest = Math.max(this.latest, seconds);
    this.placed++;
  }

  /** A date and a time may have a column each. */
  private timeOf(): number {
    const { time } = this.header.columns;
    if (time.length === 1) return secondsIn(this.cells[time[0]]?.trim() ?? '');
    const parts = time.map((at) => this.cells[at]?.trim() ?? '').sort((a, b) => b.length - a.length);
    return [parts.join(' '), ...parts].map(secondsIn).find((seconds) => !Number.isNaN(seconds)) ?? NaN;
  }

  private textOf(field: Field): string {
    return this.header.columns[field].map((at) => this.cells[at] ?? '').join(' ');
  }

  private hashOf(field: Field, seed = 0): number {
    let hash = seed;
    this.isGiven = false;
    for (const at of this.header.columns[field]) hash = this.withCell(hash, this.cells[at]?.trim() ?? '');
    if (this.pairs !== NO_PAIRS) for (const value of this.pairs[field] ?? []) hash = this.withCell(hash, value);
    if (this.isGiven) this.seen.add(field);
    return hash | 0;
  }

  private withCell(hash: number, cell: string): number {
    if (isMissing(cell)) return hashed(hash, '');
    this.isGiven = true;
    return hashed(hash, cell);
  }

  private skip(reason: string, line: number, rows = 1): void {
    const known = this.skipped.get(reason) ?? { rows: 0, line };
    known.rows += rows;
    this.skipped.set(reason, known);
  }
}

function lacking({ columns }: Header): Field[] {
  const needed: Field[] = columns.detail.length > 0 ? ['time'] : ['bank', 'row', 'column', 'time'];
  return needed.filter((field) => columns[field].length === 0);
}
