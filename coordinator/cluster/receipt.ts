import { createHash } from 'node:crypto';
import type { Outcome } from '../../shared/task.js';
import type { Trials } from '../../shared/wire/generated/messages.js';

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
  readonly digest: string;
  readonly seconds: number;
}

/** Equal for two runs of one task exactly when they agree in every bit. */
export function digestOf(outcome: Outcome): string {
  const hash = createHash('sha256');
  if (outcome.kind === 'trials') {
    for (const layer of outcome.tally.layers) hash.update(layer);
    hash.update(outcome.tally.failures.join(';'));
  } else hash.update(JSON.stringify(outcome.kind === 'plan' ? outcome.plan : outcome.canary));
  return hash.digest('base64').slice(0, 16);
}
