import { at } from '../judge.js';

const CHAO = 'Chao, Chin and Lin 2010, "Mathematical Yield Estimation for Two-Dimensional-Redundancy Memory Arrays"';
const LIANG = 'Liang, "Representatives of Economical Repair Solutions for Memories"';

const setA = { rows: 100, columns: 100, spareRows: 10, spareColumns: 10, faults: { cells: 25 } };
const setB = {
  rows: 8192,
  columns: 4096,
  spareRowWidth: 8,
  spareColumnWidth: 4,
  spareRows: 16,
  spareColumns: 6,
  faults: { meanCells: 12, meanRows: 6, meanColumns: 2 },
};

/** Each row is the swept value, then the reference and the published yield in per cent. */
const induction = (table, params, key, rows) => ({
  title: `Yield by induction, Table ${table}`,
  source: CHAO,
  campaign: {
    model: 'array-repair',
    params,
    schemes: [{ name: 'online', solver: 'online' }],
    metrics: ['inductionYield', 'yield'],
    sweep: { [key]: rows.map(([value]) => value) },
    estimator: 'exact',
  },
  checks: rows.flatMap(([value, reference, published], point) => [
    {
      what: `${key} = ${value}, formula`,
      read: at('online', 'inductionYield', point),
      expected: reference / 100,
      absolute: 1e-5,
      published: `${published}%`,
    },
    {
      what: `${key} = ${value}, online scheme`,
      read: at('online', 'yield', point),
      expected: published / 100,
      absolute: params === setA ? 1.5e-4 : 5e-4,
      published: `${published}%`,
    },
  ]),
});

/** The references are themselves sampled, with the standard error `noise`. */
const sampled = (title, params, solver, key, rows, noise, trials, long) => ({
  title,
  source: `${CHAO}, and an independent simulator`,
  long,
  campaign: {
    model: 'array-repair',
    params,
    schemes: [{ name: solver, solver }],
    metrics: ['yield'],
    sweep: { [key]: rows.map(([value]) => value) },
    stop: { trials },
  },
  checks: rows.map(([value, reference, published], point) => ({
    what: `${key} = ${value}`,
    read: at(solver, 'yield', point),
    expected: reference / 100,
    absolute: 2 * noise,
    published: published && `${published}%`,
    note: published && 'The paper does not say how it breaks ties.',
  })),
});

const profitAt = (spareRows, spareColumns) => (result) =>
  result.points[0].details.candidates.find((row) => row.spareRows === spareRows && row.spareColumns === spareColumns)
    .profit;

const spreadAt = (point) => (result) => {
  const { points } = result.points[point].curves.find(({ name }) => name === 'leadingElementCounts');
  const moment = (power) => points.reduce((total, { x, value }) => total + value * x ** power, 0);
  return Math.sqrt(moment(2) - moment(1) ** 2);
};

const quick = { name: 'quick', solver: 'leading-elements', handOver: false };
const CLASSES = ['rowElements', 'columnElements', 'eitherElements', 'singleElements'];

/** The window, then [reference, published] for LE, its deviation, UCR, AC and SF. */
const TABLE_2 = [
  [20, [19.89, 19.9], [0.32, 0.32], [1.3, 1.4], [17.2, 17.2], [0, 0]],
  [30, [28.4, 28.4], [0.9, 1.02], [11.1, 11.2], [6, 6], [0.1, 0.1]],
  [50, [39.5, 39.5], [1.7, 1.71], [17.9, 17.3], [2.2, 3.1], [1.8, 1.8]],
  [100, [54.71, 54.8], [2.59, 2.58], [19.5, 19.1], [2.1, 2.7], [13.7, 13.7]],
  [200, [69.38, 69.3], [3.06, 3.07], [15.7, 15.7], [0.7, 0.8], [37.2, 37.1]],
  [1000, [91.22, 91.2], [2.55, 2.53], [4.6, 4.6], [0, 0], [82, 82]],
];

const leadingTable = (rows, trials, long) => ({
  title: `Leading elements of 100 faults, Table 2${long ? '' : ', one row'}`,
  source: LIANG,
  long,
  campaign: {
    model: 'array-repair',
    params: { rows: 1000, columns: 1000, faults: { cells: 100 } },
    schemes: [quick],
    metrics: ['leadingElements', ...CLASSES],
    sweep: { 'faults.window': rows.map(([window]) => window) },
    stop: { trials },
  },
  checks: rows.flatMap(([window, count, spread, lines, either, singles], point) => {
    const check = (what, read, [expected, published], absolute = 0.15) => {
      return { what: `window ${window}: ${what}`, read, expected, absolute, published: String(published) };
    };
    return [
      check('LE', at('quick', 'leadingElements', point), count, 0.1),
      check('deviation of LE', spreadAt(point), spread),
      check('UCR', at('quick', 'rowElements', point), lines),
      check('UCC', at('quick', 'columnElements', point), lines),
      check('AC', at('quick', 'eitherElements', point), either),
      check('SF', at('quick', 'singleElements', point), singles),
    ];
  }),
});

const valueOf = (result, scheme, metric) => at(scheme, metric)(result).value;
const gainOver = (scheme) => (result) =>
  valueOf(result, 'quick', 'leadingElements') / valueOf(result, scheme, 'leadingElements') - 1;

export default [
  induction('I', setA, 'faults.cells', [
    [21, 98.889, 98.88],
    [23, 83.793, 83.79],
    [25, 50.671, 50.67],
    [27, 21.005, 21.0],
    [30, 3.012, 3.01],
  ]),
  induction('II', setA, 'spareColumns', [
    [7, 2.846, 2.84],
    [9, 26.344, 26.34],
    [12, 91.637, 91.63],
  ]),
  induction('III', setA, 'columns', [
    [50, 86.874, 86.87],
    [200, 28.134, 28.13],
    [400, 18.745, 18.74],
  ]),
  induction('IV', setB, 'faults.meanCells', [
    [8, 94.116, 94.08],
    [12, 73.08, 73.07],
    [14, 57.155, 57.15],
  ]),
  induction('V', setB, 'faults.meanRows', [
    [2, 94.391, 94.38],
    [8, 56.735, 56.73],
  ]),
  induction('VI', setB, 'spareRows', [
    [14, 57.073, 57.07],
    [20, 92.466, 92.46],
    [28, 99.345, 99.33],
  ]),
  {
    title: 'The most profitable spare counts, Table VII',
    source: CHAO,
    campaign: {
      model: 'array-repair',
      params: { ...setB, candidates: { spareRows: [16, 18, 20, 22, 24, 26, 28], spareColumns: [4, 6, 8, 10, 12, 14] } },
      metrics: ['bestProfit', 'bestSpareRows', 'bestSpareColumns'],
      estimator: 'exact',
    },
    checks: [
      { what: 'profit at (16, 4)', read: profitAt(16, 4), expected: 0.64741, absolute: 1e-5, published: '0.64721' },
      { what: 'profit at (16, 6)', read: profitAt(16, 6), expected: 1.17082, absolute: 1e-5, published: '1.17052' },
      { what: 'profit at (26, 10)', read: profitAt(26, 10), expected: 1.96355, absolute: 1e-5, published: '1.96280' },
      {
        what: 'best profit',
        read: at('default', 'bestProfit'),
        expected: 1.96355,
        absolute: 3e-5,
        published: '1.96280',
      },
      {
        what: 'spares of the best, rows and columns together',
        read: (result) => valueOf(result, 'default', 'bestSpareRows') + valueOf(result, 'default', 'bestSpareColumns'),
        expected: 36,
        published: '(26, 10)',
        note: '(24, 12), (26, 10) and (22, 14) tie to within 2e-5.',
      },
    ],
  },
  sampled(
    'Repair-most, Table I',
    setA,
    'repair-most',
    'faults.cells',
    [
      [22, 94.12, 93.79],
      [25, 50.1, 50.49],
      [28, 11.68, 11.78],
    ],
    7e-4,
    500_000,
    true,
  ),
  sampled(
    'Repair-most, Table IV',
    setB,
    'repair-most',
    'faults.meanCells',
    [
      [8, 94.1, 94.31],
      [12, 73.07, 73.21],
      [14, 57.17, 57.19],
    ],
    5e-4,
    500_000,
    true,
  ),
  sampled(
    'The optimal repair',
    setA,
    'optimal',
    'faults.cells',
    [
      [22, 94.24],
      [25, 51.41],
      [28, 12.59],
    ],
    7e-4,
    100_000,
    false,
  ),
  leadingTable(TABLE_2.slice(2, 3), 3000, false),
  leadingTable(TABLE_2, 10_000, true),
  {
    title: 'The kinds of leading element among 5 faults in 4 x 4, Table 1',
    source: LIANG,
    campaign: {
      model: 'array-repair',
      params: { rows: 4, columns: 4, faults: { cells: 5 } },
      schemes: [quick],
      metrics: ['leadingElements', ...CLASSES],
      stop: { trials: 30_000 },
    },
    checks: [
      [0.38, '38.4%'],
      [0.387, '38.5%'],
      [0.07, '6.9%'],
      [0.163, '16.2%'],
    ].map(([expected, published], index) => ({
      what: `share of ${CLASSES[index]}`,
      read: (result) => valueOf(result, 'quick', CLASSES[index]) / valueOf(result, 'quick', 'leadingElements'),
      expected,
      absolute: 0.01,
      published,
    })),
  },
  {
    title: 'The gain in leading elements over the baselines, 150 faults in 50 x 50',
    source: LIANG,
    campaign: {
      model: 'array-repair',
      params: { rows: 50, columns: 50, faults: { cells: 150 } },
      schemes: [quick, ...['first-met', 'split'].map((selection) => ({ ...quick, name: selection, selection }))],
      metrics: ['leadingElements'],
      stop: { trials: 2000 },
    },
    checks: [
      {
        what: 'over first-met',
        read: gainOver('first-met'),
        expected: 0.171,
        absolute: 0.005,
        published: '7.3%',
        note: "The paper's baseline probably splits.",
      },
      { what: 'over split', read: gainOver('split'), expected: 0.065, absolute: 0.005, published: '7.3%' },
    ],
  },
];
