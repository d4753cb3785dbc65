/** Compressed input files as streams of their contents. Each library is loaded when a file needs it. */
import { createRequire } from 'node:module';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { XzReadableStream } from 'xz-decompress';
import { codeOf, InputError } from '../errors.js';

export type Bytes = AsyncIterable<Uint8Array>;

/** Enough to tell a tar archive, whose mark is at byte 257. */
const HEAD_BYTES = 512;
const XZ_MAGIC = Buffer.from('\xfd7zXZ\0\0', 'latin1');
/** Four bytes of zstd can stand for 128 KiB, so one slice gives at most 32 MiB. */
const ZSTD_SLICE_BYTES = 1024;
/** The window that the zstd command allows by default, as a power of two. */
const MOST_ZSTD_WINDOW = 27;
/** More than any bzip2 block takes, so that its decoder, which cannot wait, never runs dry. */
const BZIP2_AHEAD_BYTES = 2 ** 21;
const OUTPUT_BYTES = 2 ** 18;

class CutShort extends Error {}

const CODECS: readonly (readonly [name: string, magic: RegExp, expand: (bytes: Bytes, head: Buffer) => Bytes])[] = [
  ['gzip', /^1f8b08/, gunzip],
  ['xz', /^fd377a585a00/, unxz],
  // pzstd starts with a skippable frame.
  ['zstd', /^(28b52ffd|5.2a4d18)/, unzstd],
  ['bzip2', /^425a683[1-9](314159|177245)/, bunzip],
];

export interface Unpacked {
  readonly compression?: string;
  /** The first bytes of `bytes`. */
  readonly head: Buffer;
  /** To be read or left by `for await`, which closes the file. */
  readonly bytes: Bytes;
}

/** The compression is told from the content, whatever the file's name. */
export async function unpacked(file: Bytes, name: string): Promise<Unpacked> {
  const outer = await peek(file);
  const codec = CODECS.find(([, magic]) => magic.test(outer.head.toString('hex', 0, 8)));
  if (!codec) return outer;
  const [compression, , expand] = codec;
  async function* explained(): Bytes {
    try {
      yield* expand(outer.bytes, outer.head);
    } catch (error) {
      if (error instanceof InputError) throw new InputError(`${name}: ${error.message}`);
      if (error instanceof Error && 'syscall' in error) throw error;
      const isCut = error instanceof CutShort || codeOf(error) === 'Z_BUF_ERROR';
      throw new InputError(
        `${name}: the ${compression} file is ${isCut ? 'cut short' : 'damaged'}; copy or compress it again`,
      );
    }
  }
  return { compression, ...(await peek(explained())) };
}

async function peek(stream: Bytes): Promise<Unpacked> {
  const iterator = stream[Symbol.asyncIterator]();
  let first: Buffer = Buffer.alloc(0);
  while (first.length < HEAD_BYTES) {
    const next = await iterator.next();
    if (next.done) break;
    first = Buffer.concat([first, next.value]);
  }
  async function* again(): Bytes {
    try {
      yield first;
      for (let next = await iterator.next(); !next.done; next = await iterator.next()) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
  return { head: first.subarray(0, HEAD_BYTES), bytes: again() };
}

function gunzip(bytes: Bytes): Bytes {
  const stream = createGunzip({ chunkSize: OUTPUT_BYTES });
  // A failure on either side destroys the stream, and so surfaces in the loop over it.
  pipeline(Readable.from(bytes, { highWaterMark: 1 }), stream, () => undefined);
  return stream;
}

async function* unxz(bytes: Bytes): Bytes {
  // The library runs one stream at a time, and traces of several cores are read side by side: each gets its own copy.
  const load = createRequire(import.meta.url);
  const library = load('xz-decompress') as { XzReadableStream: typeof XzReadableStream };
  Reflect.deleteProperty(load.cache, load.resolve('xz-decompress'));
  const input = oneXzStream(bytes);
  const progress = { hasEnded: false };
  const source = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const next = await input.next();
        progress.hasEnded = next.done ?? false;
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
    },
    { highWaterMark: 0 },
  );
  try {
    yield* new library.XzReadableStream(source) as unknown as Bytes;
    while (!(await input.next()).done);
  } catch (error) {
    throw progress.hasEnded ? new CutShort() : error;
  } finally {
    await input.return(undefined);
  }
}

/** The library would stop, without a word, at the end of the first of several streams. */
async function* oneXzStream(bytes: Bytes): AsyncGenerator<Uint8Array> {
  let tail: Buffer | undefined;
  for await (const chunk of bytes) {
    const searched = tail ? Buffer.concat([tail, chunk]) : Buffer.from(chunk.subarray(1));
    if (searched.includes(XZ_MAGIC))
      throw new InputError('it is several xz files joined together; unpack it, and compress it as one');
    tail = searched.subarray(1 - XZ_MAGIC.length);
    yield chunk;
  }
}

async function* unzstd(bytes: Bytes, head: Buffer): Bytes {
  const hasWindow = head[0] === 0x28 && (head[4] & 0x20) === 0;
  if (hasWindow && 10 + (head[5] >> 3) > MOST_ZSTD_WINDOW)
    throw new InputError(`its zstd window is over 128 MiB; compress it again with at most --long=${MOST_ZSTD_WINDOW}`);
  const { Decompress, ZstdErrorCode } = await import('fzstd');
  const blocks: Uint8Array[] = [];
  const decoder = new Decompress((block) => blocks.push(block));
  for await (const chunk of bytes) {
    for (let at = 0; at < chunk.length; at += ZSTD_SLICE_BYTES) {
      decoder.push(chunk.subarray(at, at + ZSTD_SLICE_BYTES));
      if (blocks.length > 0) yield* blocks.splice(0);
    }
  }
  try {
    decoder.push(new Uint8Array(0), true);
  } catch (error) {
    throw codeOf(error) === String(ZstdErrorCode.UnexpectedEOF) ? new CutShort() : error;
  }
  yield* blocks;
}

interface BitReader {
  (count: number): number;
  readonly bytesRead: number;
}

interface Bzip2 {
  /** The block size in units of 100,000 bytes. */
  header(bits: BitReader): number;
  /** One block; null at the end of a stream. */
  decompress(
    bits: BitReader,
    write: (byte: number) => void,
    work: Int32Array,
    size: number,
    crc: number,
  ): number | null;
}

/** The library's own stream expands a megabyte of input at once, which may be gigabytes; this takes a block at a time. */
async function* bunzip(bytes: Bytes): Bytes {
  const load = createRequire(import.meta.url);
  const decoder = Object.create(load('unbzip2-stream/lib/bzip2.js') as Bzip2) as Bzip2;
  const bitsOf = load('unbzip2-stream/lib/bit_iterator.js') as (next: () => Uint8Array) => BitReader;
  const waiting: Uint8Array[] = [];
  const full: Uint8Array[] = [];
  let [output, written, received] = [new Uint8Array(OUTPUT_BYTES), 0, 0];
  let [bits, work, crc]: [BitReader | undefined, Int32Array, number | null] = [undefined, new Int32Array(0), null];
  const write = (byte: number): void => {
    output[written++] = byte;
    if (written < OUTPUT_BYTES) return;
    full.push(output);
    [output, written] = [new Uint8Array(OUTPUT_BYTES), 0];
  };
  const nextChunk = (): Uint8Array => {
    const chunk = waiting.shift();
    if (!chunk) throw new CutShort();
    return chunk;
  };
  function* expand(keep: number): Iterable<Uint8Array> {
    bits ??= bitsOf(nextChunk);
    while (received - bits.bytesRead > keep || (keep === 0 && crc !== null)) {
      if (crc === null) work = new Int32Array(100_000 * decoder.header(bits));
      crc = decoder.decompress(bits, write, work, work.length, crc ?? 0);
      yield* full.splice(0);
    }
  }
  for await (const chunk of bytes) {
    waiting.push(chunk);
    received += chunk.length;
    yield* expand(BZIP2_AHEAD_BYTES);
  }
  yield* expand(0);
  yield output.subarray(0, written);
}
