import { range, sum } from '../../../../shared/numerics/arrays.js';
import { maximumMatching } from '../../../../shared/numerics/blossom.js';
import type { FaultStream } from '../../../parts/endurance/fault-stream.js';
import type { Params } from '../schema.js';
import { FaultyPages } from './faulty-pages.js';

export interface StudyOutcome {
  /** The share of all pairs of pages that are compatible. */
  compatible: number;
  /** The shares of pages that get a partner. */
  greedy: number;
  optimal: number;
  /** First fit's comparisons, on the same scale: two for each, per page. */
  studyComparisons: number;
}

/** Pairs equally faulty pages by first fit, in their order, and by a maximum matching. */
export function studyPairing({ pairingStudy, pageBytes }: Params, stream: FaultStream, trial: number): StudyOutcome {
  const { pages, faults } = pairingStudy;
  const [faulty, all] = range(2).map(() => new FaultyPages(pages, faults, pageBytes));
  const neighbours = range(pages).map((): number[] => []);
  for (let page = 0; page < pages; page++) {
    stream.open(trial, page);
    for (const list of [faulty, all]) {
      list.load(page, stream);
      list.counts[page] = faults;
    }
    faulty.match(page);
    neighbours[page] = all.compatibleWith(page);
    all.wait(page);
    for (const other of neighbours[page]) neighbours[other].push(page);
  }
  return {
    compatible: sum(neighbours.map(({ length }) => length)) / (pages * (pages - 1)),
    greedy: (pages - faulty.unmatched.length) / pages,
    optimal: maximumMatching(neighbours).filter((mate) => mate >= 0).length / pages,
    studyComparisons: (2 * faulty.comparisons) / pages,
  };
}
