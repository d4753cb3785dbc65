import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { range } from '../../../shared/numerics/arrays.js';
import { AccessDecoder } from '../../parts/access/access-decoder.js';
import { fitLayers, storageOverheadOf, type Layer } from '../../parts/access/layer.js';
import { Line, type LineShape } from '../../parts/access/line.js';
import { layersOf } from '../../parts/access/stack.js';
import { buildCode, type Code } from '../../parts/codes/code.js';
import { organisationOf, shapeOf } from './layouts.js';
import type { Params, Scheme } from './schema.js';

/** The word of a scheme with no code and no layout. */
const BARE_WORD_BITS = 64;
const KEYS_OF_A_LINE = ['onDieEcc', 'symbol', 'preset', 'layers', 'interleave', 'accept', 'retry'] as const;

/** One scheme's codes, laid over its line. */
export class Target {
  readonly line: Line;
  readonly isWholeLine: boolean;
  readonly layers: readonly Layer<Code>[];
  readonly onDie: Layer<Code> | undefined;
  /** The first layer over the line, and its code. */
  readonly outer: Layer<Code> | undefined;
  readonly code: Code | undefined;
  /** The chips that patterns fall on. The erased ones come after them. */
  readonly soundChips: number;
  readonly erasedChips: number;
  /** The outer layer's words; with no code, each beat is a word of bits. */
  readonly symbol: string;
  readonly codewords: number;
  readonly length: number;
  readonly symbolBits: number;
  readonly symbolsPerChip: number;

  constructor(scheme: Scheme, { layout, erasures }: Params, path: CampaignPath) {
    this.isWholeLine = layout !== undefined;
    const line = (this.line = new Line(layout ? shapeOf(layout) : ownWord(scheme, path)));
    this.erasedChips = erasures;
    this.soundChips = line.chips - erasures;
    if (this.soundChips < 1)
      throw new InputError(`must be below the ${line.chips} ${layout ? 'chips' : 'symbols'}`, ['params', 'erasures']);
    this.layers = fitLayers(layersOf(scheme, line, organisationOf(layout), path), line);
    this.onDie = this.layers.find(({ scope }) => scope === 'device');
    const outer = (this.outer = this.layers.find(({ scope }) => scope === 'access'));
    const code = (this.code = outer?.code);
    if (erasures > 0 && !code?.fillsErasures)
      throw new InputError('erasures need a code that can fill them; remove this scheme', [...path, 'code']);
    this.symbol = outer?.map.symbol ?? 'bit';
    this.codewords = outer?.map.words ?? line.beats;
    this.length = code?.length ?? line.chips * line.width;
    this.symbolBits = code?.symbolBits ?? 1;
    this.symbolsPerChip = outer?.symbolsPerChip ?? line.width;
  }

  createDecoder(): AccessDecoder {
    const decoder = new AccessDecoder(this.line, this.layers);
    decoder.erased = range(this.line.chips).slice(this.soundChips);
    return decoder;
  }

  get storageOverhead(): number {
    return storageOverheadOf(this.layers);
  }

  /** The cells of a chip's on-die words that are not on the bus. */
  get dieHiddenBits(): number {
    return this.onDie ? this.onDie.map.cellOfBit.length / this.line.chips - this.line.chipBits : 0;
  }

  /** Whether each word of one outer code decides for itself, behind at most a silent on-die code. */
  get hasPlainWords(): boolean {
    const { layers, onDie, outer } = this;
    const isPlain = !outer || (outer.onFail === 'flag' && !outer.settings.accept && !outer.settings.retry);
    return isPlain && (!onDie || onDie.onFail === 'pass') && layers.length <= (onDie ? 2 : 1);
  }

  /** Lower bounds on the bad symbols that are always corrected and never accepted, beside the erased ones; or -1. */
  get guarantees(): { corrects: number; detects: number } {
    const { corrects = 0, detects = 0 } = this.code ?? {};
    const erased = this.erasedChips * this.symbolsPerChip;
    const spare = corrects + detects - erased;
    // A binary decoder fills erasures within its own radius, which may be less than the distance allows.
    const usable = this.symbolBits > 1 ? spare : Math.min(spare, 2 * corrects + 1 - erased);
    return {
      corrects: Math.max(-1, Math.min(corrects, usable >> 1)),
      detects: Math.max(-1, spare - Math.min(corrects, spare >> 1)),
    };
  }

  /** A lower bound on the flipped cells that can spoil more than `symbols` symbols of a codeword, or else fail. */
  flipsToExceed(symbols: number): number {
    // A die passes errors on only when it has more than it corrects, and then adds at most as many as it corrects.
    const hides = this.onDie?.code.corrects ?? 0;
    const isAlwaysCorrected = this.layers[0]?.code.corrects > 0 && this.guarantees.corrects >= 0;
    if (!this.hasPlainWords || (this.onDie && (this.onDie.code.symbolBits > 1 || this.onDie.code.isAdded)))
      return this.erasedChips > 0 ? 0 : 1 + Number(isAlwaysCorrected);
    const chips = Math.ceil((symbols + 1) / this.symbolsPerChip);
    return Math.max(chips * (hides + 1), Math.ceil(((symbols + 1) * (hides + 1)) / (2 * hides + 1)));
  }
}

/** A lone codeword is a line of one beat, with a chip for each symbol. */
function ownWord(scheme: Scheme, path: CampaignPath): LineShape {
  const key = KEYS_OF_A_LINE.find((each) => scheme[each] && scheme[each] !== 'none');
  if (key) throw new InputError('needs chips; set params.layout', [...path, key]);
  const code = buildCode(scheme.code ?? 'none', [...path, 'code']);
  return { chips: code?.length ?? BARE_WORD_BITS, width: code?.symbolBits ?? 1, beats: 1, hiddenBits: 0 };
}
