import { LINE_BYTES } from '../../cache/geometry.js';
import { Malformed, type Cursor } from '../cursor.js';
import type { Records, Traits } from '../records.js';

export interface Format {
  /** The form of a line, for error messages. */
  readonly expected: string;
  /** True when each core's file comes from a process of its own. */
  readonly privateSpaces?: boolean;
  create(options: FormatOptions): LineParser;
}

export interface FormatOptions {
  /** What the fourth of five fields is in a gem5 packet. */
  readonly fiveFields: 'flags' | 'pc';
}

/** Reads one file. */
export interface LineParser {
  /** Reads a line from its first field, adding at most two records. Throws Malformed. */
  parse(cursor: Cursor, records: Records): void;
  /** Judged from the lines so far. */
  traits(): Traits;
  /** What the user should know about the lines so far, to follow the file's name. */
  warning?(): string | undefined;
}

const MOST_ACCESS_BYTES = 2 ** 20;

export function checkedSize(size: number, least = 1): number {
  if (size < least || size > MOST_ACCESS_BYTES) throw new Malformed(`a size must be from ${least} to 1 MiB`);
  return size;
}

/** For formats without sizes: a request for the whole line around the address just read. */
export function addLine(records: Records, op: number, cursor: Cursor, time: number): void {
  records.add(op, cursor.high, cursor.low & -LINE_BYTES, LINE_BYTES, time, 0, 0);
}
