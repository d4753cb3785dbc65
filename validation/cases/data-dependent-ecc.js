import { at } from '../judge.js';

const WANG = 'H. Wang 2017, "Architecting Memory Systems upon Highly Scaled Error-Prone Memory Technologies"';
const FORMULAS = 'an independent evaluation of the formulas';
const model = 'data-dependent-ecc';
const uniform = { name: 'k64', kind: 'uniform' };
const perClass = (dataBits) => ({ name: `k${dataBits}`, kind: 'per-class', dataBits });
const check = (name, metric, expected, more = {}) => ({
  what: `${metric} of ${name}`,
  read: at(name, metric),
  expected,
  ...more,
});

const dram = (weakRate, rows) => ({
  title: `1 GiB of DRAM at a weak-cell rate of ${weakRate}`,
  source: FORMULAS,
  campaign: {
    model,
    params: { technology: { kind: 'dram', weakRate } },
    schemes: [uniform, perClass(4096), perClass(32_768)],
    metrics: ['correctableBits', 'efficiency'],
  },
  checks: ['k64', 'k4096', 'k32768'].flatMap((name, index) => [
    check(name, 'correctableBits', rows[index][0]),
    check(name, 'efficiency', rows[index][1], { absolute: 1e-4 }),
  ]),
});

export default [
  dram(3.9e-5, [
    [4, 0.6957],
    [9, 0.8728],
    [16, 0.8857],
  ]),
  dram(1.2e-6, [
    [3, 0.7529],
    [4, 0.9096],
    [6, 0.916],
  ]),
  {
    title: 'the yield of 2^30 words that each fail at 1e-13',
    source: `${WANG}, section 3.1`,
    campaign: {
      model,
      // With no code, a word of 64 bits fails 64 times as often as a cell.
      params: { technology: { kind: 'dram', weakRate: 1e-13 / 64 }, target: 2e-13, capacityBytes: '8 GiB' },
      schemes: [uniform],
      metrics: ['yield'],
    },
    checks: [check('k64', 'yield', 0.99989, { absolute: 5e-6, published: 'over 99.99%', note: 'it is rounded there' })],
  },
  {
    title: "an SSD's STT-RAM buffer of 1 GiB",
    source: `${FORMULAS}; ${WANG}, section 3.2.4`,
    campaign: {
      model,
      params: { technology: { kind: 'stt-ram' } },
      schemes: [uniform, perClass(4096), perClass(512)],
      metrics: ['pages', 'capacityGain', 'tableCorrectableBits'],
    },
    checks: [
      check('k64', 'tableCorrectableBits', 3),
      check('k64', 'pages', 131_843, { absolute: 3 }),
      check('k4096', 'pages', 172_912, { absolute: 3 }),
      check('k512', 'pages', 166_524, { absolute: 3 }),
      check('k4096', 'capacityGain', 0.311, {
        absolute: 1e-3,
        published: '26%',
        note: 'its sensing errors and word length are not given',
      }),
    ],
  },
];
