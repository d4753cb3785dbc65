import { pow } from '../../../shared/numerics/power.js';
import {
  CORRECTED,
  DETECTED,
  MISCORRECTED,
  NO_ERROR,
  outcomeOfFix,
  UNDETECTED,
  worseOutcome,
  type Outcome,
  type PackedSyndromes,
  type WordDecoder,
} from '../codes/decoder.js';
import { SparseWord } from '../codes/sparse-word.js';
import { Flips, NetFlips } from './flips.js';
import type { Layer } from './layer.js';
import { WordErrors } from './word-errors.js';

const MOST_TABLE_BITS = 22;

/** Decodes the words of one layer that an access's flips touch. A word's decoding allocates nothing. */
export class LayerDecoder {
  /** Whether the decoder needs to refuse each syndrome only once. */
  readonly hasTable: boolean;
  /** The cells that the last `correct`, or `judge` with `keepsFix`, changed. */
  corrections = new Flips(0);
  /** After `correct` in a device: the chips whose words had a non-zero syndrome, and those that could not decode one. */
  readonly alarmed: number[] = [];
  readonly failed: number[] = [];
  private readonly decoder: WordDecoder;
  private readonly syndromes: PackedSyndromes | undefined;
  private readonly errors: WordErrors;
  private readonly corrects: number;
  /** Whether a word with errors on one chip can have more flips than `corrects`, and still be corrected. */
  private readonly correctsWideChip: boolean;
  private readonly isRefused: Uint8Array;
  private readonly erased: SparseWord;
  private readonly nothing = new SparseWord(0);
  /** By the number of erasures: whether they alone make the decoder give up. */
  private readonly overwhelms: (boolean | undefined)[] = [];
  private fix: SparseWord;
  private readonly correctedChips = new Set<number>();
  private readonly correctedPositions = new Set<number>();
  private firstSuccess = new Flips(0);
  private readonly net: NetFlips;

  constructor(readonly layer: Layer) {
    const { code, symbolsPerChip, line } = layer;
    this.decoder = code.decoder();
    this.fix = this.decoder.fix;
    const syndromes = this.decoder.packedSyndromes?.();
    this.syndromes = syndromes?.isWhole ? syndromes : undefined;
    this.errors = new WordErrors(layer, syndromes);
    this.corrects = code.corrects;
    this.correctsWideChip = symbolsPerChip > 1 && symbolsPerChip <= code.corrects;
    this.hasTable = syndromes !== undefined && syndromes.isWhole && syndromes.bits <= MOST_TABLE_BITS;
    this.isRefused = new Uint8Array(syndromes && this.hasTable ? pow(2, syndromes.bits) : 0);
    this.erased = new SparseWord(code.length);
    this.net = new NetFlips(line.cells);
  }

  /**
   * The outcome of the access under a layer that flags its failures, with its acceptance rule and retry.
   * `erased` and `suspects` list chips.
   */
  judge(flips: Flips, erased: readonly number[], suspects: readonly number[], keepsFix: boolean): Outcome {
    const { retry } = this.layer.settings;
    this.errors.load(flips);
    const outcome = this.attempt(erased, this.corrects, keepsFix);
    if (outcome !== DETECTED || retry === undefined) return outcome;
    if (retry.erase === 'search') return this.search(erased, retry.maxCorrect);
    return suspects.length > 0 ? this.attempt([...erased, ...suspects], retry.maxCorrect, keepsFix) : DETECTED;
  }

  /** Corrects each word that it can, and says whether all were. Words of the `misaddressed` chips are codewords. */
  correct(flips: Flips, erasedChips: readonly number[], misaddressed: readonly number[]): boolean {
    const { errors, layer, alarmed, failed } = this;
    const chipWords = layer.map.words / layer.line.chips;
    const inDevice = layer.scope === 'device';
    errors.load(flips);
    this.corrections.count = 0;
    if (alarmed.length > 0) alarmed.length = failed.length = 0;
    for (let index = 0; index < errors.count; index++) {
      const word = errors.touched[index];
      const chip = inDevice ? (word / chipWords) | 0 : 0;
      if (inDevice && erasedChips.length > 0 && erasedChips.includes(chip)) continue;
      const isBlind = inDevice && misaddressed.length > 0 && misaddressed.includes(chip);
      if (isBlind && !layer.settings.coversAddress) continue;
      const isDecoded =
        !isBlind && this.findFix(word, this.erasedIn(word, inDevice ? NONE : erasedChips), this.corrects);
      if (isDecoded && this.fix.count === 0) continue;
      if (!alarmed.includes(chip)) alarmed.push(chip);
      if (isDecoded) this.keepFix(word);
      else if (!failed.includes(chip)) failed.push(chip);
    }
    return failed.length === 0;
  }

  private attempt(erased: readonly number[], radius: number, keepsFix: boolean): Outcome {
    const { accept } = this.layer.settings;
    if (!keepsFix) {
      const outcome = erased.length === 0 ? this.screen() : this.decodeAll(erased, radius, false);
      if (accept === undefined || outcome === DETECTED || outcome === NO_ERROR) return outcome;
      if (outcome === CORRECTED && this.errors.isInOneChip()) return outcome;
    }
    const outcome = this.decodeAll(erased, radius, true);
    if (accept === undefined || this.correctedChips.size <= accept.devices) return outcome;
    return this.correctedPositions.size <= (accept.orSymbols ?? 0) ? outcome : DETECTED;
  }

  private search(erased: readonly number[], radius: number): Outcome {
    let agreed: Outcome = DETECTED;
    for (let chip = 0; chip < this.layer.line.chips; chip++) {
      const outcome = erased.includes(chip) ? DETECTED : this.attempt([...erased, chip], radius, true);
      if (outcome === DETECTED) continue;
      if (agreed !== DETECTED && !this.net.areEqual(this.firstSuccess, this.corrections)) return DETECTED;
      agreed = outcome;
      [this.firstSuccess, this.corrections] = [this.corrections, this.firstSuccess];
    }
    [this.firstSuccess, this.corrections] = [this.corrections, this.firstSuccess];
    return agreed;
  }

  /** The common case: no erasures, and no need to know the corrections. */
  private screen(): Outcome {
    const { errors, corrects } = this;
    let worst: Outcome = NO_ERROR;
    for (let index = 0; index < errors.count; index++) {
      const word = errors.touched[index];
      const isSure = errors.weight(word) <= corrects || (this.correctsWideChip && errors.isInOneChip());
      if (isSure && errors.low(word) !== 0) worst = worst === NO_ERROR ? CORRECTED : worst;
      else if (this.findFix(word, undefined, corrects))
        worst = worseOutcome(worst, outcomeOfFix(errors.of(word), this.fix));
      else return DETECTED;
    }
    return worst;
  }

  private decodeAll(erasedChips: readonly number[], radius: number, keepsFix: boolean): Outcome {
    const { errors, layer } = this;
    this.corrections.count = 0;
    if (layer.settings.accept !== undefined) {
      this.correctedChips.clear();
      this.correctedPositions.clear();
    }
    let worst: Outcome = erasedChips.length > 0 ? CORRECTED : NO_ERROR;
    for (let word = 0; word < layer.map.words; word++) {
      const erased = this.erasedIn(word, erasedChips);
      if (errors.weight(word) === 0) {
        if (erased && (this.overwhelms[erased.count] ??= this.decoder.decode(this.nothing, erased) === DETECTED))
          return DETECTED;
        continue;
      }
      if (!this.findFix(word, erased, radius)) return DETECTED;
      if (keepsFix) this.keepFix(word, erased);
      const outcome = outcomeOfFix(errors.of(word), this.fix);
      // What erased symbols hold cannot change the word that is chosen, so it need not be drawn; but it is rewritten.
      worst = worseOutcome(worst, outcome === UNDETECTED && erased ? MISCORRECTED : outcome);
    }
    return worst;
  }

  /** False when the decoder gives up; otherwise `fix` is what it changes. */
  private findFix(word: number, erased: SparseWord | undefined, radius: number): boolean {
    const { errors, syndromes, decoder } = this;
    if (syndromes === undefined) {
      const isDecoded = decoder.decode(errors.of(word), erased, radius) !== DETECTED;
      this.fix = decoder.fix;
      return isDecoded;
    }
    const low = errors.low(word);
    const usesTable = this.hasTable && erased === undefined && radius === this.corrects;
    if (usesTable && this.isRefused[low] === 1) return false;
    const isDecoded = syndromes.solve(low, errors.high(word), erased, radius);
    if (usesTable && !isDecoded) this.isRefused[low] = 1;
    return isDecoded;
  }

  private keepFix(word: number, erased?: SparseWord): void {
    const { fix, corrections, layer } = this;
    const { symbolBits } = layer.code;
    corrections.reserve(fix.count * symbolBits);
    for (let index = 0; index < fix.count; index++) {
      const position = fix.positions[index];
      const isJudged = layer.settings.accept !== undefined && !(erased && erased.indexOf(position) >= 0);
      if (isJudged) this.correctedPositions.add(position);
      const firstBit = word * layer.wordBits + position * symbolBits;
      for (let rest = fix.values[index]; rest !== 0; rest &= rest - 1) {
        const cell = layer.map.cellOfBit[firstBit + 31 - Math.clz32(rest & -rest)];
        if (cell >= 0) corrections.addCell(cell);
        if (isJudged) this.correctedChips.add(layer.line.chipOf(cell));
      }
    }
  }

  private erasedIn(word: number, chips: readonly number[]): SparseWord | undefined {
    if (chips.length === 0) return undefined;
    const { layer } = this;
    const erased = this.erased.clear();
    for (const chip of chips) {
      for (const position of layer.positionsOnChip()[word * layer.line.chips + chip])
        if (chips.length === 1 || erased.indexOf(position) < 0) erased.push(position);
    }
    return erased;
  }
}

export const NONE: readonly number[] = [];
