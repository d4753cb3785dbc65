/** One memory: its bad pages, and what each scheme makes of them. */
import { once } from '../../../shared/once.js';
import { fragmentsOf, pagesFrom, type Fragments } from './fragmentation.js';
import type { Memory } from './memory.js';
import type { PageSet } from './page-set.js';
import type { RemapDesign } from './remap-design.js';
import { RemapTable } from './remap-table.js';
import type { Recycler } from './swap/recycler.js';

export interface RetirementScheme {
  readonly remap?: RemapDesign;
  readonly recycler?: Recycler;
}

export const MEMORY_OBSERVABLES = [
  ...['yield', 'capacityLost', 'freeBlocks', 'contiguousShare', 'longestCleanRun', 'capacityRegained'],
  ...['overflowProbability', 'built', 'lookupCycles', 'missCycles', 'worstLookupCycles', 'misdirectedPages'],
] as const;

export interface Findings {
  readonly values: Partial<Record<(typeof MEMORY_OBSERVABLES)[number], number>>;
  readonly blocks: Float64Array;
}

export function memoryInspector(memory: Memory, designs: readonly RetirementScheme[]): (bad: PageSet) => Findings[] {
  const { pages, criticalPages, blockOrder, params } = memory;
  const tables = designs.map(({ remap }) => remap && new RemapTable(remap.entries, remap.isTagged));
  return (bad) => {
    const badPages = bad.size();
    const unmapped = once(() => fragmentsOf(bad, params.topOrder));
    return designs.map(({ recycler }, scheme) => {
      const table = tables[scheme];
      const built = table?.build(bad, criticalPages) ? table : undefined;
      const lookups = built && lookupsOf(built, pages);
      const { blocks, longestRun } = built ? fragmentsAfter(built, bad, params.topOrder) : unmapped();
      const recycledPages = badPages - (badPages % params.groupPages);
      const values = {
        yield: Number(table ? lookups?.misdirectedPages === 0 : bad.next(0) >= criticalPages),
        capacityLost: badPages / pages,
        freeBlocks: blocks[blockOrder],
        contiguousShare: pagesFrom(blocks, blockOrder) / pages,
        longestCleanRun: longestRun,
        capacityRegained: ((recycler?.filledShare ?? 0) * recycledPages) / pages,
        overflowProbability: Number(table !== undefined && !built),
        ...lookups,
      };
      return { values, blocks };
    });
  };
}

/** After remapping, the holes lie at the addresses of the good pages that were swapped in. */
function fragmentsAfter({ swapped }: RemapTable, bad: PageSet, topOrder: number): Fragments {
  for (const page of swapped) bad.toggle(page);
  const fragments = fragmentsOf(bad, topOrder);
  for (const page of swapped) bad.toggle(page);
  return fragments;
}

function lookupsOf(table: RemapTable, pages: number): Findings['values'] {
  const { cycles, missCycles, worstCycles, misdirected } = table.survey(pages);
  return {
    built: 1,
    lookupCycles: cycles / pages,
    missCycles: missCycles / table.entries,
    worstLookupCycles: worstCycles,
    misdirectedPages: misdirected,
  };
}
