import { InputError } from '../errors.js';
import type { FileReference, Point } from '../model.js';

const DEFAULT_BYTES = 16 << 20;

/** What a byte that is not UTF-8 becomes. Harmless in a comment or a title; in a value, the code page would be a guess. */
export const UNDECODED = '\ufffd';
export const UNDECODED_ADVICE = 'holds characters that are not UTF-8 or UTF-16; save the file as UTF-8';

/** A whole small input file, in whatever encoding it was saved. */
export async function readInputText(
  point: Pick<Point, 'read'>,
  file: FileReference,
  maxBytes = DEFAULT_BYTES,
): Promise<string> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of point.read(file)) {
    if ((bytes += chunk.length) > maxBytes)
      throw new InputError(`${file.file} is larger than the limit of ${maxBytes} bytes`);
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks), file.file);
}

/** Text as editors save it: UTF-8 or UTF-16 in either byte order, with any line ending and no-break spaces. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const text = decode(bytes);
  if (text.includes('\0')) throw new InputError(`${name}: this is not a text file; save it as UTF-8`);
  return text.replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ');
}

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0))
    return new TextDecoder('utf-16be').decode(bytes);
  return new TextDecoder('utf-8').decode(bytes);
}
