import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { LIMITS } from '../../shared/campaign/limits.js';
import { decodeText } from '../../shared/campaign/text.js';
import { InputError } from '../../shared/errors.js';
import { unreadable } from './local-files.js';

/** A small text file, in whatever encoding it was saved. */
export async function readText(file: string): Promise<string> {
  const bytes = await buffer(createReadStream(file, { end: LIMITS.campaignBytes })).catch((error: unknown) => {
    throw unreadable(file, error);
  });
  if (bytes.length > LIMITS.campaignBytes)
    throw new InputError(`${file} is larger than the limit of ${LIMITS.campaignBytes} bytes`);
  return decodeText(bytes, file);
}
