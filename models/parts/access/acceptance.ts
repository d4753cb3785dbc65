import type { Layer } from './layer.js';

/** Applies a layer's acceptance rule to the corrections of one access, as they are made. */
export class Acceptance {
  private readonly mostChips: number;
  private readonly mostPositions: number;
  /** By word x length + position: its chip, or -1 for a symbol on several. */
  private readonly chipOfSymbol: Int32Array;
  /** The number of the access in which each was last corrected. */
  private readonly chipSeenIn: Float64Array;
  private readonly positionSeenIn: Float64Array;
  private access = 0;
  private chips = 0;
  private positions = 0;

  constructor(
    private readonly layer: Layer,
    { devices, orSymbols = 0 }: { devices: number; orSymbols?: number },
  ) {
    const { line, code, map } = layer;
    this.mostChips = devices;
    this.mostPositions = orSymbols;
    this.chipSeenIn = new Float64Array(line.chips);
    this.positionSeenIn = new Float64Array(code.length);
    this.chipOfSymbol = new Int32Array(map.words * code.length).map((_, symbol) => {
      const cells = map.cellOfBit.subarray(symbol * code.symbolBits, (symbol + 1) * code.symbolBits);
      return cells.every((cell) => line.chipOf(cell) === line.chipOf(cells[0])) ? line.chipOf(cells[0]) : -1;
    });
  }

  get rejects(): boolean {
    return this.chips > this.mostChips && this.positions > this.mostPositions;
  }

  startAccess(): void {
    this.access++;
    this.chips = this.positions = 0;
  }

  /** Counts a correction of unknown value. False, and nothing is counted, where its chip depends on the value. */
  addSymbol(word: number, position: number): boolean {
    const chip = this.chipOfSymbol[word * this.layer.code.length + position];
    if (chip >= 0) this.count(chip, position);
    return chip >= 0;
  }

  add(word: number, position: number, value: number): void {
    if (this.addSymbol(word, position)) return;
    const { line, map, code } = this.layer;
    const firstBit = (word * code.length + position) * code.symbolBits;
    for (let bit = 0; bit < code.symbolBits; bit++)
      if ((value >>> bit) & 1) this.count(line.chipOf(map.cellOfBit[firstBit + bit]), position);
  }

  private count(chip: number, position: number): void {
    const { chipSeenIn, positionSeenIn, access } = this;
    if (chipSeenIn[chip] !== access) this.chips++;
    if (positionSeenIn[position] !== access) this.positions++;
    chipSeenIn[chip] = positionSeenIn[position] = access;
  }
}
