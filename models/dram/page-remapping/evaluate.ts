import { approximate, exact } from '../../../shared/declare.js';
import type { ClosedForm, Evaluation, SchemeEvaluation } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { complement } from '../../parts/closed-form.js';
import { expectedBlocks, pagesFrom } from './fragmentation.js';
import { memoryInspector, type RetirementScheme, type Findings } from './memory-trial.js';
import type { Memory } from './memory.js';
import { PageSet } from './page-set.js';
import { meanMissCycles, overflowChance, type RemapDesign } from './remap-design.js';
import { FREE_BLOCKS, ORDER_AXIS } from './sampler.js';
import type { Recycler } from './swap/recycler.js';

type Forms = SchemeEvaluation['metrics'];
type Layout = { metrics: Forms; blocks?: readonly number[] };

/** No sampler of whole memories reaches an event this rare. */
const RARE = 1e-4;
export const TIMED_METRICS = ['readMicroseconds', 'writeMicroseconds', 'breakEvenShare'];

export function evaluate(memory: Memory, designs: readonly RetirementScheme[], metrics: readonly string[]): Evaluation {
  const { badPagePeriod } = memory.params;
  const layouts = badPagePeriod
    ? periodicFindings(memory, designs, badPagePeriod).map(layoutFound)
    : designs.map((design) => randomLayout(memory, design));
  const isTimed = metrics.some((metric) => TIMED_METRICS.includes(metric));
  return {
    details: { weakRate: memory.weakRate, badPageRate: memory.badPageRate },
    schemes: designs.map(({ remap, recycler }, scheme) => {
      const { metrics: forms, blocks } = layouts[scheme];
      const curve = { ...FREE_BLOCKS, name: 'exactBlocksByOrder', axis: ORDER_AXIS };
      return {
        metrics: {
          ...forms,
          ...(remap && { tableBytes: exact(remap.bytes, 'entries and their fields') }),
          ...(recycler && swapForms(recycler, isTimed)),
        },
        curves: blocks ? [{ ...curve, x: range(blocks.length), values: blocks }] : [],
        details: {
          ...(remap && { remap: { ...remap } }),
          ...(recycler && {
            objects: recycler.sizes.map(({ bytes, bch, perGroup }) => ({ bytes, codedBits: bch.length, perGroup })),
          }),
        },
      };
    }),
  };
}

function periodicFindings(memory: Memory, designs: readonly RetirementScheme[], period: number): Findings[] {
  const bad = new PageSet(memory.pages);
  for (let page = period - 1; page < memory.pages; page += period) bad.toggle(page);
  return memoryInspector(memory, designs)(bad);
}

function layoutFound({ values, blocks }: Findings): Layout {
  const unbuilt: ClosedForm = exact(null, 'the table overflows');
  const found = Object.entries(values).map(([name, value]) => [name, exact(value, 'the periodic pattern')] as const);
  const lookups = { lookupCycles: unbuilt, missCycles: unbuilt, worstLookupCycles: unbuilt, misdirectedPages: unbuilt };
  return { metrics: { ...lookups, ...Object.fromEntries(found) }, blocks: [...blocks] };
}

function randomLayout(memory: Memory, { remap, recycler }: RetirementScheme): Layout {
  const { pages, criticalPages, badPageRate, blockOrder, params } = memory;
  const source = 'independent pages';
  const filled = recycler?.filledShare ?? 0;
  const capacity = {
    capacityLost: exact(badPageRate, source, { preferred: true }),
    // Up to groupPages - 1 bad pages fill no whole group, and are not recycled.
    capacityRegained: exact(filled * badPageRate, source, {
      error: (filled * (params.groupPages - 1)) / pages,
      preferred: true,
    }),
  };
  if (remap) return { metrics: { ...capacity, ...remapForms(remap, memory) } };
  const blocks = expectedBlocks(pages, badPageRate, params.topOrder);
  const contiguous = pagesFrom(blocks, blockOrder);
  const metrics = {
    ...capacity,
    yield: exact(Math.exp(criticalPages * Math.log1p(-badPageRate)), source, { preferred: true }),
    freeBlocks: exact(blocks[blockOrder], source, { preferred: blocks[blockOrder] < RARE }),
    contiguousShare: exact(contiguous / pages, source, { preferred: contiguous < RARE }),
  };
  return { metrics, blocks };
}

function remapForms(remap: RemapDesign, memory: Memory): Forms {
  const chance = overflowChance(remap, memory);
  const atMost = chance.value + chance.error;
  const overflow = { ...chance, preferred: atMost < RARE };
  if (remap.isTagged) return { overflowProbability: overflow };
  const miss = exact(meanMissCycles(remap, memory), 'binomial chains');
  return {
    overflowProbability: overflow,
    yield: complement({ ...overflow, kind: chance.error < 1e-12 ? 'exact' : 'approximate' }),
    misdirectedPages: exact(0, 'every entry holds its page number'),
    missCycles: atMost < 1e-12 ? miss : approximate(miss.value, 'binomial chains, overflow or not'),
  };
}

function swapForms(recycler: Recycler, isTimed: boolean): Forms {
  const forms = {
    objectFailure: recycler.failure(),
    decodedShare: exact(recycler.decodedShare(), 'binomial errors in pages with a weak cell', {
      preferred: !recycler.sizes[0].crc,
    }),
  };
  if (!isTimed) return forms;
  const { read, write, breakEven } = recycler.times();
  return {
    ...forms,
    readMicroseconds: exact(read, 'the CRC, and the decoder when it runs'),
    writeMicroseconds: exact(write, 'the CRC and the encoder'),
    breakEvenShare: exact(breakEven, "the CRC's time over the decoder's"),
  };
}
