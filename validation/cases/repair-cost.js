import { at } from '../judge.js';

const KIM_EREZ =
  'Kim and Erez 2016, "RelaxFault Memory Repair", whose own costs need SPEC traces and a cycle simulator';

/** Sweeps exactly the cache's lines: a set with any line locked then misses on all 8 of its lines, every time. */
const SWEEPS = 10;
const sweeping = {
  llc: { sets: 256, ways: 8 },
  workload: { kind: 'stream', lines: 2048, writeShare: 0, accesses: 2048 * (SWEEPS + 1), warmup: 2048 },
};

/** 144 devices for 6 years at 100 FIT. */
const MEAN_FAULTS = 144 * 6 * 8760 * 100e-9;
/** The mean number of sets that hold a line, when a Poisson number of lines, at least one, fall uniformly. */
const SETS_STRUCK = (256 * -Math.expm1(-MEAN_FAULTS / 256)) / -Math.expm1(-MEAN_FAULTS);

export default [
  {
    title: 'Runs of lines through an LRU cache, with and without locked ways',
    source: 'An independent implementation of a cache of 256 sets and 8 ways',
    campaign: {
      model: 'repair-cost',
      params: {
        llc: { sets: 256, ways: 12 },
        workload: { kind: 'runs', seed: 1, accesses: 160_000, lines: 65536, runLength: 8, writeShare: 0.3 },
      },
      schemes: [{ name: 'four-locked', repair: { kind: 'ways', ways: 4 } }],
      metrics: ['misses', 'writebacks', 'energyNanojoules'],
    },
    checks: [
      { what: 'misses', read: at('four-locked', 'misses'), expected: 154_890 },
      { what: 'write-backs', read: at('four-locked', 'writebacks'), expected: 45_985 },
      {
        what: 'energy',
        read: at('four-locked', 'energyNanojoules'),
        expected: 160_000 * 0.641 + (154_890 + 45_985) * (36 + 0.009),
        relative: 1e-12,
      },
    ],
  },
  {
    title: 'A sweep that just fits the cache, under single-bit faults',
    source: `Closed forms, after ${KIM_EREZ}`,
    campaign: {
      model: 'repair-cost',
      params: { ...sweeping, rates: { permanent: { bit: 100 } } },
      schemes: [
        { name: '1-kib', repair: { kind: 'capacity', lockedKiB: 1 } },
        { name: 'freefault', repair: { kind: 'freefault', maxWays: 4 } },
      ],
      metrics: ['extraMisses', 'lockedKiB'],
      stop: { trials: 20_000 },
    },
    checks: [
      { what: 'extra misses with 16 lines locked', read: at('1-kib', 'extraMisses'), expected: 16 * 8 * SWEEPS },
      {
        what: 'extra misses of a faulty node',
        read: at('freefault', 'extraMisses'),
        expected: SETS_STRUCK * 8 * SWEEPS,
      },
      {
        what: 'KiB locked in a faulty node',
        read: at('freefault', 'lockedKiB'),
        expected: MEAN_FAULTS / -Math.expm1(-MEAN_FAULTS) / 16,
      },
    ],
  },
];
