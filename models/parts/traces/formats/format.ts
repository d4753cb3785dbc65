import type { Note } from '../../../../shared/model.js';
import { LINE_BYTES } from '../../cache/geometry.js';
import { Malformed, type Cursor } from '../cursor.js';
import type { Records, Traits } from '../records.js';

export interface Format {
  /** The form of a line, for error messages. */
  readonly expected: string;
  /** True when each core's file comes from a process of its own. */
  readonly privateSpaces?: boolean;
  /** Set for a binary format, whose "lines" are records of this size. */
  readonly recordBytes?: number;
  create(options: FormatOptions, fileName: string): LineParser;
}

export interface FormatOptions {
  /** What the fourth of five fields is in a gem5 packet. */
  readonly fiveFields: 'flags' | 'pc';
  readonly radix?: 10 | 16;
  readonly columns?: readonly string[];
  readonly organization?: readonly number[];
}

/** Reads one file. */
export interface LineParser {
  /** Reads a line from its first field, adding at most `MOST_PER_LINE` records. Throws Malformed. */
  parse(cursor: Cursor, records: Records): void;
  /** Judged from the lines so far. */
  traits(): Traits;
  /** What the user should know about the lines so far, to follow the file's name. */
  warning?(): string | undefined;
  /** For the account of how the file was read. */
  notes?(): readonly Note[];
  skipped?(): Readonly<Record<string, number>>;
  /** True once lines that give no access have shown the file to be of this format. */
  isRecognised?(): boolean;
  /** What the user must settle before the lines so far can be trusted. */
  ambiguity?(): string | undefined;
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
