import type { Block } from '../../../shared/model.js';
import { seededRandom } from '../../../shared/random/keys.js';
import type { Random } from '../../../shared/random/random.js';
import type { CacheDesign } from './design.js';
import type { Faults } from './fault-filter.js';
import { FaultStream } from './fault-stream.js';
import { Hits } from './hits.js';
import type { Params } from './schema.js';

/** Slices grow from the first size to the second, in hits on data cells. */
const SLICE_HITS = [8, 8192];
const GROWTH = 1.5;

/** The cells of one die as the voltage falls, batch by batch. Data, tags and each shape of code have their own stream. */
export class Die {
  /** Where the current batch ends. */
  hazard = 0;
  private readonly streams = new Map<string, FaultStream>();
  private readonly scratch = seededRandom('hazards');
  private sources: { stream: FaultStream; random: Random }[] = [];
  private sliceEnd = 0;
  private sliceHits = 0;

  constructor(private readonly params: Params) {}

  /** Ask for every scheme's before the first block. */
  faultsOf({ segment: { dataBits, checkBits } }: CacheDesign): Faults {
    const { entryBits, tagBits } = this.params;
    const checkCells = ((entryBits / dataBits) * checkBits) | 0;
    return {
      data: this.stream('data', entryBits),
      checks: checkBits > 0 ? this.stream(`${checkBits} checks for ${dataBits} bits`, checkCells) : undefined,
      tags: tagBits > 0 ? this.stream('tags', 1, tagBits) : undefined,
    };
  }

  startBlock(block: Block): void {
    this.sources = [...this.streams].map(([purpose, stream]) => ({ stream, random: block.random(purpose) }));
  }

  start(trial: number): void {
    for (const { stream, random } of this.sources) stream.startDie(random.rekey(trial));
    this.hazard = this.sliceEnd = 0;
    this.sliceHits = SLICE_HITS[0];
  }

  /**
   * The batch ends at `latest` or before. An entry's hits are noticed once it has `fewestHits` of one kind.
   * Once `listsFaults` is false, it must stay so for the rest of the die.
   */
  nextBatch(latest: number, fewestHits: number, listsFaults: boolean): void {
    if (this.hazard === this.sliceEnd) {
      const { sets, ways, entryBits } = this.params;
      this.sliceEnd += this.sliceHits / (sets * ways * entryBits);
      this.sliceHits = Math.min(SLICE_HITS[1], GROWTH * this.sliceHits);
      for (const { stream, random } of this.sources) stream.hits.drawSlice(random, this.hazard, this.sliceEnd);
    }
    this.hazard = Math.min(latest, this.sliceEnd);
    for (const { stream } of this.sources) {
      stream.hits.takeUntil(this.hazard, listsFaults ? 1 : fewestHits);
      if (listsFaults) stream.listBatch();
    }
  }

  private stream(purpose: string, cellsPerEntry: number, weight = 1): FaultStream {
    const { sets, ways } = this.params;
    const stream =
      this.streams.get(purpose) ?? new FaultStream(new Hits(sets * ways, cellsPerEntry, weight, this.scratch));
    this.streams.set(purpose, stream);
    return stream;
  }
}
