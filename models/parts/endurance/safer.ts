/** SAFER (Seong et al. 2010): chosen bits of a cell's index split a line into groups, each of which hides one fault. */
import { range } from '../../../shared/numerics/arrays.js';
import { bitsFor, popCount } from '../../../shared/numerics/bits.js';
import { seededRandom } from '../../../shared/random/keys.js';

const MOST_SEQUENCES = 1e6;
/** Pairs of faults times words of masks: about a second. */
const MOST_WORK = 8e8;

/** The state of several lines. */
export interface SaferLines {
  reset(): void;
  /** Takes a fault in a cell that had none. False when the line is lost. */
  addFault(line: number, cell: number): boolean;
}

/** Adds an index bit whenever two faults share a group, and never gives one back. */
export class IncrementalSafer implements SaferLines {
  private readonly counts: Int32Array;
  private readonly masks: Int32Array;
  private readonly faults: Int32Array;
  private readonly mostBits: number;

  constructor(
    lines: number,
    private readonly groups: number,
  ) {
    this.counts = new Int32Array(lines);
    this.masks = new Int32Array(lines);
    this.faults = new Int32Array(lines * groups);
    this.mostBits = bitsFor(groups);
  }

  reset(): void {
    this.counts.fill(0);
    this.masks.fill(0);
  }

  addFault(line: number, cell: number): boolean {
    const { faults } = this;
    const mask = this.masks[line];
    const first = line * this.groups;
    const end = first + this.counts[line]++;
    for (let earlier = first; earlier < end; earlier++) {
      const difference = cell ^ faults[earlier];
      if ((difference & mask) !== 0) continue;
      if (popCount(mask) === this.mostBits) return false;
      this.masks[line] = mask | (1 << (31 - Math.clz32(difference)));
      break;
    }
    faults[end] = cell;
    return true;
  }
}

/** Lives while any choice of index bits separates all faults. Sets of choices are bit sets of `words` words. */
export class ExhaustiveSafer implements SaferLines {
  readonly words: number;
  /** For each XOR of two cells, the choices that tell them apart. */
  private readonly separating: Int32Array;
  private readonly surviving: Int32Array;
  private readonly counts: Int32Array;
  private readonly faults: Int32Array;

  constructor(
    lines: number,
    private readonly groups: number,
    cells: number,
  ) {
    const masks = range(cells).filter((mask) => popCount(mask) === bitsFor(groups));
    this.words = Math.ceil(masks.length / 32);
    this.separating = new Int32Array(cells * this.words);
    for (let difference = 1; difference < cells; difference++) {
      masks.forEach((mask, choice) => {
        if (difference & mask) this.separating[difference * this.words + (choice >> 5)] |= 1 << choice;
      });
    }
    this.surviving = new Int32Array(lines * this.words);
    this.counts = new Int32Array(lines);
    this.faults = new Int32Array(lines * groups);
  }

  reset(): void {
    this.counts.fill(0);
    this.surviving.fill(-1);
  }

  addFault(line: number, cell: number): boolean {
    const { faults, words, surviving, separating } = this;
    const first = line * this.groups;
    const end = first + this.counts[line]++;
    let any = 0;
    for (let word = 0; word < words; word++) {
      let left = surviving[line * words + word];
      for (let earlier = first; earlier < end && left !== 0; earlier++) {
        left &= separating[(cell ^ faults[earlier]) * words + word];
      }
      any |= surviving[line * words + word] = left;
    }
    if (any !== 0) faults[end] = cell;
    return any !== 0;
  }
}

/**
 * The chance that an incremental line is lost with 0, 1, ... faults, exactly. Its faults always sit in different groups,
 * so the chance of a clash depends only on how many faults and chosen bits there are.
 */
export function incrementalLoss(cells: number, groups: number): number[] {
  const alive = range(bitsFor(groups) + 1).map((bits): number => (bits === 0 ? 1 : 0));
  const lost = [0];
  for (let faults = 0; faults < groups; faults++) {
    let newlyLost = 0;
    for (let bits = alive.length - 1; bits >= 0; bits--) {
      const clashing = alive[bits] * Math.min(1, (faults * ((cells >> bits) - 1)) / (cells - faults));
      alive[bits] -= clashing;
      if (bits + 1 < alive.length) alive[bits + 1] += clashing;
      else newlyLost = clashing;
    }
    lost.push(Math.min(1, lost[faults] + newlyLost));
  }
  return lost;
}

export interface SampledLoss {
  readonly lost: readonly number[];
  /** Two standard errors higher, and above zero wherever a loss is possible although none was seen. */
  readonly lostAtMost: readonly number[];
}

const sampledLosses = new Map<string, SampledLoss>();

/** The same for an exhaustive line, from fault sequences on a fixed stream. */
export function exhaustiveLoss(cells: number, groups: number): SampledLoss {
  const key = `SAFER ${cells} ${groups}`;
  const known = sampledLosses.get(key);
  if (known) return known;
  const random = seededRandom(key);
  const line = new ExhaustiveSafer(1, groups, cells);
  const order = Int32Array.from(range(cells));
  const fatal = new Float64Array(groups + 2);
  let sequences = 0;
  for (let work = 0; sequences < MOST_SEQUENCES && work < MOST_WORK; sequences++) {
    line.reset();
    let faults = 0;
    do {
      const pick = faults + random.below(cells - faults);
      const cell = order[pick];
      order[pick] = order[faults];
      order[faults] = cell;
    } while (line.addFault(0, order[faults++]));
    fatal[faults]++;
    work += (faults * faults * line.words) / 2;
  }
  let seen = 0;
  const lost = range(groups + 1).map((faults) => (seen += fatal[faults]) / sequences);
  const lostAtMost = lost.map((share, faults) =>
    faults <= bitsFor(groups) + 1
      ? 0
      : Math.min(1, share + 2 * Math.sqrt((share * (1 - share)) / sequences) + 3 / sequences),
  );
  sampledLosses.set(key, { lost, lostAtMost });
  return { lost, lostAtMost };
}
