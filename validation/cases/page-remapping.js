import { at } from '../judge.js';

const WANG = 'H. Wang 2017, "Architecting Memory Systems upon Highly Scaled Error-Prone Memory Technologies"';
const FORMULAS = 'an independent evaluation of the formulas';
const model = 'page-remapping';
const BLOCKS = [
  [0, 61_440],
  [4, 15_026],
  [6, 259.1],
];
const recycled = (t) => ({ name: `t${t}`, recycle: { kind: 'crc-first', t } });
const inOnePage = (rest, relative) => ({
  source: `${FORMULAS}; ${WANG}, section 5.2.3`,
  campaign: {
    model,
    params: { badPageRate: 0.05, groupPages: 1 },
    schemes: [recycled(2), recycled(4)],
    metrics: ['objectFailure', 'decodedShare', 'breakEvenShare'],
    ...rest,
  },
  checks: [
    { what: 'failure at t = 2', read: at('t2', 'objectFailure'), expected: 5.577e-5, relative },
    { what: 'failure at t = 4', read: at('t4', 'objectFailure'), expected: 1.86e-9, relative },
    { what: 'CRC mismatches', read: at('t2', 'decodedShare'), expected: 0.5074, relative },
    {
      what: 'break-even',
      read: at('t2', 'breakEvenShare'),
      expected: 0.859,
      relative,
      published: 'worse at 95% (= 0.95)',
    },
  ],
});

export default [
  {
    title: 'the remap table for 256 MiB of 4 GiB with a tenth of the pages bad',
    source: `${WANG}, section 5.3.1`,
    campaign: {
      model,
      params: { criticalBytes: '256 MiB', badPageRate: 0.1 },
      schemes: [
        { name: 'mended', remap: {} },
        { name: 'published', remap: { entry: 'tag' } },
      ],
      metrics: ['missCycles', 'tableBytes'],
      stop: { trials: 10 },
    },
    checks: [
      { what: 'bytes', read: at('published', 'tableBytes'), expected: 71_680, published: '70 kB (= 70000 to 71680)' },
      {
        what: 'cycles of a miss',
        read: at('mended', 'missCycles'),
        expected: 1.056,
        absolute: 5e-4,
        published: '2.35',
        note: 'its table is not stated, and its Eq. 5.1 counts pages that are not critical',
      },
    ],
  },
  {
    title: 'free buddy blocks in 4 GiB with one page in 16 bad',
    source: FORMULAS,
    campaign: {
      model,
      params: { badPageRate: 1 / 16 },
      sweep: { blockOrder: BLOCKS.map(([order]) => order) },
      schemes: [{ name: 'retire' }],
      metrics: ['freeBlocks'],
      stop: { trials: 20 },
    },
    checks: BLOCKS.map(([order, expected], point) => ({
      what: `order ${order}`,
      read: at('retire', 'freeBlocks', point),
      expected,
    })),
  },
  { title: 'a 2 KiB object inside one retired page, exactly', ...inOnePage({ estimator: 'exact' }, 0.001) },
  { title: 'the same through the real CRC and decoder', ...inOnePage({ stop: { trials: 5000 } }, 0.001) },
];
