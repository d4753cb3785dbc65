/** Counts what a stream of requests costs in rows opened, columns read and check bits fetched. */
import { Cache, NONE } from '../../parts/cache/cache.js';
import { Op, type AccessBatch } from '../../parts/traces/batch.js';
import type { EccLayout } from './design.js';
import type { AddressMap, Place } from './maps/system.js';
import { ROW_COLUMNS } from './row-layout.js';
import type { Params } from './schema.js';

const noCounts = (): Counts => ({
  ...{ reads: 0, writes: 0, activations: 0, protectedAccesses: 0 },
  ...{ checkLookups: 0, checkReads: 0, checkWrites: 0, folded: 0 },
});

type Counts = Record<
  'reads' | 'writes' | 'activations' | 'protectedAccesses' | 'checkLookups' | 'checkReads' | 'checkWrites' | 'folded',
  number
>;

export class Controller {
  counts = noCounts();
  private readonly openRows: Int32Array;
  private readonly eccCache: Cache | undefined;
  private readonly place: Place = { bank: 0, row: 0, slot: 0, region: 0 };

  constructor(
    private readonly design: EccLayout,
    private readonly map: AddressMap,
    private readonly params: Params,
  ) {
    this.openRows = new Int32Array(map.banks).fill(NONE);
    this.eccCache = design.eccCacheEntries > 0 ? new Cache(1, design.eccCacheEntries) : undefined;
  }

  play({ count, line, op, warmup }: AccessBatch): void {
    const { counts, map, place, openRows } = this;
    const keepsOpen = this.params.pagePolicy === 'open';
    for (let at = 0; at < count; at++) {
      const write = op[at] === Op.Write;
      if (line[at] >= map.blocks) counts.folded++;
      map.locate(line[at] % map.blocks, place);
      if (write) counts.writes++;
      else counts.reads++;
      if (openRows[place.bank] !== place.row) counts.activations++;
      if (keepsOpen) openRows[place.bank] = place.row;
      const region = this.design.regions[place.region];
      if (region.code) counts.protectedAccesses++;
      if (region.embedded) this.accessChecks(write);
    }
    if (warmup) this.counts = noCounts();
  }

  metrics(): Record<string, number | null> {
    const { reads, writes, activations, protectedAccesses, checkLookups, checkReads, checkWrites } = this.counts;
    const { rankWidth, devices } = this.design;
    const { costs } = this.params;
    const [bursts, siblings] = [64 / rankWidth, rankWidth / 8];
    const per = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);
    return {
      activations,
      rowHitRate: per(reads + writes - activations, reads + writes),
      protectedAccessShare: per(protectedAccesses, reads + writes),
      columnAccesses: (reads + writes) * bursts + checkReads + checkWrites,
      eccCacheHitRate: per(checkLookups - checkReads, checkLookups),
      extraReadTraffic: per((checkReads * (siblings - 1)) / 9, reads),
      bytesPerRead: per((reads * bursts + checkReads) * 8 * devices, reads),
      energyNanojoules: costs
        ? devices *
          (activations * costs.activationNanojoules +
            (reads * bursts + checkReads) * costs.readNanojoules +
            (writes * bursts + checkWrites / 2) * costs.writeNanojoules)
        : null,
    };
  }

  /** A write goes straight through with a byte mask, so it never reads and never takes an entry. */
  private accessChecks(write: boolean): void {
    const { eccCache, counts } = this;
    const { bank, row, slot } = this.place;
    const entry = (bank * this.params.rows + row) * ROW_COLUMNS + slot;
    const frame = eccCache ? eccCache.find(0, entry) : NONE;
    if (frame !== NONE) eccCache?.touch(frame);
    if (write) counts.checkWrites++;
    else counts.checkLookups++;
    if (write || frame !== NONE) return;
    counts.checkReads++;
    if (!eccCache) return;
    const siblings = this.design.rankWidth / 8;
    const first = entry - (slot % siblings);
    for (let sibling = 0; sibling < siblings; sibling++) eccCache.access(first + sibling, false, 0);
    eccCache.access(entry, false, 0);
  }
}
