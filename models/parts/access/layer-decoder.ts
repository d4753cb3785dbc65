import { lowestBit } from '../../../shared/numerics/bits.js';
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
import { Acceptance } from './acceptance.js';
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
  private readonly acceptance: Acceptance | undefined;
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
    this.acceptance = layer.settings.accept && new Acceptance(layer, layer.settings.accept);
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

  private attempt(erasedChips: readonly number[], radius: number, keepsFix: boolean): Outcome {
    const { errors, acceptance } = this;
    const isErasing = erasedChips.length > 0;
    if (isErasing && this.isOverwhelmed(erasedChips)) return DETECTED;
    this.corrections.count = 0;
    acceptance?.startAccess();
    let worst: Outcome = isErasing ? CORRECTED : NO_ERROR;
    for (let index = 0; index < errors.count; index++) {
      const word = errors.touched[index];
      if (!isErasing && !keepsFix && this.isSurelyCorrected(word)) {
        if (worst === NO_ERROR) worst = CORRECTED;
        continue;
      }
      const erased = isErasing ? this.erasedIn(word, erasedChips) : undefined;
      if (!this.findFix(word, erased, radius)) return DETECTED;
      if (acceptance !== undefined && !this.isAccepted(acceptance, word, erased)) return DETECTED;
      if (keepsFix) this.keepFix(word);
      const outcome = outcomeOfFix(errors.of(word), this.fix);
      // What erased symbols hold cannot change the word that is chosen, so it need not be drawn; but it is rewritten.
      worst = worseOutcome(worst, outcome === UNDETECTED && isErasing ? MISCORRECTED : outcome);
    }
    return acceptance?.rejects ? DETECTED : worst;
  }

  /** The common case, which needs no decoding. It also tells the acceptance rule of the correction. */
  private isSurelyCorrected(word: number): boolean {
    const { errors, acceptance } = this;
    if (errors.low(word) === 0) return false;
    if (errors.weight(word) <= this.corrects) {
      if (acceptance === undefined) return true;
      const position = errors.onlyPosition(word);
      if (position >= 0) return acceptance.addSymbol(word, position);
    }
    return this.correctsWideChip && errors.isInOneChip();
  }

  private isAccepted(acceptance: Acceptance, word: number, erased: SparseWord | undefined): boolean {
    const { positions, values, count } = this.fix;
    for (let index = 0; index < count; index++)
      if (erased === undefined || erased.indexOf(positions[index]) < 0)
        acceptance.add(word, positions[index], values[index]);
    return !acceptance.rejects;
  }

  /** Whether the erasures alone make the decoder give up on a word that has no errors. */
  private isOverwhelmed(erasedChips: readonly number[]): boolean {
    for (let word = 0; word < this.layer.map.words; word++) {
      const erased = this.errors.weight(word) === 0 ? this.erasedIn(word, erasedChips) : undefined;
      if (erased && (this.overwhelms[erased.count] ??= this.decoder.decode(this.nothing, erased) === DETECTED))
        return true;
    }
    return false;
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

  private keepFix(word: number): void {
    const { fix, corrections, layer } = this;
    const { symbolBits } = layer.code;
    corrections.reserve(fix.count * symbolBits);
    for (let index = 0; index < fix.count; index++) {
      const position = fix.positions[index];
      const firstBit = word * layer.wordBits + position * symbolBits;
      for (let rest = fix.values[index]; rest !== 0; rest &= rest - 1) {
        const cell = layer.map.cellOfBit[firstBit + lowestBit(rest)];
        if (cell >= 0) corrections.addCell(cell);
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
