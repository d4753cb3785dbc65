import { at, ratioAt } from '../judge.js';

/** Each row is a sweep point's reference value and its published one, which the thesis truncates or rounds. */
const swept = (title, params, sweep, scheme, metric, rows, read = at) => ({
  title,
  source: 'Korgaonkar 2019, "Building Scalable Architectures Using Emerging Memory Technologies", chapter 4',
  campaign: {
    model: 'bitlet',
    params,
    schemes: ['pim', 'cpu'].map((kind) => ({ name: kind, kind })),
    sweep,
    metrics: [metric],
  },
  checks: rows.map(([expected, published], point) => ({
    what: Object.entries(sweep).map(([key, values]) => `${key} ${values[point]}`)[0],
    read: read(scheme, metric, point),
    expected,
    absolute: Number.isInteger(expected) ? 0.5 : 0.05,
    published,
  })),
});

export default [
  swept('Throughput in memory', {}, { operation: ['add', 'or', 'multiply', 'multiply-low'] }, 'pim', 'peakGops', [
    [728.2, '728'],
    [3276.8, '3276'],
    [33.8, '33'],
    [67.9, '67'],
  ]),
  swept('Throughput of the CPU', {}, { bandwidthGbps: [4096, 1024] }, 'cpu', 'peakGops', [
    [85.3, '85'],
    [21.3, '21'],
  ]),
  swept('Crossover at 24 bits', { bitsMoved: 24 }, { bandwidthGbps: [4096, 1024] }, 'pim', 'crossoverCycles', [
    [614.4, '612'],
    [2457.6, '2500'],
  ]),
  swept('Crossover at 1 Tbit/s', { bandwidthGbps: 1024 }, { bitsMoved: [48] }, 'pim', 'crossoverCycles', [
    [4915.2, '5000'],
  ]),
  swept('Arrays within a power budget', { arrays: 16384 }, { powerWatts: [20, 40] }, 'pim', 'usableArrays', [
    [1953, '1950'],
    [3906, '3900'],
  ]),
  swept(
    'The CPU within a power budget',
    { bandwidthGbps: 16384, bitsMoved: 24 },
    { powerWatts: [20, 40, 160, 1e6] },
    'cpu',
    'peakGops',
    [
      [55.6, '55'],
      [111.1, '111'],
      [444.4, '444'],
      [682.7, '682'],
    ],
  ),
  swept(
    "The CPU's energy over memory's, for one gate",
    { bitsMoved: 3 },
    { operation: [1] },
    'cpu',
    'operationPicojoules',
    [[450, '450']],
    ratioAt,
  ),
  swept(
    "The CPU's energy over memory's, at 16 bits",
    {},
    { operation: ['add'] },
    'cpu',
    'operationPicojoules',
    [[50, '50']],
    ratioAt,
  ),
  swept('Equal energy', {}, { bitsMoved: [48] }, 'pim', 'breakEvenCycles', [[7200, '7200']]),
];
