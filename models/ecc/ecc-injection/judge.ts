import { range } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';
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
import { cellsOf, firstCellOf, NIBBLE, type Flips } from './patterns/flips.js';
import type { Target } from './target.js';

const MOST_TABLE_BITS = 22;
const PRECEDENCE = Uint8Array.from(BY_PRECEDENCE.keys(), (outcome) => BY_PRECEDENCE.indexOf(outcome as Outcome));

/** A flip's entry and a codeword's state are each four numbers. */
const FIELDS = 4;
const SYNDROME = 0;
/** At least the number of bad symbols. */
const WEIGHT = 1;
/** In an entry: its only symbol, or else -1. In a state: that of the last flip. Two in a row count once. */
const SYMBOL = 2;
/** In an entry: where the state of its codeword starts. */
const STATE = 3;

/** Decodes every codeword of a line that a pattern touches, for one scheme. Allocates nothing. */
export class Judge {
  /** Whether the decoder needs to refuse each syndrome only once. */
  readonly hasTable: boolean;
  private readonly onDie: OnDieStage | undefined;
  private readonly decoder: Decoder | undefined;
  /** Up to this many bad symbols are corrected, whichever they are. */
  private readonly surelyCorrected: number;
  private readonly erased: SparseWord;
  private readonly errors: SparseWord;
  /** What a line with no flipped cell gives. */
  private readonly baseline: Outcome;
  private readonly bitOfCell: Int32Array;
  private readonly entries: Int32Array;
  private readonly isRefused: Uint8Array;
  /** By codeword, after one that takes the flips which change nothing. All zero between trials, as are `values`. */
  private readonly states: Int32Array;
  private readonly values: Int32Array;

  constructor(private readonly target: Target) {
    const { code, dieCode, length } = target;
    this.onDie = dieCode && new OnDieStage(target, dieCode);
    this.decoder = code?.decoder();
    this.errors = new SparseWord(length);
    this.erased = erasedSymbols(target);
    const isErasing = this.erased.count > 0;
    this.surelyCorrected = isErasing ? 0 : (code?.corrects ?? 0);
    const isOverwhelmed = this.decoder?.decode(this.errors, this.erased) === DETECTED;
    this.baseline = isOverwhelmed ? DETECTED : isErasing ? CORRECTED : NO_ERROR;
    const tableBits = code ? code.codec().syndromeLength * code.codec().syndromeBits : 0;
    this.hasTable = tableBits <= MOST_TABLE_BITS;
    this.isRefused = new Uint8Array(this.hasTable ? pow(2, tableBits) : 0);
    this.bitOfCell = target.bitOfCell();
    this.entries = tabulate(target);
    this.states = new Int32Array((1 + target.codewords) * FIELDS);
    this.values = new Int32Array(length);
  }

  judge(flips: Flips): Outcome {
    const { onDie } = this;
    if (onDie === undefined) return this.judgeBus(flips);
    const outcome = this.judgeBus(onDie.filter(flips));
    return outcome === NO_ERROR && onDie.hadError ? CORRECTED : outcome;
  }

  private judgeBus(flips: Flips): Outcome {
    const { entries, states } = this;
    const { list, count } = flips;
    for (let index = 0; index < count; index++) {
      const entry = list[index] * FIELDS;
      const state = entries[entry + STATE];
      const symbol = entries[entry + SYMBOL];
      states[state + SYNDROME] ^= entries[entry + SYNDROME];
      if (symbol < 0 || symbol !== states[state + SYMBOL]) states[state + WEIGHT] += entries[entry + WEIGHT];
      states[state + SYMBOL] = symbol;
    }
    let worst = this.baseline;
    const isSparse = count * FIELDS < states.length - FIELDS;
    const steps = isSparse ? count : this.target.codewords;
    for (let step = 0; step < steps; step++) {
      const state = isSparse ? entries[list[step] * FIELDS + STATE] : (step + 1) * FIELDS;
      if (worst !== DETECTED && states[state + WEIGHT] !== 0) {
        const outcome = this.judgeWord(state, flips);
        if (PRECEDENCE[outcome] > PRECEDENCE[worst]) worst = outcome;
      }
      states[state + SYNDROME] = states[state + WEIGHT] = states[state + SYMBOL] = 0;
    }
    return worst;
  }

  private judgeWord(state: number, flips: Flips): Outcome {
    const syndrome = this.states[state + SYNDROME];
    if (this.states[state + WEIGHT] <= this.surelyCorrected && syndrome !== 0) return CORRECTED;
    if (this.hasTable && this.isRefused[syndrome] === 1) return DETECTED;
    const outcome = this.decode(this.gather(state, flips));
    if (this.hasTable && outcome === DETECTED) this.isRefused[syndrome] = 1;
    return outcome;
  }

  private gather(state: number, { list, count }: Flips): SparseWord {
    const { entries, bitOfCell, values, errors } = this;
    const { symbolBits, length } = this.target;
    const firstBit = (state / FIELDS - 1) * length * symbolBits;
    // A position's value carries this bit while it is listed, since XOR may bring the value itself back to 0.
    const listed = 1 << symbolBits;
    errors.clear();
    for (let index = 0; index < count; index++) {
      if (entries[list[index] * FIELDS + STATE] !== state) continue;
      for (let rest = list[index]; (rest & 15) !== 0; rest &= rest - 1) {
        const bit = bitOfCell[firstCellOf(rest)] - firstBit;
        if (bit < 0) continue;
        const position = (bit / symbolBits) | 0;
        if (values[position] === 0) errors.push(position);
        values[position] = (values[position] | listed) ^ (1 << (bit - position * symbolBits));
      }
    }
    const touched = errors.count;
    errors.clear();
    for (let index = 0; index < touched; index++) {
      const position = errors.positions[index];
      if (values[position] !== listed) errors.push(position, values[position] ^ listed);
      values[position] = 0;
    }
    return errors;
  }

  private decode(errors: SparseWord): Outcome {
    if (this.decoder === undefined) return errors.count === 0 ? NO_ERROR : UNDETECTED;
    const outcome = this.decoder.decode(errors, this.erased);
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

function tabulate(target: Target): Int32Array {
  const { code, length, symbolBits } = target;
  const bitOfCell = target.bitOfCell();
  const symbolOf = (bit: number): number => Math.floor(bit / symbolBits);
  const syndromes = bitOfCell.map((bit) =>
    code && bit >= 0 ? packedSyndrome(code, symbolOf(bit) % length, 1 << (bit % symbolBits)) : 0,
  );
  const flips = 16 * Math.ceil(bitOfCell.length / NIBBLE);
  const entries = new Int32Array(flips * FIELDS);
  for (let flip = 0; flip < flips; flip++) {
    const cells = cellsOf(flip).filter((cell) => bitOfCell[cell] >= 0);
    const symbols = [...new Set(cells.map((cell) => symbolOf(bitOfCell[cell])))];
    if (symbols.length === 0) continue;
    const entry = flip * FIELDS;
    entries[entry + SYNDROME] = cells.reduce((total, cell) => total ^ syndromes[cell], 0);
    entries[entry + WEIGHT] = symbols.length;
    // Numbered from 1, since an empty state holds 0.
    entries[entry + SYMBOL] = symbols.length === 1 && symbolBits > 1 ? symbols[0] + 1 : -1;
    entries[entry + STATE] = (1 + Math.floor(symbols[0] / length)) * FIELDS;
  }
  return entries;
}

/** Of a long syndrome, the last 32 bits. */
function packedSyndrome(code: Code, position: number, value: number): number {
  const codec = code.codec();
  const syndrome = new Int32Array(codec.syndromeLength);
  codec.addSymbol(syndrome, position, value);
  return syndrome.reduce((packed, entry) => (packed << codec.syndromeBits) | entry, 0);
}
