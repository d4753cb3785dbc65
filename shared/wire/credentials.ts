import { readFileSync } from 'node:fs';
import { InputError, messageOf } from '../errors.js';

/** The header that carries a token. It is checked here, since gRPC's own complaint would quote the token. */
export function bearer(token: string): string {
  if (!/^[!-~]+$/.test(token)) throw new InputError('FAULTLINE_TOKEN may hold only printable ASCII, with no spaces');
  return `Bearer ${token}`;
}

/** A certificate, a key or a credentials file. */
export function readCredential(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new InputError(`cannot read ${file}: ${messageOf(error)}`);
  }
}
