import { at } from '../judge.js';

const WANG = 'H. Wang 2017, "Architecting Memory Systems upon Highly Scaled Error-Prone Memory Technologies"';
const FORMULAS = 'an independent evaluation of the formulas';
const model = 'weak-cells';
const CODES = { 144: [128, 2], 152: [128, 3], 160: [128, 4], 283: [256, 3], 292: [256, 4], 572: [512, 6] };
const scheme = (kind, length, more = {}) => ({
  name: `${kind}-${length}`,
  kind,
  code: { kind: 'bch', dataBits: CODES[length][0], t: CODES[length][1] },
  ...more,
});
const near = (what, read, expected, more = {}) => ({ what, read, expected, relative: 0.01, ...more });
const of = (name, metric, expected, more = {}, point = 0) =>
  near(`${metric} of ${name}`, at(name, metric, point), expected, more);
/** A perfect test, so that cells are flagged at exactly this rate. */
const flagged = (weakRate) => ({ weakRate, missRate: 0, falseAlarmRate: 0 });

const DEFAULT_ROWS = [
  [144, 1.451e-10, 1.452e-10, 4.822e-7],
  [160, 7.794e-15, 7.83e-15, 8.099e-12],
  [283, 1.466e-11, 1.562e-11, 2.559e-8],
  [572, 6.955e-16, 7.022e-16, 3.646e-13],
];
const SCALINGS = [
  [0.53, 64, 3.9e-5],
  [0.6, 64, 1.2e-6],
  [0.6, 128, 1.926e-5],
  [0.7, 256, 2.634e-5],
  [0.48, 64, 1],
];
const RESERVES = [
  [1, 6.96e-16, 8.5e-19],
  [2, 1.16e-17, 7.5e-15],
  [3, 1.17e-19, 4.3e-11],
];

export default [
  {
    title: 'the weak-cell rate under scaling',
    source: `${WANG}, section 3.1, for the first two; ${FORMULAS} for the rest`,
    campaign: {
      model,
      schemes: [scheme('blind', 144)],
      metrics: ['weakRate'],
      sweep: { scaling: SCALINGS.map(([capacitanceScale, refreshMs]) => ({ capacitanceScale, refreshMs })) },
    },
    checks: SCALINGS.map(([scale, milliseconds, expected], point) =>
      near(`scale ${scale} at ${milliseconds} ms`, at('blind-144', 'weakRate', point), expected),
    ),
  },
  {
    title: 'erasure decoding against the blind code at a weak-cell rate of 1e-4',
    source: `${FORMULAS}; ${WANG} claims a gain of at least 1000`,
    campaign: {
      model,
      schemes: DEFAULT_ROWS.flatMap(([length]) => [scheme('blind', length), scheme('erasure', length)]),
      metrics: ['wordFailure', 'guaranteedFailure', 'publishedFailure'],
      stop: { metric: 'wordFailure', relativeError: 0.03 },
    },
    checks: DEFAULT_ROWS.flatMap(([length, published, guaranteed, blind]) => [
      of(`erasure-${length}`, 'publishedFailure', published),
      of(`erasure-${length}`, 'guaranteedFailure', guaranteed),
      of(`erasure-${length}`, 'wordFailure', guaranteed),
      of(`blind-${length}`, 'wordFailure', blind, length === 572 ? { note: 'the gain here is only 520' } : {}),
    ]),
  },
  {
    title: 'a test that misses a tenth of the weak cells',
    source: FORMULAS,
    campaign: {
      model,
      params: { missRate: 0.1 },
      sweep: { weakRate: [1e-4, 1e-3] },
      schemes: [scheme('erasure', 572), scheme('erasure', 144), scheme('blind', 144)],
      metrics: ['guaranteedFailure', 'publishedFailure'],
    },
    checks: [
      of('erasure-572', 'publishedFailure', 5.22e-14),
      of('erasure-144', 'guaranteedFailure', 1.321e-5, {}, 1),
      of('blind-144', 'guaranteedFailure', 4.386e-4, {}, 1),
    ],
  },
  {
    title: 'false alarms cost more than the published formula says',
    source: FORMULAS,
    campaign: {
      model,
      params: { falseAlarmRate: 1e-3 },
      schemes: [scheme('erasure', 572)],
      metrics: ['guaranteedFailure', 'publishedFailure'],
    },
    checks: [of('erasure-572', 'publishedFailure', 6.3e-16), of('erasure-572', 'guaranteedFailure', 2.59e-15)],
  },
  {
    title: 'reserving more errors trades failures for virtual repair',
    source: FORMULAS,
    campaign: {
      model,
      schemes: [scheme('erasure', 572)],
      sweep: { 'schemes.erasure-572.reservedErrors': RESERVES.map(([reserved]) => reserved) },
      metrics: ['publishedFailure', 'virtualRepairWords'],
    },
    checks: RESERVES.flatMap(([, failure, repaired], point) => [
      of('erasure-572', 'publishedFailure', failure, {}, point),
      of('erasure-572', 'virtualRepairWords', repaired * 2 ** 27, { relative: 0.02 }, point),
    ]),
  },
  {
    title: 'the stores on the logic die at a flag rate of 1e-4',
    source: `${FORMULAS}; ${WANG}, sections 4.3 and 4.4`,
    campaign: {
      model,
      params: flagged(1e-4),
      schemes: Object.keys(CODES).map((length) => scheme('erasure', length)),
      metrics: ['virtualRepairBits', 'tableBits', 'storedPositionShare', 'wordError'],
    },
    checks: [
      of('erasure-144', 'virtualRepairBits', 95_456, { relative: 0, published: '1e5' }),
      of('erasure-283', 'virtualRepairBits', 7952, { relative: 0, published: 'about 1e4' }),
      of('erasure-144', 'tableBits', 2_550_285, {
        relative: 0,
        published: '6e5',
        note: 'its entry format is not given',
      }),
      of('erasure-152', 'tableBits', 26_615, { relative: 0, published: 'about 5e4' }),
      of('erasure-283', 'tableBits', 73_097, { relative: 0, published: 'about 5e4' }),
      of('erasure-144', 'storedPositionShare', 0.014, { absolute: 5e-4, published: 'under 0.1%' }),
      of('erasure-283', 'storedPositionShare', 3.9e-4, { absolute: 5e-6, published: 'under 0.1%' }),
      of('erasure-160', 'wordError', 1.587e-2, { published: '1.59e-2' }),
    ],
  },
  {
    title: "the shared decoder's queue at 2.5 of 6.2 GB/s",
    source: `${WANG}, Eq. 4.15`,
    campaign: {
      model,
      params: { weakRate: 1, bandwidth: 2.5 },
      sweep: { queueDepth: [6, 10] },
      schemes: [scheme('blind', 160)],
      metrics: ['decoderBlocking'],
    },
    checks: [
      of('blind-160', 'decoderBlocking', 2.57e-3, { published: '5.6e-4', note: 'that contradicts its own equation' }),
      of(
        'blind-160',
        'decoderBlocking',
        6.78e-5,
        { published: '1.7e-8', note: 'that contradicts its own equation' },
        1,
      ),
    ],
  },
  {
    title: 'whole stacks of 8 GiB, drawn as they come',
    source: FORMULAS,
    campaign: {
      model,
      estimator: 'plain',
      schemes: [scheme('blind', 144), scheme('erasure', 144)],
      metrics: ['failingWords', 'yield'],
      stop: { trials: 500 },
    },
    checks: [
      of('blind-144', 'failingWords', 4.822e-7 * 2 ** 29),
      of('erasure-144', 'yield', Math.exp(-1.452e-10 * 2 ** 29), { relative: 0 }),
    ],
  },
];
