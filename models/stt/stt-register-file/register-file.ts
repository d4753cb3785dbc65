import type { Params, Scheme } from './schema.js';
import { MOST_NUMBERS, type Op } from './workload.js';

const warpOf = (key: number): number => Math.floor(key / MOST_NUMBERS);

/** Counts what reaches the array, and the reads that meet a write there. Nothing is delayed. */
export class RegisterFile {
  arrayReads = 0;
  arrayWrites = 0;
  blockedReads = 0;
  poolAccesses = 0;
  /** The array writes of each register that had any. */
  readonly wear = new Map<number, number>();
  /** Least recently used first. */
  private pool: number[] = [];
  /** Per bank, or per half of one. */
  private readonly busyUntil: Float64Array;
  private readonly writeCycles: number;

  constructor(
    { banks, writeCycles }: Params,
    private readonly scheme: Scheme,
  ) {
    this.busyUntil = new Float64Array(scheme.splitBanks ? 2 * banks : banks);
    this.writeCycles = scheme.kind === 'sram' ? 0 : writeCycles;
  }

  visit(cycle: number, warp: number, register: number, op: Op): void {
    const { pool } = this;
    if (op === 'D') {
      this.pool = [...pool.filter((key) => warpOf(key) === warp), ...pool.filter((key) => warpOf(key) !== warp)];
      return;
    }
    const key = warp * MOST_NUMBERS + register;
    const place = pool.indexOf(key);
    if (place >= 0) {
      for (let at = place + 1; at < pool.length; at++) pool[at - 1] = pool[at];
      pool[pool.length - 1] = key;
      this.poolAccesses++;
    } else if (op === 'R') {
      this.arrayReads++;
      if (cycle < this.busyUntil[this.portOf(key)]) this.blockedReads++;
    } else if (this.scheme.poolEntries === 0) this.writeArray(cycle, key);
    else {
      this.poolAccesses++;
      if (pool.push(key) <= this.scheme.poolEntries) return;
      this.poolAccesses++;
      this.writeArray(cycle, pool[0]);
      pool.shift();
    }
  }

  private writeArray(cycle: number, key: number): void {
    this.arrayWrites++;
    this.wear.set(key, (this.wear.get(key) ?? 0) + 1);
    this.busyUntil[this.portOf(key)] = cycle + this.writeCycles;
  }

  /** With split banks the sum goes round all first halves, then all second ones. */
  private portOf(key: number): number {
    return (warpOf(key) + (key % MOST_NUMBERS)) % this.busyUntil.length;
  }
}
