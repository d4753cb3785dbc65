const ENTRIES = 256;
/** What an eviction subtracts from the counters for 20, 50 and 70% reuse; a reuse adds REWARD to each. */
const PENALTIES = [2, 5, 7];
const REWARD = 10;
const LEVELS = PENALTIES.length;
const [LEAST, MOST] = [-512, 511];

/** The score of a line in an observer set, which is never bypassed. */
export const OBSERVED = LEVELS + 1;

export function entryOf(pc: number): number {
  return (pc >>> 2) % ENTRIES;
}

/** Predicts, from the instruction that fetched a line, whether it will be read from the last level after eviction. */
export class Liveness {
  private readonly counters = new Int16Array(ENTRIES * LEVELS);
  /** Evicted observer lines, with the entry that each was charged to. */
  private readonly evicted = new Map<number, number>();
  private pruneAt = 4096;

  constructor(private readonly isHeldBelow: (line: number) => boolean) {}

  /** From 0, predicted dead, to 3. */
  score(entry: number): number {
    let level = LEVELS;
    while (level > 0 && this.counters[entry * LEVELS + level - 1] <= 0) level--;
    return level;
  }

  observeEviction(line: number, entry: number): void {
    if (this.evicted.size >= this.pruneAt) this.prune();
    this.evicted.set(line, entry);
    for (let level = 0; level < LEVELS; level++) this.add(entry * LEVELS + level, -PENALTIES[level]);
  }

  observeMiss(line: number, hitBelow: boolean): void {
    const entry = this.evicted.get(line);
    if (entry === undefined) return;
    this.evicted.delete(line);
    if (hitBelow) for (let level = 0; level < LEVELS; level++) this.add(entry * LEVELS + level, REWARD);
  }

  private add(counter: number, step: number): void {
    this.counters[counter] = Math.min(MOST, Math.max(LEAST, this.counters[counter] + step));
  }

  /** A line that has left the last level can earn no reward, and a long trace has no end of them. */
  private prune(): void {
    for (const line of this.evicted.keys()) if (!this.isHeldBelow(line)) this.evicted.delete(line);
    this.pruneAt = Math.max(this.pruneAt, 2 * this.evicted.size);
  }
}
