import { range } from '../../../shared/numerics/arrays.js';
import type { Code } from '../../parts/codes/code.js';
import {
  CORRECTED,
  DETECTED,
  MISCORRECTED,
  NO_ERROR,
  UNDETECTED,
  type Decoder,
  type Outcome,
} from '../../parts/codes/decoder.js';
import { SparseWord } from '../../parts/codes/sparse-word.js';
import { BY_PRECEDENCE } from './metrics.js';
import { OnDieStage } from './on-die.js';
import type { Flips } from './patterns/pattern.js';
import type { Target } from './target.js';

const MOST_TABLE_BITS = 22;
const PRECEDENCE = Uint8Array.from(BY_PRECEDENCE.keys(), (outcome) => BY_PRECEDENCE.indexOf(outcome as Outcome));

/** The fields of a cell's entry in `Judge.entries`. */
const WORD = 0;
const SYMBOL = 1;
const MASK = 2;
const SYNDROME = 3;
const ENTRY = 4;

/** Decodes every codeword of a line that a pattern touches, for one scheme. Allocates nothing. */
export class Judge {
  /** Whether the decoder runs only once for each syndrome. */
  readonly hasTable: boolean;
  private readonly onDie: OnDieStage | undefined;
  private readonly decoder: Decoder | undefined;
  private readonly length: number;
  /** Up to this many bad symbols are corrected, whichever they are. */
  private readonly surelyCorrected: number;
  private readonly erased: SparseWord;
  private readonly errors: SparseWord;
  /** What a line with no flipped cell gives. */
  private readonly baseline: Outcome;
  /** A cell in no codeword has the mask 0, so it changes nothing. */
  private readonly entries: Int32Array;
  /** By syndrome: what the decoder made of an error past `surelyCorrected`, or 0 while it has seen none. */
  private readonly known: Uint8Array;
  /** By symbol, and by codeword. All zero between trials. */
  private readonly values: Int32Array;
  private readonly weights: Int32Array;
  private readonly syndromes: Int32Array;

  constructor(target: Target) {
    const { code, dieCode, length, codewords } = target;
    this.onDie = dieCode && new OnDieStage(target, dieCode);
    this.decoder = code?.decoder();
    this.length = length;
    this.errors = new SparseWord(length);
    this.erased = erasedSymbols(target);
    const isErasing = this.erased.count > 0;
    this.surelyCorrected = isErasing ? 0 : (code?.corrects ?? 0);
    this.baseline = isErasing
      ? this.decoder?.decode(this.errors, this.erased) === DETECTED
        ? DETECTED
        : CORRECTED
      : NO_ERROR;
    const tableBits = code ? code.codec().syndromeLength * code.codec().syndromeBits : 0;
    this.hasTable = tableBits <= MOST_TABLE_BITS && !isErasing;
    this.known = new Uint8Array(this.hasTable ? 2 ** tableBits : 1);
    this.entries = tabulate(target, this.hasTable ? code : undefined);
    this.values = new Int32Array(codewords * length);
    this.weights = new Int32Array(codewords);
    this.syndromes = new Int32Array(codewords);
  }

  judge(flips: Flips): Outcome {
    const { onDie } = this;
    if (onDie === undefined) return this.judgeBus(flips);
    const outcome = this.judgeBus(onDie.filter(flips));
    return outcome === NO_ERROR && onDie.hadError ? CORRECTED : outcome;
  }

  private judgeBus(flips: Flips): Outcome {
    const { entries, values, weights, syndromes } = this;
    const { cells, count } = flips;
    for (let index = 0; index < count; index++) {
      const entry = cells[index] * ENTRY;
      const word = entries[entry + WORD];
      const before = values[entries[entry + SYMBOL]];
      const after = before ^ entries[entry + MASK];
      values[entries[entry + SYMBOL]] = after;
      // The sign bit of -x says whether x is non-zero, with no branch to mispredict.
      weights[word] += (-after >>> 31) - (-before >>> 31);
      syndromes[word] ^= entries[entry + SYNDROME];
    }
    let worst = this.baseline;
    for (let word = 0; word < weights.length; word++) {
      if (weights[word] === 0) continue;
      if (worst !== DETECTED) {
        const outcome = weights[word] <= this.surelyCorrected ? CORRECTED : this.lookUp(word, flips);
        if (PRECEDENCE[outcome] > PRECEDENCE[worst]) worst = outcome;
      }
      weights[word] = syndromes[word] = 0;
    }
    for (let index = 0; index < count; index++) values[entries[cells[index] * ENTRY + SYMBOL]] = 0;
    return worst;
  }

  private lookUp(word: number, flips: Flips): Outcome {
    if (!this.hasTable) return this.decode(word, flips);
    return (this.known[this.syndromes[word]] ||= this.decode(word, flips)) as Outcome;
  }

  private decode(word: number, { cells, count }: Flips): Outcome {
    const { entries, values, errors, decoder } = this;
    if (decoder === undefined) return UNDETECTED;
    errors.clear();
    for (let index = 0; index < count; index++) {
      const entry = cells[index] * ENTRY;
      const symbol = entries[entry + SYMBOL];
      if (entries[entry + WORD] !== word || values[symbol] === 0) continue;
      errors.push(symbol - word * this.length, values[symbol]);
      values[symbol] = 0;
    }
    const outcome = decoder.decode(errors, this.erased);
    // What erased symbols hold cannot change the word that is chosen, so they are not drawn; but they are rewritten.
    return outcome === UNDETECTED && this.erased.count > 0 ? MISCORRECTED : outcome;
  }
}

function erasedSymbols({ line, map, length, symbolBits }: Target): SparseWord {
  const positions = range(line.chips)
    .slice(line.soundChips)
    .flatMap((chip) => range(map.beats).flatMap((beat) => range(line.width).map((pin) => map.bitAt(chip, pin, beat))))
    .map((bit) => Math.floor(bit / symbolBits));
  const erased = new SparseWord(length);
  for (const position of new Set(positions)) if (position < length) erased.push(position);
  return erased;
}

function tabulate(target: Target, code: Code | undefined): Int32Array {
  const { length, symbolBits } = target;
  const entries = new Int32Array(target.line.cells * ENTRY);
  target.bitOfCell().forEach((bit, cell) => {
    if (bit < 0) return;
    const [symbol, mask] = [Math.floor(bit / symbolBits), 1 << (bit % symbolBits)];
    const syndrome = code ? packedSyndrome(code, symbol % length, mask) : 0;
    entries.set([Math.floor(symbol / length), symbol, mask, syndrome], cell * ENTRY);
  });
  return entries;
}

function packedSyndrome(code: Code, position: number, value: number): number {
  const codec = code.codec();
  const syndrome = new Int32Array(codec.syndromeLength);
  codec.addSymbol(syndrome, position, value);
  return syndrome.reduce((packed, entry) => (packed << codec.syndromeBits) | entry, 0);
}
