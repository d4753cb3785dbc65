import { at } from '../judge.js';

const WANG = 'H. Wang 2017, "Architecting Memory Systems upon Highly Scaled Error-Prone Memory Technologies"';
const FORMULAS = 'an independent evaluation of the formulas';
const model = 'stt-ram';
const bare = [{ name: 'it' }];
const both = { stabilitySigma: 0.05, currentSigma: 0.05 };
const reading = (readsPerWrite) => [{ readsPerWrite }];
const near = (what, read, expected) => ({ what, read, expected, relative: 0.01 });

/** One metric of one scheme, at each value of one parameter. */
const swept = (title, metric, params, key, rows, schemes = bare) => ({
  title,
  source: FORMULAS,
  campaign: { model, params, schemes, metrics: [metric], sweep: { [key]: rows.map(([value]) => value) } },
  checks: rows.map(([value, expected], point) =>
    near(`${key} ${JSON.stringify(value)}`, at('it', metric, point), expected),
  ),
});

const POLICIES = {
  none: { kind: 'none' },
  every: { kind: 'every', reads: 100 },
  'on-error': { kind: 'on-error' },
  'after-read': { kind: 'after-read' },
};
const CODES = { bare: 'none', secded: 'secded-72', bch: { kind: 'bch', dataBits: 64, t: 2 } };
const row = (code, values, more = {}, label = code) =>
  Object.entries(POLICIES).flatMap(([policy, restore], column) =>
    values[column] ? [[{ name: `${label}-${policy}`, code: CODES[code], restore, ...more }, values[column]]] : [],
  );
const intervalCase = (title, params, rows, rest) => ({
  title,
  source: 'an independent Markov chain, itself checked read by read',
  campaign: {
    model,
    params: { ...params, retention: false },
    schemes: rows.map(([scheme]) => scheme),
    metrics: ['intervalFailure'],
    ...rest,
  },
  checks: rows.map(([{ name }, expected]) => ({
    ...near(name, at(name, 'intervalFailure'), expected),
    relative: 1e-3,
  })),
});
const rare = { disturbPerRead: 1e-7, senseError: 1e-9, writeError: 1e-6, workload: reading(1e4) };
const rareRows = [
  ...row('bare', [6.262e-2, 6.203e-2, 6.262e-2, 6.718e-4]),
  ...row('secded', [2.463e-3, 2.532e-5, 2.614e-7, 6.671e-10]),
  ...row('bch', [7.261e-5, 7.464e-9, 7.933e-13, 9.567e-15]),
  ...row('secded', [0, 0, 1.64e-5, 1.256e-5], { hiddenReads: 7 }, 'hidden'),
];
const common = { disturbPerRead: 6e-4, senseError: 3e-4, writeError: 5e-3, workload: reading(30) };
const commonRows = row('secded', [0.5185, 0.2162, 0.06975, 0.02417]).map(([scheme, expected]) => [
  scheme.restore.kind === 'every' ? { ...scheme, restore: { kind: 'every', reads: 7 } } : scheme,
  expected,
]);
const sized = (name, metric, expected, published, note) => {
  return { what: `${name}: ${metric}`, read: at(name, metric), expected, published, note };
};
const TRUNCATED = 'The thesis truncates to whole bytes.';

export default [
  {
    title: 'BCH codes for 512 bits at a bit error of 1e-3',
    source: WANG,
    campaign: {
      model,
      params: { disturbPerRead: 0, senseError: 1e-3 },
      schemes: [
        { name: 'strict', dataBits: 512, readTarget: 1e-15 },
        { name: 'loose', dataBits: 512, readTarget: 1e-5 },
      ],
      metrics: ['correctableBits', 'checkBits'],
    },
    checks: [
      sized('strict', 'correctableBits', 14),
      sized('strict', 'checkBits', 140, '17 B (= 136 to 143)', TRUNCATED),
      sized('loose', 'correctableBits', 6),
      sized('loose', 'checkBits', 60, '7 B (= 56 to 63)', TRUNCATED),
    ],
  },
  swept('Read disturb against the current', 'disturbPerRead', {}, 'readCurrent', [
    [0.3, 6.305e-15],
    [0.5, 1.389e-10],
    [0.7, 3.059e-6],
  ]),
  swept('Mean read disturb under variation', 'disturbPerRead', {}, 'variation', [
    [{ stabilitySigma: 0.05 }, 3.033e-10],
    [both, 7.256e-10],
  ]),
  swept('Cells flipped by a million reads', 'bitError', { senseError: 0 }, 'variation', [
    [{}, 1.389e-4],
    [both, 7.189e-4],
  ]),
  swept(
    'SEC-DED over 10,000 reads with no restore',
    'intervalFailure',
    { senseError: 0, writeError: 0, retention: false, workload: reading(1e4) },
    'variation',
    [
      [{}, 4.93e-9],
      [both, 1.345e-7],
    ],
    [{ name: 'it', code: 'secded-72' }],
  ),
  swept('Retention over a year', 'retentionError', { years: 365.25 / 365 }, 'temperatureK', [
    [300, 6.087e-6],
    [358, 1.986e-2],
  ]),
  swept('Retention under variation', 'retentionError', { years: 365.25 / 365 }, 'variation', [
    [{ stabilitySigma: 0.05 }, 1.358e-4],
  ]),
  swept('Write errors at twice the critical current', 'writeError', {}, 'writePulseNanoseconds', [[10, 1.271e-7]]),
  swept('Write errors at 1.5 times it', 'writeError', { writeCurrent: 1.5 }, 'writePulseNanoseconds', [
    [10, 1.865e-3],
    [20, 8.476e-8],
  ]),
  swept('The sensing surrogate', 'senseError', {}, 'cell', [
    ['22nm', 4.646e-7],
    ['45nm', 7.035e-8],
  ]),
  {
    title: 'The best read current',
    source: FORMULAS,
    campaign: {
      model,
      params: { readCurrent: 'best' },
      schemes: bare,
      metrics: ['bestReadCurrent', 'bitError'],
      sweep: { workload: [reading(10), reading(1e6)] },
    },
    checks: [
      { what: 'current for 10 reads', read: at('it', 'bestReadCurrent'), expected: 0.568, absolute: 0.003 },
      near('bit error for 10 reads', at('it', 'bitError'), 2.709e-7),
      { what: 'current for 1e6 reads', read: at('it', 'bestReadCurrent', 1), expected: 0.397, absolute: 0.003 },
      near('bit error for 1e6 reads', at('it', 'bitError', 1), 2.978e-6),
    ],
  },
  intervalCase('Restore policies, by the chain', rare, rareRows, { estimator: 'exact' }),
  intervalCase('Restore policies, sampled where that is quick', rare, rareRows, { stop: { trials: 10_000 } }),
  intervalCase('Frequent errors, by the chain', common, commonRows, { estimator: 'exact' }),
  intervalCase('Frequent errors, by plain sampling', common, commonRows, {
    estimator: 'plain',
    stop: { trials: 10_000 },
  }),
];
