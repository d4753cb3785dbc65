import { Batch } from './batch.js';
import type { CacheDesign } from './design.js';
import type { FaultStream } from './fault-stream.js';
import { Sieve } from './sieve.js';

export interface Faults {
  readonly data: FaultStream;
  readonly checks: FaultStream | undefined;
  /** A tag counts as one cell, so these list entries. */
  readonly tags: FaultStream | undefined;
}

/** Finds the faults that matter to one scheme: from cells to codewords, pieces, groups and units. */
export class FaultFilter {
  /** The faults of the current batch that cost a unit, or under spare lines a codeword. */
  readonly fatal: Batch;
  private readonly sieves: Sieve[];

  constructor(
    private readonly design: CacheDesign,
    private readonly faults: Faults,
  ) {
    const { params, segment, division, lines } = design;
    const { pieceBits, groupBits, badPieces, unitBits } = division;
    const cells = params.sets * params.ways * params.entryBits;
    const firstIn = (binCells: number): Sieve[] =>
      binCells === 1 && !faults.checks ? [] : [new Sieve(cells, binCells, 'first')];
    this.sieves = [
      ...(segment.corrects > 0 ? [new Sieve(cells, segment.dataBits, { after: segment.corrects })] : []),
      ...(badPieces > 0 ? [...firstIn(pieceBits), new Sieve(cells, groupBits, { after: badPieces })] : []),
      ...firstIn(lines ? segment.dataBits : unitBits),
    ];
    this.fatal = this.sieves.length > 0 ? new Batch() : faults.data.batch;
  }

  startDie(): void {
    for (const sieve of this.sieves) sieve.clear();
  }

  filterBatch(): void {
    const { data, checks } = this.faults;
    const { checkBits, dataBits } = this.design.segment;
    const { fatal } = this;
    if (checks) fatal.mergeChecks(data.batch, checks.batch, checkBits, dataBits);
    this.sieves.forEach((sieve, stage) => sieve.sift(stage === 0 && !checks ? data.batch : fatal, fatal));
  }
}
