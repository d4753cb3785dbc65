import { InputError } from '../../../shared/errors.js';
import { Cursor, Malformed } from './cursor.js';
import type { FormatOptions, LineParser } from './formats/format.js';
import { FORMATS, type FormatName } from './formats/formats.js';
import { Records } from './records.js';

const COMMENT = 35;
const MOST_QUOTED = 80;

/** Turns one file's lines into records. */
export class TraceReader {
  readonly parser: LineParser;
  /** Lines read without fault. */
  lines = 0;
  private readonly cursor = new Cursor();

  constructor(
    private readonly name: string,
    readonly format: FormatName,
    options: FormatOptions,
  ) {
    this.parser = FORMATS[format].create(options);
  }

  /** Yields the same `Records` again and again, never empty. */
  async *read(text: AsyncIterable<Buffer> | Iterable<Buffer>, withData: boolean): AsyncGenerator<Records> {
    const { cursor } = this;
    const records = new Records(withData);
    for await (const bytes of text) {
      cursor.open(bytes);
      while (cursor.at < bytes.length) {
        const failure = this.fill(records);
        // What precedes a bad line is delivered first, so that a replay with a limit need not meet it.
        if (records.full || (failure && records.count > 0)) {
          yield records;
          records.count = 0;
        }
        if (failure) throw failure;
      }
    }
    if (records.count > 0) yield records;
  }

  private fill(records: Records): InputError | undefined {
    const { cursor, parser } = this;
    const end = cursor.bytes.length;
    let start = 0;
    let sound = 0;
    try {
      while (cursor.at < end && !records.full) {
        start = cursor.at;
        sound = records.count;
        cursor.skipBlanks();
        if (cursor.next === COMMENT) cursor.skipRest();
        else if (!cursor.atLineEnd) parser.parse(cursor, records);
        cursor.endLine();
        this.lines++;
      }
      return undefined;
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      records.count = sound;
      return this.explain(start, error.message);
    }
  }

  private explain(start: number, reason: string): InputError {
    const [line] = this.cursor.bytes.toString('utf8', start, start + MOST_QUOTED + 1).split(/[\r\n]/);
    const quoted = JSON.stringify(line.length > MOST_QUOTED ? `${line.slice(0, MOST_QUOTED)}...` : line);
    return new InputError(
      `${this.name}:${this.lines + 1}: cannot read ${quoted}${reason && ` (${reason})`}; a ${this.format} line is ${FORMATS[this.format].expected}`,
    );
  }
}
