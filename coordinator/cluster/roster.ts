import type { Member } from './member.js';

/** The workers, with running totals so that no shard costs a pass over all of them. */
export class Roster {
  readonly members = new Set<Member>();
  /** Of the workers that can take shards. */
  threads = 0;
  freeThreads = 0;
  /** When a worker was last lost. A coordinator that starts has lost them all. */
  lastLoss = performance.now();
  /** Those with a free thread; the one that has been left alone the longest is first. */
  private readonly free = new Set<Member>();

  add(member: Member): void {
    this.members.add(member);
    this.count(member, 1);
  }

  /** False when it had gone already. */
  remove(member: Member): boolean {
    this.count(member, -1);
    return this.members.delete(member);
  }

  hold(member: Member, shard: string): void {
    this.change(member, () => member.held.set(shard, performance.now()));
  }

  release(member: Member, shard: string): void {
    this.change(member, () => member.held.delete(shard));
    member.revokedAt = undefined;
  }

  /** Keeps the totals right across a change to a member. */
  change(member: Member, change: () => void): void {
    this.count(member, -1);
    change();
    this.count(member, 1);
  }

  findFree(suits: (member: Member) => boolean): Member | undefined {
    for (const member of this.free) if (suits(member)) return member;
    return undefined;
  }

  some(suits: (member: Member) => boolean): boolean {
    for (const member of this.members) if (suits(member)) return true;
    return false;
  }

  private count(member: Member, sign: 1 | -1): void {
    if (!this.members.has(member)) return;
    this.threads += sign * member.usableThreads;
    this.freeThreads += sign * member.freeThreads;
    if (sign > 0 && member.freeThreads > 0) this.free.add(member);
    else this.free.delete(member);
  }
}
