import { at } from '../judge.js';

const LU = 'Lu, Kuo and Wu, "Design and Evaluation of Fault-Tolerant Interleaved Memory Systems"';
const CHEUNG =
  'Cheung, Sohi, Saluja and Pradhan 1990, "Design and Analysis of a Gracefully Degrading Interleaved Memory System"';

/** A unit lives one hour on average, and the mission is 0.02 of that. */
const UNIT_TIME = { unitFit: 1e9, years: 0.02 / 8760 };
const WHOLE_BANKS = { ...UNIT_TIME, unitsPerBank: 1 };

/** Name, scheme, mean life and reliability. */
const ONE_GROUP = [
  ['no-spares', { kind: 'none' }, 0.003906, 0.005976],
  ['spare-banks', { kind: 'spare-banks', spareBanks: 2 }, 0.011055, 0.093111],
  ['shared-rows', { kind: 'sbftim-1' }, 0.011055, 0.093111],
  ['shared-rows-and-banks', { kind: 'cbftim-1', spareBanks: 2 }, 0.017409, 0.320654],
  ['per-bank', { kind: 'erftim' }, 0.046933, 0.921894],
  ['per-bank-and-banks', { kind: 'sbftim-2', spareBanks: 2 }, 0.078683, 0.9999],
  ['pool-of-10', { kind: 'cbftim-2', pooledUnits: 10 }, 0.042152, 0.98187],
  ['pool-of-32', { kind: 'cbftim-2', pooledUnits: 32 }, 0.121473, 1],
];
const FOUR_GROUPS = [['per-bank', { kind: 'sbftim-2', spareUnits: 1, spareBanks: 1 }, 0.042279, 0.931619]];

const lifetimes = (title, params, rows) =>
  ['exact', 'auto'].map((estimator) => ({
    title: `${title}, ${estimator === 'exact' ? 'in closed form' : 'sampled'}`,
    source: `Derived from the repair rules of ${LU}, which gives no lifetimes`,
    campaign: {
      model: 'interleaved-memory',
      params: { ...UNIT_TIME, ...params },
      schemes: rows.map(([name, scheme]) => ({ name, ...scheme })),
      metrics: ['mttfHours', 'reliability'],
      estimator,
      stop: { trials: 10_000 },
    },
    checks: rows.flatMap(([name, , life, reliability]) => [
      { what: `mean life, ${name}`, read: at(name, 'mttfHours'), expected: life, absolute: 5e-7 },
      { what: `reliability, ${name}`, read: at(name, 'reliability'), expected: reliability, absolute: 5e-7 },
    ]),
  }));

const degrading = (params, rest) => ({
  model: 'interleaved-memory',
  params: { ...WHOLE_BANKS, ...params },
  schemes: ['graceful', 'power-of-two'].map((degradation) => ({ name: degradation, kind: 'none', degradation })),
  metrics: ['mttfHours', 'workHours'],
  estimator: 'exact',
  ...rest,
});

const curveAt =
  (curve, banks, point = 0) =>
  (result) =>
    result.points[point].curves
      .find(({ name, scheme }) => name === `${curve}ByBanks` && scheme === 'graceful')
      .points.find(({ x }) => x === banks).value;

/** From 16 banks down to 8. */
const SLOWDOWNS = {
  nroff: [1, 1.04, 1.04, 1.16, 1.91, 2.03, 2.47, 2.96, 3.5],
  compact: [1, 1.13, 1.16, 1.5, 2.69, 6.36, 15.07, 33.88, 66.1],
  boyer: [1, 1.16, 1.33, 1.58, 1.86, 2.17, 2.99, 4.5, 5.96],
  tak: [1, 1.05, 1.18, 1.25, 1.39, 1.66, 1.79, 2.06, 3.82],
  spice: [1, 1.37, 1.75, 2.01, 2.36, 2.53, 2.75, 3.42, 3.91],
  mpla: [1, 1.02, 1.04, 2.45, 13.2, 15.22, 15.97, 16.21, 16.35],
  cripta: [1, 1.11, 1.41, 1.81, 1.97, 2.18, 2.57, 2.9, 3.2],
  csh: [1, 1.15, 1.26, 1.41, 1.63, 2.01, 2.48, 3.29, 10.62],
};
const byProgram = (programs, rest) =>
  degrading(
    { workload: { kind: 'program', program: programs[0] } },
    { sweep: { 'workload.program': programs }, ...rest },
  );

export default [
  ...lifetimes('Spares for 16 banks of 16 units', {}, ONE_GROUP),
  ...lifetimes('Spares for 4 groups of 4 banks', { groups: 4, banks: 4 }, FOUR_GROUPS),
  {
    title: 'The area of the CAMs',
    source: `${LU}, section 5`,
    campaign: {
      model: 'interleaved-memory',
      schemes: ['cbftim-1', 'cbftim-2'].map((kind) => ({ name: kind, kind })),
      metrics: ['camAreaShare'],
    },
    checks: [
      { what: 'type I', read: at('cbftim-1', 'camAreaShare'), expected: 4.5e-7, absolute: 5e-9, published: 'about 0' },
      {
        what: 'type II',
        read: at('cbftim-2', 'camAreaShare'),
        expected: 1.3e-5,
        absolute: 5e-7,
        published: 'about 0.1%',
        note: "The paper's own formula gives this.",
      },
    ],
  },
  {
    title: 'An address with banks 1 and 2 of 8 dead',
    source: `${CHEUNG}, Table IV`,
    campaign: degrading({ banks: 8, unitBytes: '32 KiB', translate: { deadBanks: [1, 2], addresses: [0x9ffc] } }),
    checks: Object.entries({ logicalBank: 4, physicalBank: 6, word: 0xffe }).map(([what, expected]) => ({
      what,
      read: (result) => result.points[0].details.translations[0][what],
      expected,
    })),
  },
  {
    title: 'Run time from bandwidth and page faults',
    source: `${CHEUNG}, Table VI`,
    campaign: byProgram(Object.keys(SLOWDOWNS)),
    checks: Object.entries(SLOWDOWNS).flatMap(([program, published], point) =>
      published.slice(1).map((expected, index) => ({
        what: `${program} on ${15 - index} banks`,
        read: curveAt('slowdown', 15 - index, point),
        expected,
        absolute: 0.02,
        published: String(expected),
      })),
    ),
  },
  ...['exact', 'auto'].map((estimator) => ({
    title: `Life and work down to 8 of 16 banks, ${estimator === 'exact' ? 'in closed form' : 'sampled'}`,
    source: `Sums over the counts of banks, with the profiles of ${CHEUNG}`,
    campaign: byProgram(['nroff', 'compact'], { estimator, stop: { trials: 10_000 } }),
    checks: [
      { what: 'mean life', read: at('graceful', 'mttfHours'), expected: 0.787872, absolute: 5e-7 },
      ...[
        ['nroff', 0, 'graceful', 0.46408],
        ['nroff', 0, 'power-of-two', 0.26993],
        ['compact', 1, 'graceful', 0.29117],
        ['compact', 1, 'power-of-two', 0.07347],
      ].map(([program, point, scheme, expected]) => ({
        what: `work, ${program}, ${scheme}`,
        read: at(scheme, 'workHours', point),
        expected,
        absolute: 5e-6,
      })),
    ],
  })),
  {
    title: 'A sweep over 24 pages',
    source: 'An independent implementation',
    campaign: degrading({ workload: { kind: 'stride', words: 12288, references: 122_880 } }),
    checks: [
      [16, 7680, 23],
      [15, 20_461, 23],
      [12, 20_461, 23],
      [8, 15_360, 239],
    ].flatMap(([banks, cycles, faults]) => [
      {
        what: `cycles on ${banks} banks`,
        read: (result) => Math.round(122_880 / curveAt('bandwidth', banks)(result)),
        expected: cycles,
      },
      { what: `page faults on ${banks} banks`, read: curveAt('pageFaults', banks), expected: faults },
    ]),
  },
  ...[
    [16, 4.7043],
    [15, 4.5458],
    [12, 4.0361],
    [8, 3.245],
  ].map(([banks, expected]) => ({
    title: `Uniform references to the frames of ${banks} banks`,
    source: 'The mean run of distinct banks',
    campaign: degrading({ minBanks: banks, workload: { kind: 'uniform', words: banks * 1024 } }),
    checks: [{ what: 'bandwidth', read: curveAt('bandwidth', banks), expected, relative: 0.01 }],
  })),
];
