import { at } from '../judge.js';

const ZHENG_HUANG = 'Zheng and Huang 2017, "Redundant Memory Array Architecture for Efficient Selective Protection"';

const wholeChips = {
  model: 'raim',
  params: { rates: { permanent: { multiRank: 100 } }, channelFit: 50, years: 7 },
  schemes: [
    { name: 'secded', kind: 'raim-5' },
    { name: 'one-chip', kind: 'raim-5', code: { kind: 'reed-solomon', n: 9, k: 7, symbolBits: 8, t: 1 } },
    { name: 'raim-3', kind: 'raim-3' },
  ],
  metrics: ['lossProbability'],
};
const LOSSES = { secded: 0.028551, 'one-chip': 1.88859e-4, 'raim-3': 1.55911e-4 };
const lossChecks = Object.entries(LOSSES).map(([name, expected]) => ({
  what: `chance of a loss, ${name}`,
  read: at(name, 'lossProbability'),
  expected,
  relative: 4e-6,
}));

const optimistic = { kind: 'raim-5', reads: 'optimistic' };
const tuned = { ...optimistic, gang: true, mapping: 'high-gcp' };
/** Name, scheme, reads, writes, and the share of complete groups. */
const COUNTS = [
  ['baseline', { kind: 'none' }, 154_890, 45_985],
  ['recompute', { ...optimistic, writeback: 'recompute' }, 289_721, 91_970, 0],
  ['patch', { ...optimistic, writeback: 'patch' }, 246_860, 91_970, 0],
  ['best', optimistic, 246_820, 91_970, 0],
  ['gang', { ...optimistic, gang: true }, 244_413, 90_801, 0],
  ['tuned', tuned, 168_913, 61_947, 0.46639],
  ['checked', { ...tuned, reads: 'checked' }, 273_644, 62_198, 0.72299],
];

export default [
  {
    title: 'Dead chips and channels, in closed form',
    source: `Binomial sums; the storage is that of ${ZHENG_HUANG}`,
    campaign: { ...wholeChips, estimator: 'exact' },
    checks: [
      ...lossChecks,
      {
        what: 'storage overhead of RAIM-3',
        read: (result) => result.points[0].storageOverhead['raim-3'],
        expected: 13 / 32,
        published: '40%',
      },
    ],
  },
  {
    title: 'Dead chips and channels, sampled',
    source: 'Binomial sums',
    campaign: { ...wholeChips, stop: { trials: 60_000 } },
    checks: lossChecks,
  },
  {
    title: 'Transfers for runs of lines',
    source: `An independent implementation; the figures of ${ZHENG_HUANG} need gem5 traces`,
    campaign: {
      model: 'raim',
      params: {
        llc: { sets: 256, ways: 8 },
        workload: { kind: 'runs', seed: 1, accesses: 160_000, lines: 65536, runLength: 8, writeShare: 0.3 },
      },
      schemes: COUNTS.map(([name, scheme]) => ({ name, ...scheme })),
      metrics: ['memoryReads', 'memoryWrites', 'groupComplete'],
    },
    checks: COUNTS.flatMap(([name, , reads, writes, complete]) => [
      { what: `reads, ${name}`, read: at(name, 'memoryReads'), expected: reads },
      { what: `writes, ${name}`, read: at(name, 'memoryWrites'), expected: writes },
      ...(complete === undefined
        ? []
        : [{ what: `complete groups, ${name}`, read: at(name, 'groupComplete'), expected: complete, absolute: 5e-6 }]),
    ]),
  },
  {
    title: 'Traffic of a long sequential write',
    source: 'Counting the transfers of one group',
    campaign: {
      model: 'raim',
      params: {
        llc: { sets: 256, ways: 8 },
        workload: { kind: 'stream', lines: 2 ** 20, writeShare: 1, accesses: 16384, warmup: 4096 },
      },
      schemes: [
        { name: 'patch', ...optimistic, writeback: 'patch' },
        { name: 'tuned', ...tuned },
        { name: 'checked', ...tuned, reads: 'checked' },
        { name: 'raim-3', kind: 'raim-3' },
        { name: 'raim-3-optimistic', kind: 'raim-3', reads: 'optimistic', lineBytes: 64 },
      ],
      metrics: ['trafficRatio'],
    },
    checks: Object.entries({
      patch: 2.5,
      tuned: 9 / 8,
      checked: 5 / 4,
      'raim-3': 5 / 4,
      'raim-3-optimistic': 9 / 8,
    }).map(([name, expected]) => ({
      what: `traffic, ${name}`,
      read: at(name, 'trafficRatio'),
      expected,
      absolute: 1e-12,
    })),
  },
];
