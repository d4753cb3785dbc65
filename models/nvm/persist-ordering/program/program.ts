export const Op = { Store: 0, Fence: 1, Acquire: 2, Release: 3, PersistentRelease: 4 } as const;
export type Op = (typeof Op)[keyof typeof Op];

/** As a program's text spells them, in the order of `Op`. */
export const OP_NAMES = ['ST', 'FENCE', 'ACQ', 'REL', 'PREL'];

export const MOST_OPERATIONS = 1e6;
export const NONE = -1;

/** Operations in one total order. A store is known everywhere by its position here. */
export class Program {
  length = 0;
  stores = 0;
  readonly time: Float64Array;
  readonly core: Uint8Array;
  readonly op: Uint8Array;
  readonly page: Float64Array;
  /** For an acquire, the position of the release that it pairs with, or NONE. */
  readonly release: Int32Array;
  /** Where each operation stands in a user's text; empty for a generated program. */
  readonly lines: number[] = [];
  private readonly latestRelease = new Map<number | string, number>();

  constructor(capacity: number) {
    this.time = new Float64Array(capacity);
    this.core = new Uint8Array(capacity);
    this.op = new Uint8Array(capacity);
    this.page = new Float64Array(capacity);
    this.release = new Int32Array(capacity);
  }

  /** `lock` and `page` are ignored where the operation has none. */
  add(time: number, core: number, op: Op, lock: number | string, page: number): void {
    const at = this.length++;
    this.time[at] = time;
    this.core[at] = core;
    this.op[at] = op;
    this.page[at] = page;
    this.release[at] = op === Op.Acquire ? (this.latestRelease.get(lock) ?? NONE) : NONE;
    if (releases(op)) this.latestRelease.set(lock, at);
    if (stores(op)) this.stores++;
  }
}

export function stores(op: number): boolean {
  return op === Op.Store || op === Op.PersistentRelease;
}

export function releases(op: number): boolean {
  return op === Op.Release || op === Op.PersistentRelease;
}
