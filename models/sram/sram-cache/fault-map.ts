import type { Random } from '../../../shared/random/random.js';
import type { CacheGeometry } from '../../parts/cache/geometry.js';
import type { Scheme } from './schema.js';

export const Entry = { Off: 0, TagOnly: 1, Data: 2 } as const;

const WORD_BITS = 32;
const HALF_WORDS = 8;
/** Word disabling gives up a pair of ways when a half line has more bad words than this. */
const SPARE_WORDS = 4;

/** One die. Its entries fail at hazards -ln(1 - cell failure probability), so every cell type sees the same die. */
export class FaultMap {
  private readonly firstFault: Float64Array;
  private readonly tooManyWords: Float64Array;

  constructor(
    private readonly geometry: CacheGeometry,
    random: Random,
  ) {
    const frames = geometry.sets * geometry.ways;
    this.firstFault = new Float64Array(frames).fill(Infinity);
    this.tooManyWords = new Float64Array(frames).fill(Infinity);
    for (let half = 0; half < 2 * frames; half++) {
      const frame = half >> 1;
      let hazard = random.exponential() / (HALF_WORDS * WORD_BITS);
      this.firstFault[frame] = Math.min(this.firstFault[frame], hazard);
      for (let bad = 1; bad <= SPARE_WORDS; bad++) hazard += random.exponential() / ((HALF_WORDS - bad) * WORD_BITS);
      this.tooManyWords[frame] = Math.min(this.tooManyWords[frame], hazard);
    }
  }

  /** What each frame is under a scheme, as an `Entry`. */
  entries(kind: Scheme['kind'], cellFailure: number, forceOneWay: boolean): Uint8Array {
    const { firstFault, tooManyWords } = this;
    const { ways } = this.geometry;
    const hazard = kind === 'robust' ? 0 : -Math.log1p(-cellFailure);
    const entries = new Uint8Array(firstFault.length).fill(kind === 'operational-tags' ? Entry.TagOnly : Entry.Off);
    for (let first = 0; first < entries.length; first += ways) {
      let usable = 0;
      for (let frame = first; frame < first + ways; frame += kind === 'word-disable' ? 2 : 1) {
        const limit =
          kind === 'word-disable' ? Math.min(tooManyWords[frame], tooManyWords[frame + 1]) : firstFault[frame];
        if (limit <= hazard) continue;
        entries[frame] = Entry.Data;
        usable++;
      }
      if (usable === 0 && forceOneWay) entries[first] = Entry.Data;
    }
    return entries;
  }
}
