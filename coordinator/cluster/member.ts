import type { CoordinatorMessage, Health, Hello, WorkerStatus } from '../../shared/wire/generated/messages.js';
import { shortText } from '../../shared/wire/convert.js';
import type { ActiveCampaign } from './active-campaign.js';
import type { WorkerIdentity } from './receipt.js';

/** Far longer than a worker takes to end a thread. */
const UNRESPONSIVE_MILLISECONDS = 10_000;

/** A worker that has joined. Whatever bears on its free threads is changed through the roster. */
export class Member {
  readonly threads: number;
  readonly takesOffers: boolean;
  /** The shards that occupy its threads, needed or not: when it got each, by id. */
  readonly held = new Map<string, number>();
  /** The campaigns whose canary it got right. */
  readonly proven = new WeakSet<ActiveCampaign>();
  /** The campaigns whose latest shard failed on it. */
  readonly failing = new WeakSet<ActiveCampaign>();
  /** Since its last success: the shards on which it failed or hung and another did not, and the latest reason. */
  strikes = 0;
  strikeReason = '';
  quarantines = 0;
  /** Set while it may not have shards. */
  barred: { readonly health: 'QUARANTINED' | 'SHUT_OUT'; readonly reason: string } | undefined;
  /** Why its numbers are in question, after an audit that nobody could decide. */
  dispute = '';
  queueTrouble = '';
  /** Set while the coordinator itself has no queue. */
  queueIsDown = false;
  /** When it was told to drop a shard, unless it has let go of one since. */
  revokedAt: number | undefined;

  constructor(
    readonly identity: WorkerIdentity,
    private readonly hello: Hello,
    readonly send: (message: Partial<CoordinatorMessage>) => void,
  ) {
    this.threads = hello.threads;
    this.takesOffers = hello.protocol >= 1;
  }

  get name(): string {
    return this.identity.name;
  }

  get usableThreads(): number {
    const isInReach = this.queueIsDown ? this.takesOffers : !this.queueTrouble;
    return isInReach && !this.barred ? this.threads : 0;
  }

  get freeThreads(): number {
    return Math.max(0, this.usableThreads - this.held.size);
  }

  /** Whether it may be asked to repeat another's shard. One in dispute may, or else its peers could go unaudited. */
  get dependable(): boolean {
    return this.takesOffers && !this.trouble();
  }

  get isHealthy(): boolean {
    return this.health()[0] === 'HEALTHY';
  }

  mayRun({ parcels }: ActiveCampaign): boolean {
    return parcels.length === 0 || (this.takesOffers && this.hello.build?.acceptsPlugins === true);
  }

  /** Tells it to drop a shard. */
  revoke(shard: string): void {
    this.revokedAt ??= performance.now();
    this.send({ revoke: shard });
  }

  status(): WorkerStatus {
    const { name, threads, held } = this;
    const [health, reason] = this.health();
    const { version = '', nodeVersion = '' } = this.hello.build ?? {};
    return {
      ...{ name, threads, shards: held.size, health, reason },
      ...{ version: shortText(version), nodeVersion: shortText(nodeVersion) },
      oldestShardSeconds: held.size > 0 ? (performance.now() - Math.min(...held.values())) / 1000 : undefined,
    };
  }

  private health(): [Health, reason: string] {
    return this.trouble() ?? [this.dispute ? 'SUSPECT' : 'HEALTHY', this.dispute];
  }

  private trouble(): [Health, reason: string] | undefined {
    if (this.barred) return [this.barred.health, this.barred.reason];
    if (this.queueTrouble && !this.queueIsDown) return ['NO_QUEUE', this.queueTrouble];
    if (this.strikes > 0) return ['SUSPECT', this.strikeReason];
    if (this.revokedAt !== undefined && performance.now() - this.revokedAt > UNRESPONSIVE_MILLISECONDS)
      return ['SUSPECT', 'it does not let go of a shard that is no longer needed'];
    return undefined;
  }
}
