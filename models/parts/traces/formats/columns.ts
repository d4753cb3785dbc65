/** Any table of accesses, whose columns are named in its first line or in the workload's `columns`. */
import { quoted } from '../../../../shared/campaign/table-header.js';
import { bare } from '../../../../shared/campaign/units.js';
import { warning } from '../../../../shared/declare.js';
import type { Note } from '../../../../shared/model.js';
import { LINE_BYTES } from '../../cache/geometry.js';
import { MOST_CORES, Op } from '../batch.js';
import { Malformed, type Cursor } from '../cursor.js';
import type { Records, TimeUnit, Traits } from '../records.js';
import { Addresses, knownOpOf } from './fields.js';
import { checkedSize, type Format, type FormatOptions, type LineParser } from './format.js';

const TICKS = { ps: 1, ns: 1e3, us: 1e6, ms: 1e9, s: 1e12 };

interface Column {
  readonly field: 'op' | 'isWrite' | 'address' | 'size' | 'core' | 'pc' | 'time' | 'gap' | 'other';
  readonly unit?: TimeUnit;
  readonly scale?: number;
}

const HEADINGS: readonly (readonly [RegExp, Column])[] = [
  [/^(op|operation|type|rw|cmd|command|access|accesstype|kind|reqtype|requesttype)$/, { field: 'op' }],
  [/^(is)?(write|store)$/, { field: 'isWrite' }],
  [/^(p|v|phys|virt|physical|virtual|mem|memory)?addr(ess)?$/, { field: 'address' }],
  [/^(size|length|len|bytes)(b|bytes)?$/, { field: 'size' }],
  [/^(core|cpu|thread|tid)(id)?$/, { field: 'core' }],
  [/^(pc|ip)$/, { field: 'pc' }],
  [/^(time|timestamp|clock|clk|(time)?cycles?)$/, { field: 'time', unit: 'cycles' }],
  [/^ticks?$/, { field: 'time', unit: 'ticks' }],
  [/^(instructions?|icount)$/, { field: 'time', unit: 'instructions' }],
  [/^(gap|bubbles)$/, { field: 'gap', unit: 'instructions' }],
  ...Object.entries(TICKS).map(
    ([name, scale]) => [new RegExp(`^time(stamp)?${name}$`), { field: 'time', unit: 'ticks', scale }] as const,
  ),
];

const SEPARATORS = [',', ';', '|'];
const [SPACE, QUOTE] = [32, 34];

export const columns: Format = {
  expected: 'a row under headings such as time,op,address,size,core,pc, of which op and address are needed',
  create: (options) => new ColumnParser(options),
};

class ColumnParser implements LineParser {
  private columns: readonly Column[] | undefined;
  private ignored: readonly string[] = [];
  /** A byte; 0 for blanks. */
  private separator = 0;
  private isTimed = false;
  private time = 0;
  private readonly addresses: Addresses;

  constructor(private readonly options: FormatOptions) {
    this.addresses = new Addresses(options.radix);
  }

  traits(): Traits {
    const has = (field: Column['field']): boolean => this.columns?.some((column) => column.field === field) ?? false;
    const time = this.columns?.find(({ unit }) => unit)?.unit ?? 'records';
    return { level: 'memory', time, sizes: has('size'), cores: has('core'), pcs: has('pc') };
  }

  ambiguity(): string | undefined {
    return this.addresses.ambiguity();
  }

  notes(): Note[] {
    const message = `these columns are ignored: ${quoted(this.ignored)}; if one matters, name them all under columns.`;
    return [this.ignored.length > 0 && warning(message)];
  }

  parse(cursor: Cursor, records: Records): void {
    if (!this.columns && this.takeHeader(cursor)) return;
    const { columns = [], separator } = this;
    let [op, high, low, size, core, pc] = [0, 0, 0, 0, 0, 0];
    for (let index = 0; index < columns.length; index++) {
      if (index > 0 && separator === 0) cursor.gap();
      else if (index > 0) this.takeSeparator(cursor);
      const { field, scale = 1 } = columns[index];
      const isQuoted = cursor.next === QUOTE && cursor.take('"');
      if (field === 'op') op = knownOpOf(cursor);
      else if (field === 'isWrite') op = isSet(cursor) ? Op.Write : Op.Read;
      else if (field === 'size') size = checkedSize(cursor.decimal());
      else if (field === 'core') core = cursor.decimal();
      else if (field === 'time') this.time = fractional(cursor) * scale;
      else if (field === 'gap') this.time += cursor.decimal() + 1;
      else if (field === 'other') skipCell(cursor, isQuoted ? QUOTE : separator);
      else if (field === 'pc') {
        cursor.hex();
        pc = cursor.value;
      } else {
        this.addresses.read(cursor);
        ({ high, low } = cursor);
      }
      if (isQuoted) cursor.expect('"');
    }
    if (core >= MOST_CORES) throw new Malformed(`a core must be below ${MOST_CORES}`);
    const time = this.isTimed ? this.time : this.time++;
    records.add(op, high, size > 0 ? low : low & -LINE_BYTES, size || LINE_BYTES, time, core, pc);
  }

  private takeSeparator(cursor: Cursor): void {
    cursor.skipBlanks();
    if (cursor.next !== this.separator) throw new Malformed();
    cursor.at++;
    cursor.skipBlanks();
  }

  /** False when the first line is already an access, as it may be under `columns`. */
  private takeHeader(cursor: Cursor): boolean {
    const start = cursor.at;
    cursor.skipRest();
    const line = cursor.bytes.toString('utf8', start, cursor.at).trim();
    const separator = SEPARATORS.find((each) => line.includes(each));
    const cells = line.split(separator ?? (line.includes('\t') ? /\t+/ : / +(?![ ([])/)).map((cell) => cell.trim());
    const headings = this.options.columns ?? cells;
    const found = headings.map(
      (name) => HEADINGS.find(([pattern]) => pattern.test(bare(name)))?.[1] ?? { field: 'other' as const },
    );
    const count = (...fields: Column['field'][]): number => found.filter(({ field }) => fields.includes(field)).length;
    if (count('address') !== 1 || count('op', 'isWrite') !== 1)
      throw new Malformed(`one heading must be address and one op, among ${quoted(headings)}`);
    if (Math.max(count('time', 'gap'), count('size'), count('core'), count('pc')) > 1)
      throw new Malformed('two headings mean the same; name the columns under columns, with - for one to skip');
    this.columns = found;
    this.ignored = headings.filter((name, at) => found[at].field === 'other' && name !== '-');
    this.separator = separator?.charCodeAt(0) ?? 0;
    this.isTimed = count('time', 'gap') > 0;
    const isAccess = /^"?(0x)?[\da-f]+"?$/i.test(cells[found.findIndex(({ field }) => field === 'address')] ?? '');
    if (isAccess) cursor.at = start;
    return !isAccess;
  }
}

function isSet(cursor: Cursor): boolean {
  if (cursor.take('1') || cursor.take('true') || cursor.take('True')) return true;
  if (cursor.take('0') || cursor.take('false') || cursor.take('False')) return false;
  throw new Malformed();
}

function fractional(cursor: Cursor): number {
  const start = cursor.at;
  const whole = cursor.decimal();
  if (!cursor.take('.')) return whole;
  while (cursor.atDigit) cursor.at++;
  return Number(cursor.bytes.toString('latin1', start, cursor.at));
}

/** Up to the byte `end`, or to a blank when that is 0. */
function skipCell(cursor: Cursor, end: number): void {
  while (!cursor.atLineEnd && (end === 0 ? cursor.next > SPACE : cursor.next !== end)) cursor.at++;
}
