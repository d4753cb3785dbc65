import { at, ratioAt } from '../judge.js';

const WANG = 'Wang 2014, "Architecture-Level Designs Using Emerging Non-Volatile Memories"';
const KORGAONKAR = 'Korgaonkar 2019, "Building Scalable Architectures Using Emerging Memory Technologies"';
const INDEPENDENT = 'The values are from an independent implementation, on a synthetic workload.';
const MINUTES_PER_YEAR = 525_600;

const hotcold = (seed, accesses, hotLines, coldLines, hotShare, writeShare, more) => {
  return { kind: 'hotcold', seed, accesses, hotLines, coldLines, hotShare, writeShare, ...more };
};

/** A campaign of replays, from rows of a scheme and its value for each metric. */
function replays(title, source, params, metrics, rows, toleranceOf = () => ({})) {
  return {
    title,
    source,
    campaign: { model: 'nvm-cache', params, schemes: rows.map(([scheme]) => scheme), metrics },
    checks: rows.flatMap(([{ name }, ...values]) =>
      metrics.map((metric, column) => ({
        what: `${metric} of ${name}`,
        read: at(name, metric),
        expected: values[column],
        note: INDEPENDENT,
        ...toleranceOf(metric),
      })),
    ),
  };
}

const polf = { kind: 'polf', interval: 10 };
const wcab = { kind: 'wcab' };
const limitOf = (scheme, metric) => (result) => at(scheme, metric)(result).closedForm.value;
const limitRatio = (scheme, baseline) => (result) =>
  limitOf(scheme, 'lifetimeWrites')(result) / limitOf(baseline, 'lifetimeWrites')(result);

/** 400 writes a second to each of the 16,384 lines. */
const steadyWrites = { kind: 'repeat', accesses: 100, cyclesPerAccess: 3e9 / (400 * 16384), clockGHz: 3 };

function hardErrors(title, params, checks, more) {
  return {
    title,
    source: `${WANG}, chapter 6`,
    campaign: {
      model: 'nvm-cache',
      params: { wear: 'even', workload: steadyWrites, ...params },
      schemes: ['disable', 'sec64', 'pad', 'pad-frozen'].map((name) => ({ name, hardErrors: name })),
      metrics: ['lifetimeWrites', 'lifetimeYears', 'initialAvailability'],
      stop: { trials: more?.long ? 24 : 1 },
    },
    checks,
    ...more,
  };
}

const writes = (scheme, expected, published, note) => {
  const read = limitOf(scheme, 'lifetimeWrites');
  return { what: `writes that ${scheme} lasts`, read, expected, relative: 1e-3, published, note };
};
const gain = (scheme, baseline, expected, published, note) => {
  const read = limitRatio(scheme, baseline);
  return { what: `life of ${scheme} over ${baseline}`, read, expected, relative: 5e-3, published, note };
};
const atBirth = (scheme, expected) => {
  return { what: `${scheme} when new`, read: at(scheme, 'initialAvailability'), expected, absolute: 5e-4 };
};
const HALF = 'The text says that its lives end at 10% availability, but they are the 50% points.';

function repeatedAddress(cyclesPerAccess, minutes, days) {
  const workload = { kind: 'repeat', accesses: 88_000, cyclesPerAccess };
  return {
    title: `One line written every ${cyclesPerAccess} cycles`,
    source: `${WANG}, equation 5.9 and section 5.7.3`,
    campaign: {
      model: 'nvm-cache',
      params: { cov: 0, flipProbability: 1, workload },
      schemes: [
        { name: 'lru' },
        { name: 'polf', flush: polf },
        { name: 'i2wap', flush: polf, swapShift: { rotationLimit: true } },
      ],
      metrics: ['firstFailureYears'],
    },
    checks: [
      {
        what: 'minutes under LRU',
        read: (result) => at('lru', 'firstFailureYears')(result).value * MINUTES_PER_YEAR,
        expected: minutes,
        relative: 2e-3,
        published: '6 to 30',
      },
      { what: 'gain of PoLF', read: ratioAt('polf', 'firstFailureYears'), expected: 8.8, relative: 1e-3 },
      {
        what: 'days under i2WAP',
        read: (result) => at('i2wap', 'firstFailureYears')(result).value * 365,
        expected: days,
        relative: 0.01,
        published: 'several months',
      },
    ],
  };
}

export default [
  replays(
    'i2WAP and its parts',
    `${WANG}, chapter 5`,
    { sets: 16, ways: 8, workload: hotcold(1, 200_000, 24, 4096, 0.7, 0.5) },
    ['arrayWrites', 'maxFrameWrites', 'misses', 'memoryWrites', 'interSetVariation', 'intraSetVariation'],
    [
      [{ name: 'lru' }, 129308, 2906, 58924, 29866, 0.1882, 0.4721],
      [{ name: 'swap-shift', swapShift: { interval: 50 } }, 133291, 1194, 66855, 36674, 0.0092, 0.0549],
      [{ name: 'lf', flush: { kind: 'lf' } }, 106013, 975, 106013, 76477, 0.1554, 0.0058],
      [{ name: 'holf', flush: { kind: 'holf' } }, 128180, 1218, 61243, 32160, 0.1871, 0.0147],
      [{ name: 'polf', flush: polf }, 125943, 1336, 65669, 36537, 0.1846, 0.0662],
      [{ name: 'i2wap', swapShift: { interval: 50 }, flush: polf }, 129846, 1145, 72682, 42283, 0.0097, 0.0416],
    ],
    (metric) => ({ absolute: metric.endsWith('Variation') ? 5e-5 : 0 }),
  ),
  repeatedAddress(10, 5.56, 70),
  repeatedAddress(50, 27.8, 348),
  replays(
    'Obstruction-aware bypass',
    `${WANG}, chapter 7`,
    { sets: 64, ways: 8, workload: hotcold(2, 200_000, 128, 65536, [0.95, 0.05], 0.5, { cores: 2 }) },
    ['arrayWrites', 'memoryReads', 'memoryWrites', 'maxFrameWrites'],
    [
      [{ name: 'none' }, 155115, 110457, 58210, 370],
      [{ name: 'oap', obstruction: { kind: 'oap', periodCycles: 2e5, sampleCycles: 2e4 } }, 62662, 60248, 52763, 398],
    ],
  ),
  replays(
    'WCAB, the Virtual Hybrid Cache and their baselines',
    `${KORGAONKAR}, chapter 3`,
    {
      sets: 256,
      ways: 16,
      l2: { sets: 64, ways: 8, observers: 4 },
      workload: hotcold(3, 100_000, 1024, 65536, 0.8, 0.15, { cores: 2, cyclesPerAccess: 20 }),
    },
    ['arrayWrites', 'misses', 'stallCycles'],
    [
      [{ name: 'exclusive' }, 67731, 22266, 746040],
      [{ name: 'dead', writeBypass: { kind: 'dead' } }, 47766, 23490, 166620],
      [{ name: 'wcab', writeBypass: wcab }, 49579, 22624, 170200],
      [{ name: 'lap', inclusion: 'lap' }, 33194, 23445, 3780],
      [{ name: 'vhc', virtualHybrid: {} }, 37649, 26704, 3540],
      [{ name: 'vhc-wcab', virtualHybrid: {}, writeBypass: wcab }, 37504, 26684, 3540],
      [{ name: 'hybrid', sramWays: 4 }, 36694, 26611, 92600],
      [{ name: 'inclusive', inclusion: 'inclusive' }, 37502, 23734, 33100],
    ],
    (metric) => ({ relative: metric === 'stallCycles' ? 0.1 : 0.03 }),
  ),
  hardErrors('Point-and-Discard, in the limit of a large cache', {}, [
    writes('disable', 3.283e14, '3.25e14', HALF),
    writes('sec64', 8.473e14),
    writes('pad', 1.435e15, '1.41e15', HALF),
    writes('pad-frozen', 1.502e15),
    gain('pad', 'disable', 4.37, '4.6', "The source's own counts give 4.34."),
    gain('pad', 'sec64', 1.69, '1.7'),
    gain('pad-frozen', 'disable', 4.58, '4.6'),
    gain('pad-frozen', 'sec64', 1.77, '1.7'),
    atBirth('pad', 0.897),
    atBirth('sec64', 0.996),
    ...[
      ['disable', 3.283e14, '1.5'],
      ['pad', 1.435e15, '6.8'],
    ].map(([scheme, total, published]) => ({
      what: `years that ${scheme} lasts`,
      read: limitOf(scheme, 'lifetimeYears'),
      expected: total / (400 * 16384 * 60 * MINUTES_PER_YEAR),
      relative: 1e-3,
      published,
      note: 'The published 400 writes a second are for each line.',
    })),
  ]),
  hardErrors('Point-and-Discard with cov 0.2', { cov: 0.2, sets: 16 }, [
    gain('pad', 'disable', 1.56, '1.6'),
    gain('pad', 'sec64', 1.24, '1.3'),
    gain('pad-frozen', 'disable', 1.6, '1.6'),
    gain('pad-frozen', 'sec64', 1.26, '1.3'),
  ]),
  hardErrors('Point-and-Discard with cov 0.4', { cov: 0.4, sets: 16 }, [
    gain('pad', 'sec64', 21.9, '6.1', 'Differs: SEC64 starts barely above half availability, and disable below it.'),
    atBirth('disable', 0.041),
    atBirth('sec64', 0.548),
  ]),
  hardErrors('Point-and-Discard down to 10% availability', { availability: 0.1 }, [
    writes('disable', 7.081e14, '3.25e14', HALF),
    writes('pad', 1.804e15, '1.41e15', HALF),
  ]),
  hardErrors(
    'Point-and-Discard, sampled',
    {},
    Object.entries({ disable: 3.283e14, sec64: 8.473e14, pad: 1.435e15, 'pad-frozen': 1.502e15 }).map(
      ([scheme, expected]) => ({
        what: `writes that ${scheme} lasts`,
        read: at(scheme, 'lifetimeWrites'),
        expected,
        relative: 1e-3,
      }),
    ),
    { long: true },
  ),
];
