/** A file's bytes as runs of whole lines or whole binary records, in constant memory. */
import { unpacked, type Bytes, type Unpacked } from '../../../shared/campaign/compressed.js';
import { InputError } from '../../../shared/errors.js';

export const LINE_FEED = 10;
export const CARRIAGE_RETURN = 13;

const MOST_LINE_BYTES = 1 << 20;

const UNREADABLE: readonly (readonly [start: RegExp, advice: string])[] = [
  [/^gem5[^ ]\n/, "it is a binary gem5 trace; convert it with gem5's util/decode_packet_trace.py"],
  [
    /^(PK\W\W|7z\xbc\xaf|[^]{257}ustar)/,
    'it is an archive; take the trace out, and compress it with gzip, xz, zstd or bzip2',
  ],
];

/** Text never holds four zero bytes together, even in UTF-16, and every ChampSim record does. */
export function isBinary({ head }: Unpacked): boolean {
  return head.subarray(0, 96).includes('\0\0\0\0') && !adviceFor(head);
}

export async function* wholeLines(file: Bytes, name: string): AsyncGenerator<Buffer> {
  yield* linesOf(await unpacked(file, name), name);
}

/** The last run may end in part of a record. */
export async function* recordsOf({ bytes }: Unpacked, recordBytes: number): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of bytes) {
    const run =
      rest.length > 0 ? Buffer.concat([rest, chunk]) : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    const end = run.length - (run.length % recordBytes);
    rest = Buffer.from(run.subarray(end));
    if (end > 0) yield run.subarray(0, end);
  }
  if (rest.length > 0) yield rest;
}

/** Each run ends with a line end. Takes a byte-order mark, UTF-16 and any line ending. */
export async function* linesOf(file: Unpacked, name: string): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of decoded(file, name)) {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    // A carriage return in the last place may be half of a CRLF.
    const end = bytes.lastIndexOf(LINE_FEED) + 1 || bytes.subarray(0, -1).lastIndexOf(CARRIAGE_RETURN) + 1;
    if (end > 0) {
      // Only the line that straddles two chunks is copied.
      const first = rest.length > 0 ? bytes.indexOf(LINE_FEED) + 1 || end : 0;
      if (first > 0) yield Buffer.concat([rest, bytes.subarray(0, first)]);
      if (end > first) yield bytes.subarray(first, end);
    }
    rest = Buffer.concat(end > 0 ? [bytes.subarray(end)] : [rest, bytes]);
    if (rest.length > MOST_LINE_BYTES) {
      throw new InputError(`${name}: a line is over 1 MiB long, so this is not a text trace; check the file`);
    }
  }
  if (rest.length > 0) yield Buffer.concat([rest, Buffer.of(LINE_FEED)]);
}

async function* decoded({ head, bytes }: Unpacked, name: string): Bytes {
  const signature = head.toString('latin1');
  const advice = adviceFor(head);
  const encoding = utf16Of(signature);
  const decoder = encoding && new TextDecoder(encoding);
  let skip = signature.startsWith('\xef\xbb\xbf') ? 3 : 0;
  for await (const chunk of bytes) {
    if (advice) throw new InputError(`cannot read ${name}: ${advice}`);
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk.subarray(skip);
    skip = 0;
  }
  if (decoder) yield Buffer.from(decoder.decode());
}

function adviceFor(head: Buffer): string | undefined {
  return UNREADABLE.find(([start]) => start.test(head.toString('latin1')))?.[1];
}

function utf16Of(signature: string): string | undefined {
  if (/^(\xff\xfe|[^\0]\0[^\0]\0)/.test(signature)) return 'utf-16le';
  return /^(\xfe\xff|\0[^\0]\0[^\0])/.test(signature) ? 'utf-16be' : undefined;
}
