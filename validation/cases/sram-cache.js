import { at } from '../judge.js';

export const SCHEMES = [
  { name: 'robust', kind: 'robust' },
  { name: 'block', kind: 'block-disable' },
  { name: 'word', kind: 'word-disable' },
  { name: 'tags-nru', kind: 'operational-tags' },
  { name: 'tags-nrr', kind: 'operational-tags', replacement: 'nrr' },
  { name: 'fault-aware', kind: 'operational-tags', replacement: 'nrr', faultAware: true },
];

const workload = {
  kind: 'multicore',
  ...{ hotLines: 32, warmLines: 160, sharedLines: 256, hotShare: 0.85, warmShare: 0.08, sharedShare: 0.03 },
  ...{ accesses: 400_000, warmup: 100_000 },
};

/** Misses in the order of SCHEMES, and block disabling's inclusion victims with their tolerance; per 1000 accesses. */
const ROWS = [
  ['C6', [46.1, 66.1, 73.8, 86.7, 83.5, 40.7], 0.09, 0.05],
  ['C4', [46.1, 99.0, 73.8, 111.6, 110.0, 56.4], 10.6, 1],
  ['C2', [46.1, 220.0, 74.2, 137.0, 136.4, 109.3], 189, 5.7],
];

/** Best first, as Ferrerón et al. rank them on SPEC, but for the two that they find nearly equal. */
const RANKINGS = {
  C6: ['fault-aware', 'block', 'word', 'tags-nru'],
  C4: ['fault-aware', 'word', 'block', 'tags-nru'],
  C2: ['word', 'fault-aware', 'tags-nru', 'block'],
};

const caseOf = (trials, long) => ({
  title: `Six configurations on a hierarchy scaled by 1/32, ${trials} fault maps`,
  source: 'an independent simulator of the cache of Ferrerón et al., on a synthetic trace',
  long,
  campaign: {
    model: 'sram-cache',
    params: { sets: 256, ways: 16, l1: { sets: 16, ways: 4 }, workload },
    schemes: SCHEMES,
    metrics: ['misses', 'inclusionVictims'],
    sweep: { cell: ROWS.map(([cell]) => cell) },
    stop: { trials },
  },
  checks: ROWS.flatMap(([cell, misses, victims, absolute], point) => [
    ...SCHEMES.map(({ name }, column) => {
      return {
        what: `${cell}, ${name}: misses`,
        read: at(name, 'misses', point),
        expected: misses[column],
        relative: 0.03,
      };
    }),
    {
      what: `${cell}, block: inclusion victims`,
      read: at('block', 'inclusionVictims', point),
      expected: victims,
      absolute,
    },
    {
      what: `${cell}: pairs out of the published order`,
      read(result) {
        const values = RANKINGS[cell].map((name) => at(name, 'misses', point)(result).value);
        return values.filter((value, rank) => value > values[rank + 1]).length;
      },
      expected: 0,
      note: 'A trend only: the SPEC traces are not public.',
    },
  ]),
});

export default [caseOf(4, false), caseOf(30, true)];
