import type { Member } from './member.js';
import type { OpenShard } from './open-shard.js';
import type { Digest, Receipt } from './receipt.js';

/** A committed shard that is to be repeated. */
export class Audit {
  /** The outcomes so far: the committed one, then its repeats. */
  readonly receipts: Receipt[];
  /** The repeats under way. */
  readonly shards: OpenShard[] = [];
  /** When to ask another worker. */
  dueAt = 0;
  /** Since when its campaign has been waiting for it. */
  awaitedSince: number | undefined;
  /** The coordinator's own digest; null if it could not compute one. */
  own: Digest | null | undefined;
  withCoordinator = false;

  constructor(readonly receipt: Receipt) {
    this.receipts = [receipt];
  }

  get isDisputed(): boolean {
    const { digest } = this.receipt;
    return this.receipts.some((other) => other.digest !== digest) || (this.own ?? digest) !== digest;
  }

  /**
   * Workers that share a fault agree with each other, so no number of them overrules the coordinator. Only where it has
   * no digest do two that agree decide, or one that `isVouchedFor` by a shard whose outcome was known.
   */
  rightDigest(isVouchedFor: boolean): Digest | undefined {
    const digests = this.receipts.map(({ digest }) => digest);
    if (typeof this.own === 'number') return digests.find((digest) => digest === this.own);
    return isVouchedFor ? digests[0] : digests.find((digest, index) => digests.indexOf(digest) < index);
  }

  /** To settle a dispute, even a worker that has had trouble will do. */
  suits(member: Member): boolean {
    return (
      (member.dependable || (this.isDisputed && member.takesOffers && member.usableThreads > 0)) &&
      !this.receipts.some(({ worker }) => worker.id === member.identity.id) &&
      !this.shards.some(({ holders }) => holders.has(member))
    );
  }
}
