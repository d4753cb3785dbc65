import { at } from '../judge.js';

const SOURCE =
  'Lee, Park and Kang 2011, "A Die-Selection Method Using Search-Space Conditions for Yield Enhancement in 3D Memory", Table 1';
const NOTE = "The paper's fault sets are unknown; ours are fitted to its yields without sharing.";
const SPARES = [
  [2, 2],
  [2, 4],
  [4, 4],
];
const COLUMNS = [
  ['cond123', 'noSharing', 'no sharing'],
  ['exactMatch', 'yield', 'exactMatch'],
  ['cond123', 'yield', 'cond123'],
];

/** In per cent, for each of COLUMNS and each of SPARES: published, then the reference. */
const TABLE = {
  DL: [
    '37.43 51.03 63.46 / 37.8 51.3 63.6',
    '56.98 73.96 96.02 / 63.6 84.2 97.5',
    '59.48 81.46 96.60 / 63.6 84.3 97.5',
  ],
  UL: [
    '24.60 35.29 46.89 / 24.9 35.5 46.6',
    '37.36 49.56 78.94 / 44.4 65.5 86.4',
    '39.74 60.44 82.20 / 44.6 65.6 87.5',
  ],
  IL: [
    '12.05 19.71 29.76 / 11.8 19.4 29.1',
    '17.36 24.38 48.52 / 20.3 34.8 52.4',
    '18.90 32.92 51.56 / 20.4 34.8 53.1',
  ],
  DH: ['42.37 59.74 77.08 / 40.6 56.6 72.0', '64.56 88.38 100 / 71.2 93.7 99.9', '70.96 97.58 100 / 71.9 95.3 100.0'],
  UH: [
    '27.33 40.29 55.92 / 27.1 40.3 55.3',
    '41.62 57.20 93.46 / 47.6 73.7 89.3',
    '45.58 71.86 96.74 / 48.1 73.8 100.0',
  ],
  IH: [
    '13.01 22.80 37.65 / 13.3 23.6 38.6',
    '18.66 28.52 59.62 / 22.5 41.6 65.8',
    '20.92 39.94 64.00 / 22.7 41.7 69.1',
  ],
};

const caseOf = (faults, trials, long) => ({
  title: `Fault set ${faults}, ${trials} lots`,
  source: SOURCE,
  long,
  campaign: {
    model: 'die-selection',
    params: { faults },
    schemes: SPARES.flatMap(([spareRows, spareColumns], design) =>
      ['cond123', 'exactMatch'].map((pairing) => ({ name: `${pairing}-${design}`, pairing, spareRows, spareColumns })),
    ),
    stop: { trials },
  },
  checks: COLUMNS.flatMap(([pairing, metric, label], column) => {
    const [published, reference] = TABLE[faults][column].split(' / ').map((part) => part.split(' '));
    return SPARES.map((spares, design) => ({
      what: `${label}, (${spares.join(', ')}) spares`,
      read: at(`${pairing}-${design}`, metric),
      expected: reference[design] / 100,
      absolute: 0.008,
      errors: long ? 0 : 2,
      published: `${published[design]}%`,
      note: NOTE,
    }));
  }),
});

export default [
  caseOf('UH', 8, false),
  ...Object.keys(TABLE).map((faults) => caseOf(faults, 30, true)),
  {
    title: 'Analyser storage for 1024 x 1024 with 2 spare rows and 4 spare columns',
    source: 'the formulas of Lee, Park and Kang 2011',
    campaign: {
      model: 'die-selection',
      params: { spareRows: 2, spareColumns: 4 },
      metrics: ['lrmBits', 'sfccBits', 'sharedLrmBits', 'sharedSfccBits'],
      estimator: 'exact',
    },
    checks: Object.entries({ lrmBits: 640, sfccBits: 360, sharedLrmBits: 3344, sharedSfccBits: 1276 }).map(
      ([metric, expected]) => ({ what: metric, read: at('default', metric), expected }),
    ),
  },
];
