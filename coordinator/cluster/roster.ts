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
  /** Those that have ended a shard since the last hand-out. A worker tells of its next shard in the same message. */
  private readonly turning = new Set<Member>();
  private queueIsDown = false;

  add(member: Member): void {
    member.queueIsDown = this.queueIsDown;
    this.members.add(member);
    this.count(member, 1);
  }

  /** False when it had gone already. */
  remove(member: Member): boolean {
    this.count(member, -1);
    this.turning.delete(member);
    return this.members.delete(member);
  }

  hold(member: Member, shard: string): void {
    this.change(member, () => member.held.set(shard, performance.now()));
  }

  /** With no queue, all workers that take offers are in reach, and only they. */
  noteQueue(isDown: boolean): void {
    if (isDown === this.queueIsDown) return;
    this.queueIsDown = isDown;
    for (const member of this.members) this.change(member, () => (member.queueIsDown = isDown));
  }

  /** Whether `findFree` may find anyone. */
  get hasRoom(): boolean {
    return this.freeThreads > 0 || this.turning.size > 0;
  }

  /** For one that has been offered its next shard, or for all. */
  endTurn(member?: Member): void {
    if (member) this.turning.delete(member);
    else this.turning.clear();
  }

  release(member: Member, shard: string): void {
    this.change(member, () => member.held.delete(shard));
    member.revokedAt = undefined;
    this.turning.add(member);
  }

  /** Keeps the totals right across a change to a member. */
  change(member: Member, change: () => void): void {
    this.count(member, -1);
    change();
    this.count(member, 1);
  }

  /** Failing that, one that has only just taken a shard: in a busy cluster no thread is ever seen to be free. */
  findFree(suits: (member: Member) => boolean): Member | undefined {
    for (const member of this.free) if (suits(member)) return member;
    for (const member of this.turning)
      if (member.held.size === member.usableThreads && member.held.size > 0 && suits(member)) return member;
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
