import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError, messageOf } from '../../../shared/errors.js';
import { unreadable } from '../../local/local-files.js';

/** No log has a line this long; a file without line breaks must not be read whole. */
const LONGEST_LINE = 1 << 20;

/** The lines of a text file of any size, some hundred at a time. It may be UTF-16, or compressed with gzip. */
export async function* linesOf(file: string): AsyncGenerator<string[]> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = '';
  try {
    for await (const chunk of await bytesOf(file)) {
      decoder ??= new TextDecoder(encodingOf(chunk));
      const text = rest + decoder.decode(chunk, { stream: true });
      // A last \r may be the first half of \r\n.
      const held = text.endsWith('\r') ? '\r' : '';
      const lines = text.includes('\r') ? text.slice(0, text.length - held.length).split(/\r\n?|\n/) : text.split('\n');
      rest = lines.pop() + held;
      if (rest.length > LONGEST_LINE || lines[0]?.includes('\0'))
        throw new InputError(`${file} is no text file of rows; export the log as CSV`);
      yield lines;
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw 'errno' in Object(error) && 'syscall' in Object(error)
      ? unreadable(file, error)
      : new InputError(`${file} is damaged: ${messageOf(error)}`);
  }
  if (rest.trim() !== '') yield [rest.trimEnd()];
}

/** The file is opened once, so that it may be a pipe. */
async function bytesOf(file: string): Promise<AsyncIterable<Buffer>> {
  const chunks = (createReadStream(file) as AsyncIterable<Buffer>)[Symbol.asyncIterator]();
  const first = await chunks.next();
  const all = (async function* (): AsyncGenerator<Buffer> {
    for (let next = first; !next.done; next = await chunks.next()) yield next.value;
  })();
  const isGzip = !first.done && first.value[0] === 0x1f && first.value[1] === 0x8b;
  // An error reaches the reader through the last stream.
  return isGzip ? pipeline(Readable.from(all), createGunzip(), () => undefined) : all;
}

function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? 'utf-16be' : 'utf-8';
}

/** Undefined while a quote is open, so that the row goes on in the next line. */
export function cellsOf(line: string, separator: string): string[] | undefined {
  if (!line.includes('"')) return line.split(separator);
  const cells: string[] = [];
  for (let start = 0; ;) {
    let closing = start;
    while (line[closing] === ' ') closing++;
    const opening = closing;
    if (line[opening] === '"') {
      closing = line.indexOf('"', opening + 1);
      while (closing >= 0 && line[closing + 1] === '"') closing = line.indexOf('"', closing + 2);
      if (closing < 0) return undefined;
    }
    const end = line.indexOf(separator, closing);
    cells.push(line[opening] === '"' ? line.slice(opening + 1, closing) : line.slice(start, end < 0 ? undefined : end));
    if (end < 0) return cells;
    start = end + 1;
  }
}
