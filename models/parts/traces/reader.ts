import { InputError } from '../../../shared/errors.js';
import type { InputReading } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { Cursor, Malformed } from './cursor.js';
import type { FormatOptions, LineParser } from './formats/format.js';
import { FORMATS, type FormatName } from './formats/formats.js';
import { Records, type Traits } from './records.js';

const COMMENT = 35;
const MOST_QUOTED = 80;

/** Turns one file's lines into records. */
export class TraceReader {
  readonly parser: LineParser;
  /** Lines read without fault. */
  lines = 0;
  private comments = 0;
  /** Yielded so far. */
  private accesses = 0;
  private readonly cursor = new Cursor();

  constructor(
    private readonly name: string,
    readonly format: FormatName,
    options: FormatOptions,
  ) {
    this.parser = FORMATS[format].create(options, name);
  }

  /** Yields the same `Records` again and again, never empty. */
  async *read(
    text: AsyncIterable<Buffer> | Iterable<Buffer>,
    wanted: Pick<Traits, 'data' | 'oldData'> = {},
  ): AsyncGenerator<Records> {
    const { cursor } = this;
    const records = new Records(wanted.data ?? false, wanted.oldData);
    const { recordBytes } = FORMATS[this.format];
    for await (const bytes of text) {
      cursor.open(bytes);
      while (cursor.at < bytes.length) {
        const failure = recordBytes ? this.fillBinary(records, recordBytes) : this.fill(records);
        // What precedes a bad line is delivered first, so that a replay with a limit need not meet it.
        if (records.full || (failure && records.count > 0)) {
          this.accesses += records.count;
          yield records;
          records.count = 0;
        }
        if (failure) throw failure;
      }
    }
    this.accesses += records.count;
    if (records.count > 0) yield records;
  }

  /** Of the lines so far. */
  counts(): Pick<InputReading, 'used' | 'skipped'> {
    return { used: { accesses: this.accesses }, skipped: { comments: this.comments, ...this.parser.skipped?.() } };
  }

  /** How many more of these lines give accesses than fail, when reading goes on past every failure. */
  fit(lines: readonly string[]): number {
    const records = new Records(false);
    return sum(
      lines.map((line) => {
        this.cursor.open(Buffer.from(`${line}\n`));
        records.count = 0;
        return this.fill(records) ? -1 : Math.sign(records.count);
      }),
    );
  }

  private fillBinary(records: Records, recordBytes: number): InputError | undefined {
    const { cursor, parser } = this;
    const end = cursor.bytes.length;
    try {
      for (; cursor.at < end && !records.full; this.lines++) {
        if (cursor.at + recordBytes > end) throw new Malformed('the file ends within it');
        parser.parse(cursor, records);
      }
      return undefined;
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      const form = `a ${this.format} record is ${FORMATS[this.format].expected}`;
      return new InputError(`${this.name}: cannot read record ${this.lines + 1} (${error.message}); ${form}`);
    }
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
        if (cursor.next === COMMENT) {
          cursor.skipRest();
          this.comments++;
        } else if (!cursor.atLineEnd) parser.parse(cursor, records);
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
