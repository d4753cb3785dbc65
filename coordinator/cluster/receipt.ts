import { createHash } from 'node:crypto';
import type { TallyData } from '../../shared/stats/tally.js';
import type { Outcome } from '../../shared/task.js';
import type { Trials } from '../../shared/wire/generated/messages.js';

export type Digest = number;

/** One worker process. */
export interface WorkerIdentity {
  readonly id: string;
  readonly name: string;
}

/** What is kept of a shard's outcome so that a repeat can be compared with it. */
export interface Receipt {
  readonly worker: WorkerIdentity;
  /** The point's key. */
  readonly point: string;
  /** Null for a plan. */
  readonly trials: Trials | null;
  readonly digest: Digest;
  readonly seconds: number;
}

/** Raised when `digestOf` changes, so that no stored receipt is compared with one of another kind. */
export const DIGEST_VERSION = 2;

/** Equal for two runs of one task when they agree in every bit, and otherwise only by a chance of 2^-48 or less. */
export function digestOf(outcome: Outcome): Digest {
  if (outcome.kind === 'trials') return digestOfTally(outcome.tally);
  const text = JSON.stringify(outcome.kind === 'plan' ? outcome.plan : outcome.canary);
  return createHash('sha256').update(text).digest().readUIntBE(0, 6);
}

/** Two multiply-and-shift hashes: every shard needs one, and a call into OpenSSL costs more than counting it. */
function digestOfTally({ layers, failures }: TallyData): Digest {
  let [low, high] = [layers.length, failures.length];
  const mix = (word: number): void => {
    low = Math.imul(low ^ word, 0x85ebca6b);
    low ^= low >>> 15;
    high = Math.imul(high ^ word, 0xc2b2ae35) + low;
    high ^= high >>> 13;
  };
  for (const { buffer, byteOffset, length } of layers) {
    const words = new Int32Array(buffer, byteOffset, 2 * length);
    for (let index = 0; index < words.length; index++) mix(words[index]);
  }
  for (const trials of failures) {
    mix(trials.length);
    for (const trial of trials) for (const word of [trial, trial / 2 ** 32]) mix(word | 0);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}
