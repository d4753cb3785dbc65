/** The controller's hash table, which swaps each bad critical page with a good page elsewhere. */
import type { PageSet } from './page-set.js';

const NONE = -1;

export interface Lookups {
  /** Summed over all pages, and over a miss at each slot. */
  cycles: number;
  missCycles: number;
  worstCycles: number;
  misdirected: number;
}

export class RemapTable {
  /** The entries read by the last `translate`. */
  cycles = 0;
  /** Each bad critical page, followed by its partner. */
  readonly swapped: number[] = [];
  private readonly pages: Int32Array;
  private readonly partners: Int32Array;
  private readonly links: Int32Array;
  private readonly mask: number;

  /** With `isTagged`, look-ups see only what the published entry holds: no low address bits, and 0 for no link. */
  constructor(
    readonly entries: number,
    private readonly isTagged: boolean,
  ) {
    this.pages = new Int32Array(entries);
    this.partners = new Int32Array(entries);
    this.links = new Int32Array(entries);
    this.mask = entries - 1;
  }

  /** False on overflow, which leaves the table unusable. */
  build(bad: PageSet, criticalPages: number): boolean {
    const { pages, partners, links, mask, swapped } = this;
    pages.fill(NONE);
    links.fill(NONE);
    swapped.length = 0;
    const victims: number[] = [];
    for (let page = bad.next(0); page < criticalPages; page = bad.next(page + 1)) {
      if (2 * victims.push(page) > this.entries) return false;
    }
    for (const page of victims) if (pages[page & mask] === NONE) pages[page & mask] = page;
    const slots = victims.map((page) => (pages[page & mask] === page ? page & mask : this.displace(page)));
    let partner = bad.pages - 1;
    for (const slot of slots) {
      while (partner >= criticalPages && (pages[partner & mask] !== NONE || bad.has(partner))) partner--;
      if (partner < criticalPages) return false;
      pages[partner & mask] = partner;
      partners[partner & mask] = slot;
      partners[slot] = partner & mask;
      swapped.push(pages[slot], partner);
    }
    return true;
  }

  translate(page: number): number {
    const home = page & this.mask;
    this.cycles = 1;
    if (!this.startsChain(home)) return page;
    for (let slot = home; ; this.cycles++) {
      if (this.pageSeen(slot, home) === page) {
        this.cycles++;
        return this.pageSeen(this.partners[slot], this.partners[slot]);
      }
      if ((slot = this.linkFrom(slot)) === NONE) return page;
    }
  }

  /** Only a page that some entry matches, or should match, can differ from a miss; the rest are counted by slot. */
  survey(allPages: number): Lookups {
    const { entries, mask, swapped } = this;
    const totals = { cycles: 0, missCycles: 0, worstCycles: 0, misdirected: 0 };
    const intended = new Map<number, number>();
    const special = new Int32Array(entries);
    const examine = (page: number, destination: number): void => {
      if (page >= allPages || intended.has(page)) return;
      intended.set(page, destination);
      special[page & mask]++;
      if (this.translate(page) !== destination) totals.misdirected++;
      totals.cycles += this.cycles;
      totals.worstCycles = Math.max(totals.worstCycles, this.cycles);
    };
    swapped.forEach((page, index) => examine(page, swapped[index ^ 1]));
    for (let home = 0; home < entries; home++) {
      let chain = 0;
      for (let slot = this.startsChain(home) ? home : NONE; slot !== NONE; slot = this.linkFrom(slot), chain++) {
        if (this.isTagged) examine(this.pageSeen(slot, home), this.pageSeen(slot, home));
      }
      const miss = Math.max(1, chain);
      const ordinary = Math.ceil((allPages - home) / entries) - special[home];
      totals.missCycles += miss;
      totals.cycles += ordinary * miss;
      if (ordinary > 0) totals.worstCycles = Math.max(totals.worstCycles, miss);
    }
    return totals;
  }

  private displace(page: number): number {
    const { pages, links, mask } = this;
    let last = page & mask;
    while (links[last] !== NONE) last = links[last];
    // Every slot from the home to the chain's end was taken when that end was placed.
    let slot = last;
    while (pages[slot] !== NONE) slot = (slot + 1) & mask;
    pages[slot] = page;
    return (links[last] = slot);
  }

  private startsChain(slot: number): boolean {
    return this.pages[slot] !== NONE && (this.isTagged || (this.pages[slot] & this.mask) === slot);
  }

  private pageSeen(slot: number, lowBits: number): number {
    return this.isTagged ? (this.pages[slot] & ~this.mask) | lowBits : this.pages[slot];
  }

  private linkFrom(slot: number): number {
    return this.isTagged && this.links[slot] === 0 ? NONE : this.links[slot];
  }
}
