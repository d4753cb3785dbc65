import { pow } from '../../../shared/numerics/power.js';
import { Batch } from './batch.js';
import type { CacheDesign } from './design.js';
import { placeFaults, type FaultStream } from './fault-stream.js';
import { Sieve } from './sieve.js';

export interface Faults {
  readonly data: FaultStream;
  /** A run is the check cells of one codeword. */
  readonly checks: FaultStream | undefined;
  /** These list entries, not cells. */
  readonly tags: Batch;
}

/** Finds the faults that matter to one scheme: from cells to codewords, pieces, groups and units. */
export class FaultFilter {
  /** The faults of the current batch that cost a unit, or under spare lines a codeword. */
  readonly fatal = new Batch();
  private readonly placed = new Batch();
  private readonly sieves: Sieve[];
  /** The bins for `placeFaults`; 0 where the scheme looks no closer than whole runs. */
  private readonly fineBins: number;

  constructor(
    private readonly design: CacheDesign,
    private readonly faults: Faults,
  ) {
    const { params, segment, division, lines } = design;
    const { pieceBits, groupBits, badPieces, unitBits } = division;
    const cells = params.sets * params.ways * params.entryBits;
    const finest = faults.checks || lines ? segment.dataBits : pieceBits;
    const isFine = finest < pow(2, faults.data.runShift);
    this.fineBins = !isFine ? 0 : faults.checks ? 1 : finest;
    const firstIn = (binCells: number): Sieve[] =>
      !faults.checks && binCells === this.fineBins ? [] : [new Sieve(cells, binCells, 'first')];
    this.sieves = [
      ...(segment.corrects > 0 ? [new Sieve(cells, segment.dataBits, { after: segment.corrects })] : []),
      ...(badPieces > 0 ? [...firstIn(pieceBits), new Sieve(cells, groupBits, { after: badPieces })] : []),
      ...firstIn(lines ? segment.dataBits : unitBits),
    ];
  }

  startDie(): void {
    for (const sieve of this.sieves) sieve.clear();
  }

  filterBatch(): void {
    const { data, checks } = this.faults;
    const { fatal } = this;
    let from = data.batch;
    if (this.fineBins > 0) placeFaults(data, this.fineBins, (from = checks ? this.placed : fatal));
    if (checks) fatal.mergeChecks(from, checks.batch, checks.runShift, this.design.segment.dataBits);
    this.sieves.forEach((sieve, stage) => sieve.sift(stage === 0 && !checks ? from : fatal, fatal));
  }
}
