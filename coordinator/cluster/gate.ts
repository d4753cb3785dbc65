import { createHash, timingSafeEqual } from 'node:crypto';
import { InputError } from '../../shared/errors.js';
import { formatAddress, isLoopback, type Address } from '../../shared/wire/address.js';
import { bearer } from '../../shared/wire/credentials.js';

/** Who may talk to the coordinator. */
export class Gate {
  private readonly expected: Buffer | undefined;

  constructor(
    token: string | undefined,
    private readonly insecure: boolean,
  ) {
    this.expected = token ? digestOf(bearer(token)) : undefined;
  }

  /** Throws unless it is safe, or expressly wished, to listen there. */
  checkListener(address: Address): void {
    if (this.expected || this.insecure || isLoopback(address)) return;
    throw new InputError(
      `listening on ${formatAddress(address)} would let anyone on the network in; ` +
        'set FAULTLINE_TOKEN to a secret, here and for workers and clients, or pass --insecure',
    );
  }

  /** Hashes are compared, so the time taken tells nothing of the token, not even its length. */
  admits(authorization = ''): boolean {
    return !this.expected || timingSafeEqual(digestOf(authorization), this.expected);
  }
}

function digestOf(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
