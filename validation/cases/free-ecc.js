import { at } from '../judge.js';

const CHEN = 'Chen 2014, "Energy-efficient and cost-effective reliability design in memory systems"';

const kinds = (...names) => names.map((kind) => ({ name: kind, kind }));
const BLOCKS_PER_WAY = { fixed: 1.622, convergent: 1.971, consecutive: 1.929, free: 1.951, 'free-clean': 1.964 };
const SHORT = { kind: 'per-set', accesses: 300, warmup: 200 };

export default [
  {
    title: 'Blocks per way under a mix of encodings',
    source: 'An independent implementation',
    campaign: {
      model: 'free-ecc',
      params: {
        workload: { kind: 'per-set', lines: 64, writeShare: 0.3 },
        mix: { zero: 0.1, B8D1: 0.3, B8D2: 0.15, B4D2: 0.25, raw: 0.2 },
      },
      schemes: kinds('uncompressed', ...Object.keys(BLOCKS_PER_WAY)),
      metrics: ['blocksPerWay', 'hitRate'],
      stop: { trials: 100 },
    },
    checks: [
      ...Object.entries(BLOCKS_PER_WAY).map(([kind, expected]) => ({
        what: `blocks per way, ${kind}`,
        read: at(kind, 'blocksPerWay'),
        expected,
        absolute: 0.015,
        errors: 0,
      })),
      { what: 'hit rate of 8 ways over 64 lines', read: at('uncompressed', 'hitRate'), expected: 8 / 64 },
    ],
  },
  {
    title: 'Utilization when every line is small',
    source: `${CHEN}, sections 5.1 and 5.5.3`,
    campaign: {
      model: 'free-ecc',
      params: { workload: SHORT, mix: { B8D1: 1 } },
      schemes: kinds('convergent', 'free'),
      metrics: ['utilization'],
      stop: { trials: 4 },
    },
    checks: [
      {
        what: 'separate ECC',
        read: at('convergent', 'utilization'),
        expected: 16 / 9,
        absolute: 1e-12,
        published: '1.78',
      },
      {
        what: 'gain of Free ECC',
        read: (result) => at('free', 'utilization')(result).value - at('convergent', 'utilization')(result).value,
        expected: 2 / 9,
        absolute: 1e-12,
        published: '0.22',
      },
    ],
  },
  ...[
    ['SPEC', { B8D1: 0.805, B8D2: 0.073, B4D2: 0.123 }, 0.967, '91.6%'],
    ['PARSEC', { B8D1: 0.972, B8D2: 0.01, B4D2: 0.018 }, 0.999, '99.2%'],
  ].map(([suite, mix, expected, published]) => ({
    title: `Pairs that need no spill, with the mix of ${suite}`,
    source: `${CHEN}, section 5.5.2`,
    campaign: {
      model: 'free-ecc',
      params: { workload: SHORT, mix },
      schemes: kinds('free'),
      metrics: ['spilledShare'],
      stop: { trials: 2 },
    },
    checks: [
      {
        what: 'share of pairs',
        read: (result) => result.points[0].details.pairsWithoutSpill,
        expected,
        absolute: 0.0005,
        published,
        note: "Ours is from the suite's mean mix; the source seems to average over programs.",
      },
    ],
  })),
  {
    title: 'Two flips in a raw block',
    source: 'Counting: 63 of the other 511 bits are in the same word',
    campaign: {
      model: 'free-ecc',
      params: { workload: SHORT, mix: { raw: 1 }, fault: { flips: 2, target: 'block' } },
      schemes: kinds('convergent', 'free', 'free-clean'),
      metrics: ['due', 'sdc'],
      stop: { trials: 400 },
    },
    checks: [
      { what: 'DUE with separate ECC', read: at('convergent', 'due'), expected: 63 / 511 },
      { what: 'SDC with separate ECC', read: at('convergent', 'sdc'), expected: 0 },
      { what: 'SDC with Free ECC', read: at('free', 'sdc'), expected: 63 / 511 },
      { what: 'DUE with Free ECC', read: at('free', 'due'), expected: 0 },
      { what: 'SDC when clean blocks keep only parity', read: at('free-clean', 'sdc'), expected: 63 / 511 },
    ],
  },
];
