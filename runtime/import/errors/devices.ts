/**
 * What each device's errors have in common, in 72 bytes however many there are. Names and addresses are kept as hashes:
 * 64 bits tell devices apart, and 32 the few addresses of one.
 */
import { scramble } from '../../../shared/numerics/bits.js';

/** One row of a log. All but `seconds` and `hasSeveralPins` are hashes. */
export interface LoggedError {
  /** The DIMM and the device's position on it, as two words. */
  position: [number, number];
  rank: number;
  bank: number;
  row: number;
  column: number;
  pin: number;
  hasSeveralPins: boolean;
  /** From the log's first row. */
  seconds: number;
}

/** One address, and when it was seen. */
export interface Cell {
  readonly address: number;
  readonly hasSeveralPins: boolean;
  readonly first: number;
  readonly last: number;
}

export interface DeviceErrors {
  readonly hasSeveralBanks: boolean;
  readonly hasSeveralRows: boolean;
  readonly hasSeveralColumns: boolean;
  /** Every address, when there are no more than two. */
  readonly cells: readonly Cell[] | undefined;
  /** A few of its addresses, chosen so that devices with the same addresses choose the same. */
  readonly samples: readonly number[];
  readonly first: number;
  readonly last: number;
}

const Word = { position: 0, rank: 2, flags: 3, bank: 4, row: 5, column: 6, cells: 7, least: 15, most: 16, sibling: 17 };
const WORDS = 18;
/** Within each of the two cells. Once there is a third address, the first cell's times stand for all the rest. */
const CellWord = { address: 0, pin: 1, first: 2, last: 3 };
const CELL_WORDS = 4;
const Flag = { banks: 1, rows: 2, columns: 4, second: 8, third: 16, pins: 32, secondPins: 64 };
const PAGE_BITS = 14;

export class Devices {
  count = 0;
  /** In pages, so that growing copies nothing. */
  private readonly pages: Int32Array[] = [];
  /** Open addressing: for each position, 1 + the first of its ranks' devices. */
  private heads = new Int32Array(1 << 10);

  add(error: LoggedError): void {
    const address = scramble(scramble(scramble(error.bank) + error.row) + error.column) | 0;
    const device = this.find(error) ?? this.create(error, address);
    const [words, at] = [this.pageOf(device), offsetOf(device)];
    let flags = words[at + Word.flags];
    if (words[at + Word.bank] !== error.bank) flags |= Flag.banks;
    if (words[at + Word.row] !== error.row) flags |= Flag.rows;
    if (words[at + Word.column] !== error.column) flags |= Flag.columns;
    words[at + Word.least] = Math.min(words[at + Word.least], address);
    words[at + Word.most] = Math.max(words[at + Word.most], address);

    let cell = at + Word.cells;
    if (words[cell] !== address && !(flags & Flag.second)) {
      flags |= Flag.second;
      words.set([address, error.pin, error.seconds, error.seconds], cell + CELL_WORDS);
    }
    const isSecond = words[cell] !== address && words[cell + CELL_WORDS] === address;
    if (isSecond) cell += CELL_WORDS;
    else if (words[cell] !== address) flags |= Flag.third;
    if (error.hasSeveralPins || words[cell + CellWord.pin] !== error.pin)
      flags |= isSecond ? Flag.secondPins : Flag.pins;
    words[cell + CellWord.first] = Math.min(words[cell + CellWord.first], error.seconds);
    words[cell + CellWord.last] = Math.max(words[cell + CellWord.last], error.seconds);
    words[at + Word.flags] = flags;
  }

  /** For each position on a DIMM, the devices of its ranks. */
  *byPosition(): Generator<DeviceErrors[]> {
    for (const head of this.heads) {
      const ranks: DeviceErrors[] = [];
      for (let next = head; next > 0; next = this.wordOf(next - 1, Word.sibling)) ranks.push(this.errorsOf(next - 1));
      if (ranks.length > 0) yield ranks;
    }
  }

  private errorsOf(device: number): DeviceErrors {
    const flags = this.wordOf(device, Word.flags);
    const cells = (flags & Flag.second ? [0, 1] : [0]).map((index): Cell => {
      const word = (offset: number): number => this.wordOf(device, Word.cells + index * CELL_WORDS + offset);
      const hasSeveralPins = Boolean(flags & (index === 0 ? Flag.pins : Flag.secondPins));
      return {
        address: word(CellWord.address),
        hasSeveralPins,
        first: word(CellWord.first),
        last: word(CellWord.last),
      };
    });
    return {
      hasSeveralBanks: Boolean(flags & Flag.banks),
      hasSeveralRows: Boolean(flags & Flag.rows),
      hasSeveralColumns: Boolean(flags & Flag.columns),
      cells: flags & Flag.third ? undefined : cells,
      samples: [
        ...cells.map(({ address }) => address),
        this.wordOf(device, Word.least),
        this.wordOf(device, Word.most),
      ],
      first: Math.min(...cells.map(({ first }) => first)),
      last: Math.max(...cells.map(({ last }) => last)),
    };
  }

  private find({ position, rank }: LoggedError): number | undefined {
    let next = this.heads[this.slotOf(position[0], position[1])];
    while (next > 0 && this.wordOf(next - 1, Word.rank) !== rank) next = this.wordOf(next - 1, Word.sibling);
    return next > 0 ? next - 1 : undefined;
  }

  private create({ position, rank, bank, row, column, pin, seconds }: LoggedError, address: number): number {
    if (2 * this.count >= this.heads.length) this.grow();
    const device = this.count++;
    if (offsetOf(device) === 0) this.pages.push(new Int32Array(WORDS << PAGE_BITS));
    const slot = this.slotOf(position[0], position[1]);
    const cells = [address, pin, seconds, seconds, 0, 0, 0, 0];
    const words = [...position, rank, 0, bank, row, column, ...cells, address, address, this.heads[slot]];
    this.pageOf(device).set(words, offsetOf(device));
    this.heads[slot] = device + 1;
    return device;
  }

  /** Where the position is, or would go. */
  private slotOf(first: number, second: number): number {
    const mask = this.heads.length - 1;
    for (let slot = first & mask; ; slot = (slot + 1) & mask) {
      const device = this.heads[slot] - 1;
      if (device < 0) return slot;
      if (this.wordOf(device, Word.position) === first && this.wordOf(device, Word.position + 1) === second)
        return slot;
    }
  }

  private grow(): void {
    const old = this.heads;
    this.heads = new Int32Array(2 * old.length);
    for (const head of old) {
      if (head === 0) continue;
      this.heads[this.slotOf(this.wordOf(head - 1, Word.position), this.wordOf(head - 1, Word.position + 1))] = head;
    }
  }

  private wordOf(device: number, word: number): number {
    return this.pageOf(device)[offsetOf(device) + word];
  }

  private pageOf(device: number): Int32Array {
    return this.pages[device >> PAGE_BITS];
  }
}

function offsetOf(device: number): number {
  return (device & ((1 << PAGE_BITS) - 1)) * WORDS;
}
