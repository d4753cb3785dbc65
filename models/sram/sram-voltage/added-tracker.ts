import { InputError } from '../../../shared/errors.js';
import { bitsFor } from '../../../shared/numerics/bits.js';
import { nonsense } from '../../parts/added-schemes.js';
import type { AddedDisabling } from './added.js';
import type { CacheDesign } from './design.js';
import { FaultFilter, type Faults } from './fault-filter.js';
import { CERTAIN_HAZARD } from './metrics.js';
import type { Tracker } from './tracker.js';

/** A die that works with most of its cells faulty, and after this many faults, is taken never to stop. */
const MOST_FAULTS = 2 ** 24;

/** Hands a plugin's scheme each piece that becomes faulty. A codeword past correction loses all its pieces. */
export class AddedTracker implements Tracker {
  breakHazard = Infinity;
  breakCause = '';
  readonly needsFaults = true;
  private readonly filter: FaultFilter;
  /** Infinity where no metric needs the die to stop working. */
  private readonly lastHazard: number;

  constructor(
    readonly design: CacheDesign,
    private readonly scheme: AddedDisabling,
    faults: Faults,
    findsVmin: boolean,
  ) {
    const { sets, ways, entryBits } = design.params;
    this.filter = new FaultFilter(design, faults);
    this.lastHazard = findsVmin
      ? Math.max(1, Math.min(CERTAIN_HAZARD, MOST_FAULTS / (sets * ways * entryBits)))
      : Infinity;
  }

  get capacity(): number {
    return this.scheme.capacity();
  }

  get isSpent(): boolean {
    return this.capacity === 0;
  }

  startDie(): void {
    const { scheme } = this;
    this.breakHazard = Infinity;
    this.filter.startDie();
    scheme.reset();
    if (scheme.capacity() === scheme.fullCapacity) return;
    throw nonsense(scheme.name, 'capacity', scheme.capacity(), `${scheme.fullCapacity} after every reset`);
  }

  takeBatch(until: number): void {
    this.filter.filterBatch();
    const { scheme } = this;
    const { params, division, minCapacity } = this.design;
    const { hazards, cells, count } = this.filter.fatal;
    const [entryShift, pieceShift] = [bitsFor(params.entryBits), bitsFor(scheme.pieceBits)];
    const pieces = division.unitBits >> pieceShift;
    const ofUnit = (params.entryBits - 1) & -division.unitBits;
    for (let next = 0; next < count; next++) {
      const entry = cells[next] >> entryShift;
      const set = (entry / params.ways) | 0;
      const first = (cells[next] & ofUnit) >> pieceShift;
      for (let piece = first; piece < first + pieces; piece++) {
        const works = scheme.addFault(set, entry - set * params.ways, piece);
        if (this.breakHazard < Infinity || (works && (minCapacity === 0 || scheme.capacity() >= minCapacity))) continue;
        this.breakHazard = hazards[next];
        this.breakCause = works ? 'the capacity falls below minCapacity' : `a fault in set ${set} is one too many`;
      }
    }
    if (until > this.lastHazard && this.breakHazard === Infinity) {
      const message = `a die under "${scheme.name}" still works when most of its cells are faulty, so it has no Vmin; set minCapacity, or ask for other metrics`;
      throw new InputError(message, ['metrics']);
    }
  }
}
