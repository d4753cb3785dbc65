/**
 * Metrics of the whole memory and of swapped objects are two experiments, each with strata of its own whose weights add
 * up to 1. A stratum leaves the other experiment's observables at 0.
 */
import { positionsOf, type Estimand, type Sampler } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import { MEMORY_OBSERVABLES, memoryInspector, type RetirementScheme } from './memory-trial.js';
import type { Memory } from './memory.js';
import { PageSet } from './page-set.js';
import { isOfSwap, Observable, OBSERVABLES, SWAP_OBSERVABLES, type RunnableStratum } from './part.js';
import { singleObjects, wholeGroups } from './swap/trials.js';

/** Known exactly, so they alone are no reason to draw memories. */
const CAPACITIES = ['capacityLost', 'capacityRegained'];

export const FREE_BLOCKS = { name: 'blocksByOrder', label: 'free buddy blocks', unit: 'blocks' } as const;
const SeriesAt = positionsOf([FREE_BLOCKS.name]);
export const ORDER_AXIS = { label: 'order', unit: 'log2 pages' };

const estimandsOf = (names: readonly string[], estimand: (of: string) => Estimand): Record<string, Estimand> =>
  Object.fromEntries(names.map((name) => [name, estimand(name)]));

const MEMORY_ESTIMANDS = {
  ...estimandsOf(['yield', 'overflowProbability', 'contiguousShare'], (of) => ({ kind: 'share', of })),
  ...estimandsOf(CAPACITIES, (of) => ({ kind: 'share', of })),
  ...estimandsOf(['freeBlocks', 'misdirectedPages'], (of) => ({ kind: 'count', of })),
  ...estimandsOf(['longestCleanRun'], (of) => ({ kind: 'mean', of })),
  ...estimandsOf(['lookupCycles', 'missCycles', 'worstLookupCycles'], (of) => ({ kind: 'ratio', of, over: 'built' })),
};
const SWAP_ESTIMANDS = estimandsOf(SWAP_OBSERVABLES, (of) => ({ kind: 'share', of }));

export function createSampler(
  memory: Memory,
  designs: readonly RetirementScheme[],
  metrics: readonly string[],
  isPlain: boolean,
): Sampler {
  const drawsMemories =
    !memory.params.badPagePeriod &&
    metrics.some((metric) => metric in MEMORY_ESTIMANDS && (isPlain || !CAPACITIES.includes(metric)));
  const recyclers = designs.map(({ recycler }) => recycler);
  const drawsObjects = recyclers.some(Boolean) && metrics.some(isOfSwap);
  const swap = drawsObjects ? (isPlain ? wholeGroups(memory, recyclers) : singleObjects(recyclers)) : undefined;
  const strata = [...(drawsMemories ? [memoryStratum(memory, designs)] : []), ...(swap?.strata ?? [])];
  const lengths = new Set(recyclers.flatMap((recycler) => recycler?.sizes[0].bch.length ?? []));
  const x = range(memory.params.topOrder + 1);
  return {
    strata,
    neglectedWeight: swap?.neglectedWeight,
    paired: !swap || isPlain || lengths.size === 1,
    observables: OBSERVABLES,
    estimands: { ...(drawsMemories && MEMORY_ESTIMANDS), ...(drawsObjects && SWAP_ESTIMANDS) },
    series: drawsMemories ? [{ kind: 'mean', ...FREE_BLOCKS, axis: ORDER_AXIS, x }] : [],
    failure: drawsObjects
      ? 'objectFailure'
      : metrics.includes('misdirectedPages')
        ? 'misdirectedPages'
        : 'overflowProbability',
    runBlock: (block, recorder) => strata[block.stratum].run(block, recorder),
  };
}

function memoryStratum(memory: Memory, designs: readonly RetirementScheme[]): RunnableStratum {
  const { pages, badPageRate } = memory;
  const tools = once(() => ({ bad: new PageSet(pages), inspect: memoryInspector(memory, designs) }));
  return {
    name: 'memories',
    weight: 1,
    // The same at every rate, so that the points of a sweep see the same memories.
    blockTrials: Math.min(1024, Math.ceil(2 ** 21 / pages)),
    isCertain: (scheme, observable) =>
      isOfSwap(observable) ||
      (observable === 'misdirectedPages' && !designs[scheme].remap?.isTagged) ||
      (observable === 'capacityRegained' && !designs[scheme].recycler),
    run(block, recorder) {
      const { bad, inspect } = tools();
      const random = block.random('pages');
      for (let trial = 0; trial < block.trials; trial++) {
        const findings = inspect(bad.draw(random.rekey(trial), badPageRate));
        findings.forEach(({ values, blocks }, scheme) => {
          for (const name of MEMORY_OBSERVABLES) recorder.set(scheme, Observable[name], values[name] ?? 0);
          blocks.forEach((count, order) => recorder.addToSeries(scheme, SeriesAt.blocksByOrder, order, count));
        });
        if (block.replay?.trial === trial) {
          const verdicts = findings.map(({ values }) => {
            if (values.misdirectedPages) return `${values.misdirectedPages} pages misdirected`;
            return values.overflowProbability
              ? 'overflow'
              : values.yield
                ? 'critical region whole'
                : 'holes in the critical region';
          });
          block.replay.log({ event: `${bad.size()} of ${pages} pages are bad`, verdicts });
        }
        recorder.endTrial(trial);
      }
    },
  };
}
