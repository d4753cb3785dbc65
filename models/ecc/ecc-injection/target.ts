import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import { buildCode, type Code } from '../../parts/codes/code.js';
import { Line, shapeOf } from './line.js';
import type { Params, Scheme } from './schema.js';
import { mapWords, type WordMap } from './word-map.js';

/** The word of a scheme with no code and no layout. */
const BARE_WORD_BITS = 64;

/** One scheme's codes, laid over its line. */
export class Target {
  readonly code: Code | undefined;
  readonly dieCode: Code | undefined;
  readonly line: Line;
  readonly isWholeLine: boolean;
  readonly map: WordMap;
  readonly codewords: number;
  /** Of a codeword. */
  readonly length: number;
  readonly symbolBits: number;
  /** Per cell: (codeword x length + position) x symbolBits + bit, or -1 for a spare or hidden cell. */
  readonly bitOfCell = once(() => Int32Array.from(range(this.line.cells), (cell) => this.locate(cell)));

  constructor(scheme: Scheme, { layout, erasures }: Params, path: CampaignPath) {
    const code = (this.code = buildCode(scheme.code, [...path, 'code']));
    const { onDieEcc } = scheme;
    this.dieCode = buildCode(onDieEcc === true ? 'sec-136' : onDieEcc || 'none', [...path, 'onDieEcc']);
    this.isWholeLine = layout !== undefined;
    this.symbolBits = code?.symbolBits ?? 1;
    const ownWord = { chips: code?.length ?? BARE_WORD_BITS, width: this.symbolBits, beats: 1, hiddenBits: 0 };
    const line = (this.line = new Line(layout ? shapeOf(layout) : ownWord, erasures));
    if (!layout && (this.dieCode || scheme.symbol))
      throw new InputError('needs chips; set params.layout', [...path, this.dieCode ? 'onDieEcc' : 'symbol']);
    if (line.soundChips < 1)
      throw new InputError(`must be below the ${line.chips} ${layout ? 'chips' : 'symbols'}`, ['params', 'erasures']);
    if (erasures > 0 && !code)
      throw new InputError('erasures need a code that can fill them; remove this scheme', [...path, 'code']);
    this.map = mapWords(code, line, scheme.symbol, path);
    this.codewords = line.beats / this.map.beats;
    this.length = code?.length ?? line.chips * line.width;
    if (this.dieCode) checkDieCode(this.dieCode, line, [...path, 'onDieEcc']);
  }

  get storageOverhead(): number {
    const ratio = (code: Code | undefined): number => (code ? code.length / code.dataSymbols : 1);
    return ratio(this.code) * ratio(this.dieCode) - 1;
  }

  get erasedChips(): number {
    return this.line.chips - this.line.soundChips;
  }

  /** The on-die words that one chip's share of the line lies in. */
  get dieWords(): number {
    return this.dieCode ? Math.ceil(this.line.chipBits / this.dieCode.dataSymbols) : 0;
  }

  /** The cells of those words that are not on the bus. */
  get dieHiddenBits(): number {
    return this.dieCode ? this.dieWords * this.dieCode.length - this.line.chipBits : 0;
  }

  /** Lower bounds on the bad symbols that are always corrected and never accepted, beside the erased ones; or -1. */
  get guarantees(): { corrects: number; detects: number } {
    const { corrects = 0, detects = 0 } = this.code ?? {};
    const erased = this.erasedChips * this.map.symbolsPerChip;
    const spare = corrects + detects - erased;
    // A binary decoder fills erasures within its own radius, which may be less than the distance allows.
    const usable = this.symbolBits > 1 ? spare : Math.min(spare, 2 * corrects + 1 - erased);
    return {
      corrects: Math.max(-1, Math.min(corrects, usable >> 1)),
      detects: Math.max(-1, spare - Math.min(corrects, spare >> 1)),
    };
  }

  /** A lower bound on the flipped cells that can spoil more than `symbols` symbols of a codeword. */
  flipsToExceed(symbols: number): number {
    // A die passes errors on only when it has more than it corrects, and then adds at most as many as it corrects.
    const hides = this.dieCode?.corrects ?? 0;
    const chips = Math.ceil((symbols + 1) / this.map.symbolsPerChip);
    return Math.max(chips * (hides + 1), Math.ceil(((symbols + 1) * (hides + 1)) / (2 * hides + 1)));
  }

  private locate(cell: number): number {
    const { line, map } = this;
    if (cell >= line.busCells) return -1;
    const { chip, pin, beat } = line.placeOf(cell);
    const [bit, wordBits] = [map.bitAt(chip, pin, beat % map.beats), this.length * this.symbolBits];
    return chip < line.chips && bit < wordBits ? Math.floor(beat / map.beats) * wordBits + bit : -1;
  }
}

function checkDieCode({ symbolBits, dataSymbols }: Code, { chipBits }: Line, path: CampaignPath): void {
  if (symbolBits > 1) throw new InputError('must be a binary code, such as sec-136', path);
  if (chipBits > dataSymbols && chipBits % dataSymbols !== 0)
    throw new InputError(`a chip's ${chipBits} bits of the line are no multiple of its ${dataSymbols} data bits`, path);
}
