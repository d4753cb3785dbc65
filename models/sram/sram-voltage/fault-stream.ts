import type { Random } from '../../../shared/random/random.js';
import { Batch } from './batch.js';
import { Bins } from './bins.js';
import type { Hits } from './hits.js';

/**
 * The faults among a die's hits, each with its cell and its hazard, for the schemes that follow every one. A bitmap of all
 * cells would miss the processor's caches at every hit, so a bit stands for 16 cells, and only a hit on a set bit is
 * compared with its entry's earlier ones.
 */
export class FaultStream {
  readonly batch = new Batch();
  private readonly marks: Uint8Array;
  private readonly bins: Bins<Uint8Array>;

  constructor(readonly hits: Hits) {
    this.marks = new Uint8Array(Math.ceil((hits.entries * hits.cellsPerEntry) / 128));
    this.bins = new Bins(this.marks, 7);
  }

  startDie(random: Random): void {
    this.hits.startDie(random);
    this.bins.clear();
  }

  /** Every hit must have been noticed. Once a batch of a die has been left out, no later one can be had. */
  listBatch(): void {
    const { batch, hits, marks } = this;
    const { start, noticed, noticedEntries, noticedRanks, cellsPerEntry } = hits;
    const hitHazards = hits.hazards();
    batch.reserve(noticed);
    const { hazards, cells } = batch;
    let kept = 0;
    for (let hit = 0; hit < noticed; hit++) {
      const entry = noticedEntries[hit];
      const key = hits.keyOf(entry);
      const place = hits.cellOf(key, noticedRanks[hit]);
      const cell = (Math.imul(entry, cellsPerEntry) + place) | 0;
      const before = marks[cell >> 7];
      const mark = 1 << ((cell >> 4) & 7);
      if ((before & mark) !== 0 && this.wasHit(key, place, noticedRanks[hit])) continue;
      marks[cell >> 7] = before | mark;
      hazards[kept] = hitHazards[start + hit];
      cells[kept++] = cell;
    }
    batch.count = kept;
    this.bins.open(batch);
  }

  private wasHit(key: number, place: number, earlierHits: number): boolean {
    for (let rank = 0; rank < earlierHits; rank++) if (this.hits.cellOf(key, rank) === place) return true;
    return false;
  }
}
