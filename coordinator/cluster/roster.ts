import type { CoordinatorMessage } from '../../shared/wire/generated/messages.js';
import type { ActiveCampaign } from './active-campaign.js';

/** A worker that has joined. */
export interface Member {
  readonly name: string;
  readonly threads: number;
  /** The ids of the shards that occupy its threads, needed or not. Change it through the roster. */
  readonly held: Set<string>;
  /** The campaigns whose canary it got right. */
  readonly proven: WeakSet<ActiveCampaign>;
  send(message: CoordinatorMessage): void;
}

/** The workers, with running totals so that no shard costs a pass over all of them. */
export class Roster {
  readonly members = new Set<Member>();
  threads = 0;
  freeThreads = 0;

  add(member: Member): void {
    this.members.add(member);
    this.threads += member.threads;
    this.freeThreads += freeThreadsOf(member);
  }

  /** False when it had gone already. */
  remove(member: Member): boolean {
    if (!this.members.delete(member)) return false;
    this.threads -= member.threads;
    this.freeThreads -= freeThreadsOf(member);
    return true;
  }

  hold(member: Member, shard: string): void {
    this.freeThreads -= freeThreadsOf(member);
    member.held.add(shard);
    this.freeThreads += freeThreadsOf(member);
  }

  release(member: Member, shard: string): void {
    this.freeThreads -= freeThreadsOf(member);
    member.held.delete(shard);
    this.freeThreads += freeThreadsOf(member);
  }
}

function freeThreadsOf({ threads, held }: Member): number {
  return Math.max(0, threads - held.size);
}
