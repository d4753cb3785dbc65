/** A file's bytes as runs of whole lines, in constant memory. */
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, InputError } from '../../../shared/errors.js';

export const LINE_FEED = 10;
export const CARRIAGE_RETURN = 13;

const MOST_LINE_BYTES = 1 << 20;
const SIGNATURE_BYTES = 6;

const UNREADABLE: readonly (readonly [signature: string, advice: string])[] = [
  ['\xfd7zXZ', 'it is compressed with xz; unpack it, or use gzip'],
  ['\x28\xb5\x2f\xfd', 'it is compressed with zstd; unpack it, or use gzip'],
  ['BZh', 'it is compressed with bzip2; unpack it, or use gzip'],
  ['PK\x03\x04', 'it is a zip archive; unpack it, or use gzip'],
];

type Bytes = AsyncIterable<Uint8Array>;

/** Each run ends with a line end. Takes gzip, a byte-order mark, UTF-16 and any line ending. */
export async function* wholeLines(file: Bytes, name: string): AsyncGenerator<Buffer> {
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

async function* decoded(file: Bytes, name: string): Bytes {
  let { signature, bytes } = await peek(file);
  if (signature.startsWith('\x1f\x8b')) ({ signature, bytes } = await peek(gunzipped(bytes, name)));
  const encoding = utf16Of(signature);
  const decoder = encoding && new TextDecoder(encoding);
  let skip = signature.startsWith('\xef\xbb\xbf') ? 3 : 0;
  for await (const chunk of bytes) {
    const advice = unreadable(signature);
    if (advice) throw new InputError(`cannot read ${name}: ${advice}`);
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk.subarray(skip);
    skip = 0;
  }
  if (decoder) yield Buffer.from(decoder.decode());
}

function unreadable(signature: string): string | undefined {
  if (signature.startsWith('gem5') && signature[5] === '\n' && signature[4] !== ' ') {
    return "it is a binary gem5 trace; convert it with gem5's util/decode_packet_trace.py";
  }
  return UNREADABLE.find(([start]) => signature.startsWith(start))?.[1];
}

function utf16Of(signature: string): string | undefined {
  if (/^(\xff\xfe|[^\0]\0[^\0]\0)/.test(signature)) return 'utf-16le';
  return /^(\xfe\xff|\0[^\0]\0[^\0])/.test(signature) ? 'utf-16be' : undefined;
}

/** The first bytes as text, and the whole stream again, whose first chunk holds at least those. */
async function peek(stream: Bytes): Promise<{ signature: string; bytes: Bytes }> {
  const iterator = stream[Symbol.asyncIterator]();
  let head: Buffer = Buffer.alloc(0);
  while (head.length < SIGNATURE_BYTES) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* again(): Bytes {
    try {
      yield head;
      for (let next = await iterator.next(); !next.done; next = await iterator.next()) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
  return { signature: head.toString('latin1', 0, SIGNATURE_BYTES), bytes: again() };
}

async function* gunzipped(bytes: Bytes, name: string): Bytes {
  const gunzip = createGunzip({ chunkSize: 1 << 18 });
  // A failure on either side destroys `gunzip`, and so surfaces in the loop over it.
  pipeline(Readable.from(bytes, { highWaterMark: 1 }), gunzip, () => undefined);
  try {
    yield* gunzip as Bytes;
  } catch (error) {
    if (!codeOf(error).startsWith('Z_')) throw error;
    const fault = codeOf(error) === 'Z_BUF_ERROR' ? 'cut short' : 'damaged';
    throw new InputError(`${name}: the gzip file is ${fault}; copy or compress it again`);
  }
}
