/** When one page is lost, under each scheme that guards a page on its own. */
import type { Block } from '../../../shared/model.js';
import type { Random } from '../../../shared/random/random.js';
import type { Blocks, Correction } from '../../parts/endurance/correction.js';
import { FaultStream } from '../../parts/endurance/fault-stream.js';
import type { EnduranceLaw } from '../../parts/endurance/law.js';
import { ExhaustiveSafer, IncrementalSafer, type SaferLines } from '../../parts/endurance/safer.js';
import { CELLS_PER_BYTE, type Device } from './device.js';

export interface PageGuard {
  /** The dead cells, among those that the scheme uses, of all pages so far. */
  faults: number;
  /** The wear at which the page whose faults these are is lost. */
  lifeOf(stream: FaultStream, trial: number, page: number): number;
}

export function createGuard(
  scheme: Correction & { spareWear?: boolean },
  blocks: Blocks,
  { law, params }: Device,
  block: Block,
): PageGuard {
  const { count, cells } = blocks;
  switch (scheme.kind) {
    case 'fail-stop':
      return new Counting(law, blocks, scheme.checkCells ? () => 0 : (cell) => blockOfDataCell(cell, cells));
    case 'sec':
      return secGuard(law, blocks, params.pageBytes / count, block);
    case 'ecp':
      return scheme.spareWear
        ? new WearingSpares(law, blocks, block.random('spares'))
        : new Counting(law, blocks, (cell) => blockOfDataCell(cell, cells));
    case 'safer': {
      const { groups, search } = scheme;
      const exhaustive = search === 'exhaustive';
      return new Safer(
        law,
        cells,
        exhaustive ? new ExhaustiveSafer(count, groups, cells) : new IncrementalSafer(count, groups),
      );
    }
  }
}

/** -1 for a check cell. */
function dataBitOf(cell: number): number {
  const byte = (cell / CELLS_PER_BYTE) | 0;
  return cell - CELLS_PER_BYTE * byte === 8 ? -1 : cell - byte;
}

function blockOfDataCell(cell: number, blockBits: number): number {
  const bit = dataBitOf(cell);
  return bit < 0 ? -1 : (bit / blockBits) | 0;
}

/** A word takes the check cells of its first bytes. What it needs beyond one a byte are cells of its own. */
function secGuard(law: EnduranceLaw, words: Blocks, wordBytes: number, block: Block): PageGuard {
  const checks = words.cells - 8 * wordBytes;
  const wordOf = (cell: number): number => {
    const byte = Math.floor(cell / CELLS_PER_BYTE);
    return dataBitOf(cell) < 0 && byte % wordBytes >= checks ? -1 : Math.floor(byte / wordBytes);
  };
  if (checks <= wordBytes) return new Counting(law, words, wordOf);
  const extra = new FaultStream(words.count * (checks - wordBytes), block.random('extra check cells'));
  return new SecWithExtraCells(law, words.count, wordOf, extra);
}

/** A block is lost at a fixed number of faults. */
class Counting implements PageGuard {
  faults = 0;
  private readonly counts: Uint16Array;
  private readonly mostFaults: number;

  /** `blockOf` gives -1 for a cell that the scheme does not use. */
  constructor(
    private readonly law: EnduranceLaw,
    blocks: Blocks,
    private readonly blockOf: (cell: number) => number,
  ) {
    this.counts = new Uint16Array(blocks.count);
    this.mostFaults = blocks.mostFaults;
  }

  lifeOf(stream: FaultStream): number {
    const counts = this.counts.fill(0);
    for (let rank = 0; ; rank++) {
      const block = this.blockOf(stream.cellAt(rank));
      if (block < 0) continue;
      this.faults++;
      if (++counts[block] > this.mostFaults) return this.law.wearAt(stream.deadShareAt(rank));
    }
  }
}

class SecWithExtraCells implements PageGuard {
  faults = 0;
  private readonly counts: Uint8Array;

  constructor(
    private readonly law: EnduranceLaw,
    words: number,
    private readonly wordOf: (cell: number) => number,
    private readonly extra: FaultStream,
  ) {
    this.counts = new Uint8Array(words);
  }

  lifeOf(stream: FaultStream, trial: number, page: number): number {
    const counts = this.counts.fill(0);
    const extra = this.extra.open(trial, page);
    for (let rank = 0, extraRank = 0; ;) {
      const isExtra = extraRank < extra.cells && extra.hazardAt(extraRank) < stream.hazardAt(rank);
      const word = isExtra ? extra.cellAt(extraRank++) % counts.length : this.wordOf(stream.cellAt(rank++));
      this.faults++;
      if (++counts[word] === 1) continue;
      return this.law.wearAt(isExtra ? extra.deadShareAt(extraRank - 1) : stream.deadShareAt(rank - 1));
    }
  }
}

/** ECP whose replacement cells die in their turn, each death taking another entry. */
class WearingSpares implements PageGuard {
  faults = 0;
  private readonly used: Uint16Array;
  /** When each replacement in use dies, and its line; the latest first. */
  private readonly spares: { wear: number; line: number }[] = [];

  constructor(
    private readonly law: EnduranceLaw,
    private readonly lines: Blocks,
    private readonly random: Random,
  ) {
    this.used = new Uint16Array(lines.count);
  }

  lifeOf(stream: FaultStream, trial: number, page: number): number {
    const { spares, law } = this;
    this.used.fill(0);
    spares.length = 0;
    for (let rank = 0; ; rank++) {
      const line = blockOfDataCell(stream.cellAt(rank), this.lines.cells);
      if (line < 0) continue;
      const wear = law.wearAt(stream.deadShareAt(rank));
      for (let spare = spares.at(-1); spare && spare.wear <= wear; spare = spares.at(-1)) {
        spares.pop();
        if (!this.replace(spare.line, spare.wear, trial, page)) return spare.wear;
      }
      if (!this.replace(line, wear, trial, page)) return wear;
    }
  }

  private replace(line: number, now: number, trial: number, page: number): boolean {
    const { spares, lines } = this;
    this.faults++;
    const entry = this.used[line]++;
    if (entry === lines.mostFaults) return false;
    // Keyed by entry, so that schemes with more entries see the same replacement cells.
    const life = this.law.wearAt(this.random.rekey(trial, (page * lines.count + line) * 256 + entry).uniform());
    const spare = { wear: now + life, line };
    let place = spares.length;
    for (; place > 0 && spares[place - 1].wear < spare.wear; place--) spares[place] = spares[place - 1];
    spares[place] = spare;
    return true;
  }
}

class Safer implements PageGuard {
  faults = 0;

  constructor(
    private readonly law: EnduranceLaw,
    private readonly lineBits: number,
    private readonly lines: SaferLines,
  ) {}

  lifeOf(stream: FaultStream): number {
    const { lines, lineBits } = this;
    lines.reset();
    for (let rank = 0; ; rank++) {
      const bit = dataBitOf(stream.cellAt(rank));
      if (bit < 0) continue;
      this.faults++;
      if (!lines.add((bit / lineBits) | 0, bit & (lineBits - 1))) return this.law.wearAt(stream.deadShareAt(rank));
    }
  }
}
