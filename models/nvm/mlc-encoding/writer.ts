import { lowestBit } from '../../../shared/numerics/bits.js';
import { bestMapping, countSymbols, DATA_CELLS, MAPPINGS, mapSymbols, TAG_CELLS, WORDS } from './encoding.js';
import type { Params, Scheme } from './schema.js';

/** A stored line is its two planes, then the position of its mapping. All zeros is a line of zeros. */
export const STORED_WORDS = 2 * WORDS + 1;
export const LINE_CELLS = DATA_CELLS + TAG_CELLS;
const MAPPING = 2 * WORDS;

export const RATES = ['writePicojoules', 'codecPicojoules', 'programmedCells', 'dataCells', 'lowEnergyCells'] as const;
export type Rates = Record<(typeof RATES)[number], number>;

/** Writes lines as one scheme does, and counts the cells that it programs. */
export class Writer {
  writes = 0;
  /** By the symbol that they are programmed to. */
  private readonly dataPrograms = new Float64Array(4);
  private readonly tagPrograms = new Float64Array(4);
  private readonly priced = new Float64Array(4);
  private readonly mapped = new Int32Array(2 * WORDS);

  constructor(
    private readonly params: Params,
    private readonly scheme: Scheme,
  ) {}

  /** `wear` gains one for each programmed cell, tags last. */
  write(stored: Int32Array, data: Int32Array, counted: boolean, wear?: Uint32Array): void {
    const mapping = this.choose(stored, data);
    mapSymbols(data, MAPPINGS[mapping].to, this.mapped);
    if (counted) {
      this.writes++;
      this.count(stored, mapping, this.dataPrograms, this.tagPrograms, wear);
    }
    stored.set(this.mapped);
    stored[MAPPING] = mapping;
  }

  /** Per counted write. */
  rates(readsPerWrite: number): Rates {
    const { params, scheme, dataPrograms, tagPrograms, writes } = this;
    const total = (counts: Float64Array): number => counts[0] + counts[1] + counts[2] + counts[3];
    const programming = (this.energyOf(dataPrograms) + this.energyOf(tagPrograms)) / writes;
    return {
      writePicojoules: programming + (scheme.dataComparison ? params.readPicojoules : 0),
      codecPicojoules: scheme.encode ? params.encoderPicojoules + readsPerWrite * params.decoderPicojoules : 0,
      programmedCells: (total(dataPrograms) + total(tagPrograms)) / writes,
      dataCells: total(dataPrograms) / writes,
      lowEnergyCells: (dataPrograms[0] + dataPrograms[3]) / writes,
    };
  }

  private choose(stored: Int32Array, data: Int32Array): number {
    if (!this.scheme.encode) return 0;
    const best = bestMapping(data);
    const kept = stored[MAPPING];
    if (!this.scheme.dataComparison || best === kept) return best;
    return this.price(stored, data, best) < this.price(stored, data, kept) ? best : kept;
  }

  private price(stored: Int32Array, data: Int32Array, mapping: number): number {
    mapSymbols(data, MAPPINGS[mapping].to, this.mapped);
    this.count(stored, mapping, this.priced.fill(0), this.priced);
    return this.energyOf(this.priced);
  }

  /** Adds up what it takes to put `mapped` in place of `stored`. */
  private count(stored: Int32Array, mapping: number, data: Float64Array, tags: Float64Array, wear?: Uint32Array): void {
    const { mapped } = this;
    const { encode, dataComparison } = this.scheme;
    for (let word = 0; word < WORDS; word++) {
      const high = mapped[word];
      const low = mapped[WORDS + word];
      const programmed = dataComparison ? (high ^ stored[word]) | (low ^ stored[WORDS + word]) : -1;
      countSymbols(high, low, programmed, data);
      if (!wear) continue;
      for (let rest = programmed; rest !== 0; rest &= rest - 1) wear[32 * word + lowestBit(rest)]++;
    }
    for (let cell = 0; encode && cell < TAG_CELLS; cell++) {
      const symbol = MAPPINGS[mapping].tag[cell];
      if (dataComparison && symbol === MAPPINGS[stored[MAPPING]].tag[cell]) continue;
      tags[symbol]++;
      if (wear) wear[DATA_CELLS + cell]++;
    }
  }

  private energyOf(counts: Float64Array): number {
    const each = this.params.programPicojoules;
    return counts[0] * each[0] + counts[1] * each[1] + counts[2] * each[2] + counts[3] * each[3];
  }
}
