import { at } from '../judge.js';

const CHEN = 'Chen 2014, "Energy-efficient and cost-effective reliability design in memory systems"';

const CODES = [
  { name: 'none', kind: 'none' },
  { name: 'secded', kind: 'e3cc' },
  ...[1, 2, 3].map((t) => ({ name: `bch${t}`, kind: 'e3cc', code: { kind: 'bch', dataBits: 512, t } })),
];

/** Each scheme's closed form to the digits known, and its sampled value. */
const lifetimes = (expected) =>
  Object.entries(expected).flatMap(([scheme, hours]) => [
    {
      what: `exact MTTF of ${scheme}`,
      read: (result) => at(scheme, 'mttfHours')(result).exact,
      expected: hours,
      relative: 6e-6,
    },
    { what: `sampled MTTF of ${scheme}`, read: at(scheme, 'mttfHours'), expected: hours },
  ]);

const gain = (scheme) => (result) =>
  Math.log10(at(scheme, 'mttfHours')(result).exact / at('none', 'mttfHours')(result).exact);

const WIDTHS = [64, 32, 16, 8];

/** A stride that wraps one line further each round: so many sequential streams that take turns. */
const streams = (count) => ({
  kind: 'stream',
  ...(count === 1 ? { lines: 8192 } : { lines: count * 8192 - 1, stride: 8192 }),
  writeShare: 0,
  accesses: count * 1024,
});

export default [
  {
    title: '4 GiB at 25,000 FIT per Mibit, never scrubbed',
    source: `Closed forms, after ${CHEN}, section 3.5.5`,
    campaign: {
      model: 'embedded-ecc',
      params: { dataBytes: '4 GiB' },
      schemes: CODES,
      metrics: ['mttfHours', 'sdc', 'capacity'],
      stop: { trials: 5000 },
    },
    checks: [
      ...lifetimes({ none: 1.2207, secded: 31732.1, bch1: 12305.6, bch2: 315759, bch3: 1.72835e6 }),
      ...[4.0, 5.41, 6.15].map((expected, index) => ({
        what: `orders of magnitude gained at t = ${index + 1}`,
        read: gain(`bch${index + 1}`),
        expected,
        absolute: 0.005,
        published: ['2', '4', '5'][index],
        note: 'The source states neither its baseline nor its scrubbing; ours is over no ECC, never scrubbed.',
      })),
      {
        what: 'triple errors that (532,512) miscorrects',
        read: at('bch2', 'sdc'),
        expected: 0.132,
        absolute: 0.0005,
        published: '0',
        note: 'Detecting every triple error takes the extended (533,512) code.',
      },
      { what: 'usable capacity', read: at('secded', 'capacity'), expected: 7 / 8 },
      {
        what: 'storage overhead',
        read: (result) => result.points[0].storageOverhead.secded,
        expected: 0.140625,
        published: '14.1%',
      },
    ],
  },
  {
    title: '4 GiB at 25,000 FIT per Mibit, scrubbed daily',
    source: 'Closed forms',
    campaign: {
      model: 'embedded-ecc',
      params: { dataBytes: '4 GiB', scrub: '24h' },
      schemes: CODES.slice(1),
      metrics: ['mttfHours'],
      stop: { trials: 5000 },
    },
    checks: lifetimes({ secded: 5.34168e7, bch1: 8.0325e6, bch2: 7.64974e13, bch3: 9.3812e20 }),
  },
  {
    title: '4 GiB under SEC-DED, upset by upset',
    source: 'Closed forms',
    long: true,
    campaign: {
      model: 'embedded-ecc',
      params: { dataBytes: '4 GiB', method: 'events' },
      schemes: CODES.slice(0, 3),
      metrics: ['mttfHours'],
      stop: { trials: 600 },
    },
    checks: lifetimes({ none: 1.2207, secded: 31732.1, bch1: 12305.6 }),
  },
  {
    title: 'A quarter of the rows protected, and 1% of the rest critical',
    source: `Closed forms, for the case study of ${CHEN}, chapter 4`,
    campaign: {
      model: 'embedded-ecc',
      params: { channels: 1, dimms: 1 },
      schemes: [
        {
          name: 'selective',
          kind: 'selective',
          regions: [
            { code: 'none', criticalShare: 0.01 },
            { code: 'secded-72', rows: 8192 },
          ],
        },
      ],
      metrics: ['mttfHours'],
      stop: { trials: 5000 },
    },
    checks: lifetimes({ selective: 162.759 }),
  },
  {
    title: 'Read traffic when no check bits are cached',
    source: `${CHEN}, section 3.3.4`,
    campaign: {
      model: 'embedded-ecc',
      params: { workload: streams(1) },
      schemes: WIDTHS.map((rankWidth) => ({ name: `x${rankWidth}`, kind: 'e3cc', rankWidth, eccCacheEntries: 0 })),
      metrics: ['extraReadTraffic', 'bytesPerRead'],
    },
    checks: WIDTHS.flatMap((width, index) => [
      {
        what: `extra traffic at ${width} bits`,
        read: at(`x${width}`, 'extraReadTraffic'),
        expected: [7, 3, 1, 0][index] / 9,
        absolute: 1e-12,
        published: ['77.8%', '33%', '11%', '0%'][index],
      },
      { what: `bytes per read at ${width} bits`, read: at(`x${width}`, 'bytesPerRead'), expected: 64 + width },
    ]),
  },
  ...[
    [1, 0.875],
    [8, 0.875],
    [9, 0],
  ].map(([count, hitRate]) => ({
    title: `An ECC cache of 64 entries under ${count} sequential read streams`,
    source: 'Counting: each stream needs 8 entries',
    campaign: {
      model: 'embedded-ecc',
      params: { workload: streams(count) },
      schemes: [{ name: 'e3cc', kind: 'e3cc' }],
      metrics: ['eccCacheHitRate', 'extraReadTraffic'],
    },
    checks: [
      { what: 'hit rate', read: at('e3cc', 'eccCacheHitRate'), expected: hitRate },
      {
        what: 'extra traffic',
        read: at('e3cc', 'extraReadTraffic'),
        expected: ((1 - hitRate) * 7) / 9,
        absolute: 1e-12,
      },
    ],
  })),
];
