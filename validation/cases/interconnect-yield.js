import { at } from '../judge.js';

const QIU = 'Qiu 2003, "Diagnosis and Yield Analysis of a Complex Interconnection Architecture"';
const INDEPENDENT = `an independent implementation of ${QIU}`;

/** The thesis's names for its defect models. */
export const DEFECT_MODELS = {
  poisson: { clustering: { kind: 'none' } },
  BD: { clustering: { scope: 'module' } },
  'MB-S': { clustering: { scope: 'type' } },
  'BE-S': { clustering: { scope: 'type' }, statistics: 'bose-einstein' },
  'MB-L': { clustering: { scope: 'array' } },
  'BE-L': { clustering: { scope: 'array' }, statistics: 'bose-einstein' },
};

const array = (columns, rows, side, bundleArea, density) => {
  return { columns, rows, logicalColumns: side, logicalRows: side, bundleArea, density };
};
const campaign = (params, metrics = ['yield'], rest = { estimator: 'exact' }) => {
  return { model: 'interconnect-yield', params, schemes: [{ name: 'global', level: 'global' }], metrics, ...rest };
};
const detail = (name) => (result) => result.points[0].details[name];

/** An array, then for each defect model the global yield and the losses to patterns 1 and 2. */
const GLOBAL = [
  [
    array(21, 20, 20, 0.096, 0.1963),
    {
      poisson: [0.548676],
      BD: [0.557388, 0.387566, 1.0787e-5],
      'MB-S': [0.561762, 0.348476, 6.2398e-6],
      'BE-S': [0.582394],
      'MB-L': [0.574635, 0.271382, 7.55e-6],
    },
  ],
  [
    array(21, 21, 20, 0.1, 0.4),
    { poisson: [0.47853], BD: [0.504094], 'MB-S': [0.537166], 'BE-S': [0.580833], 'MB-L': [0.549385] },
  ],
  [
    array(22, 22, 20, 0.11, 0.6),
    { poisson: [0.985592], BD: [0.989594], 'MB-S': [0.754984], 'BE-S': [0.822013], 'MB-L': [0.758165] },
  ],
  [
    array(6, 5, 5, 0.11, 0.4),
    {
      poisson: [0.936879],
      BD: [0.939162, 0.108527, 2.7399e-4],
      'MB-S': [0.890203, 0.109467, 2.2474e-4],
      'BE-S': [0.915338],
      'MB-L': [0.893425, 0.098638, 2.5326e-4],
    },
  ],
  [{ ...array(6, 5, 5, 0.1175, 0.4), cellArea: 0.235, elementArea: 0.1175 }, { 'BE-L': [0.916989] }],
];

const globalCases = GLOBAL.flatMap(([params, models]) =>
  Object.entries(models).map(([name, [global, ...losses]]) => ({
    title: `${params.columns} x ${params.rows} at a density of ${params.density}, ${name}`,
    source: INDEPENDENT,
    campaign: campaign({ ...params, ...DEFECT_MODELS[name] }),
    checks: [
      { what: 'global yield', read: at('global', 'yield'), expected: global, absolute: 1e-6 },
      ...losses.map((expected, index) => {
        return {
          what: `loss to pattern ${index + 1}`,
          read: detail(`pattern${index + 1}Loss`),
          expected,
          relative: 1e-4,
        };
      }),
    ],
  })),
);

/** A tenth of the sites are spare. Each row is the sites, the reference and the published pivot. */
const pivotCases = (table, params, note, rows) =>
  rows.map(([sites, expected, published]) => ({
    title: `The pivot of ${sites} sites, Table ${table}`,
    source: QIU,
    campaign: campaign({ ...params, columns: 10, logicalColumns: 9, rows: sites / 10, logicalRows: sites / 10 }, [
      'pivotDensity',
    ]),
    checks: [{ what: 'pivot density', read: at('global', 'pivotDensity'), expected, absolute: 2e-8, published, note }],
  }));

const TABLE_3_4 = { ...DEFECT_MODELS.poisson, bundleArea: 0.1008 };
const TABLE_4_2 = { ...DEFECT_MODELS['BE-L'], cellArea: 0.2112, bundleArea: 0.1056, elementArea: 0.1056 };
const TABLE_3_3 = [
  1.44e-9, 3.59e-11, 8.61e-13, 8.18e-12, 1.77e-13, 7.64e-15, 4.03e-15, 1.28e-17, 1.28e-17, 1.08e-17, 9.11e-19, 7.87e-22,
  4.46e-27,
];

const regressionCase = ([columns, rows, pivot, slope, exactPivot, exactSlope]) => ({
  title: `The regression for ${columns} x ${rows}`,
  source: QIU,
  campaign: campaign(
    { ...TABLE_3_4, columns, rows },
    ['regressionPivot', 'regressionSlope', 'pivotDensity', 'pivotSlope'],
    {},
  ),
  checks: [
    {
      what: 'pivot by regression',
      read: at('global', 'regressionPivot'),
      expected: pivot,
      absolute: 3e-4,
      published: String(pivot),
    },
    {
      what: 'slope by regression',
      read: at('global', 'regressionSlope'),
      expected: slope,
      absolute: 0.01,
      published: String(slope),
    },
    { what: 'exact pivot', read: at('global', 'pivotDensity'), expected: exactPivot, absolute: 1e-5 },
    { what: 'exact slope', read: at('global', 'pivotSlope'), expected: exactSlope, absolute: 1e-3 },
  ],
});

const cellPattern = (index) => (result) => detail('cellPatternLosses')(result)[index];

export default [
  ...globalCases,
  ...pivotCases('3.4', TABLE_3_4, 'Its defect model and areas are inferred.', [
    [30, 0.40550453, '0.40550453'],
    [50, 0.4047984, '0.40479842'],
    [100, 0.40394883, '0.40394883'],
    [430, 0.40650987, '0.40650498'],
    [700, 0.40861149, '0.40861149'],
  ]),
  ...pivotCases('4.2', TABLE_4_2, 'Its element size is inferred.', [
    [20, 0.47279924, '0.47279923'],
    [40, 0.47334148, '0.47334149'],
    [60, 0.47650618, '0.47650617'],
    [80, 0.47814201, '0.47814201'],
  ]),
  ...[
    [21, 20, 0.1845, 8.4, 0.18709, 8.948],
    [21, 21, 0.38, 6.47, 0.37631, 6.354],
    [22, 22, 0.7274, 4.75, 0.7407, 4.619],
  ].map(regressionCase),
  {
    title: 'Patterns of bad cells, Table 3.3',
    source: QIU,
    campaign: campaign({ cellArea: 0.028, bundleArea: 0, density: 1 }),
    checks: TABLE_3_3.map((published, index) => ({
      what: `pattern ${index + 1}`,
      read: cellPattern(index),
      expected: index === 6 ? 7.86e-15 : published,
      relative: 0.01,
      published: published.toExponential(2),
      note:
        index === 6
          ? 'The published value counts only 2(N-1) of the places.'
          : 'A mean of 0.028 defects per cell is fitted.',
    })),
  },
  {
    title: 'The first pattern of bad cells with the cell that the thesis states',
    source: QIU,
    campaign: campaign({ bundleArea: 0 }),
    checks: [
      {
        what: 'pattern 1',
        read: cellPattern(0),
        expected: 5.15e-9,
        relative: 0.002,
        published: '1.44e-9',
        note: 'The table fits a mean of 0.028, not 0.049.',
      },
    ],
  },
  {
    title: '420 cells with 20 spares under one multiplier',
    source: 'exact rational arithmetic',
    campaign: campaign({ ...DEFECT_MODELS['MB-S'], bundleArea: 0 }),
    checks: [{ what: 'global yield', read: at('global', 'yield'), expected: 0.574770118, absolute: 1e-9 }],
  },
  {
    title: '21 x 20 with bundles of 4 wires',
    source: INDEPENDENT,
    campaign: campaign({ bundleArea: 0.0043 }),
    checks: [{ what: 'loss to pattern 1', read: detail('pattern1Loss'), expected: 0.0016464, relative: 1e-4 }],
  },
  {
    title: 'Clustering lowers the yield of 22 x 22 only at low densities',
    source: `${QIU}, section 4.3.2`,
    campaign: campaign(array(22, 22, 20, 0.11, 0.7), ['yield'], {
      estimator: 'exact',
      sweep: { density: [0.7, 0.77, 0.79], 'clustering.scope': ['module', 'type'] },
    }),
    checks: [0.7, 0.77, 0.79].map((density, index) => ({
      what: `sign of BD less MB-S at ${density}`,
      read: (result) =>
        Math.sign(at('global', 'yield', 2 * index)(result).value - at('global', 'yield', 2 * index + 1)(result).value),
      expected: density < 0.78 ? 1 : -1,
    })),
  },
  {
    title: 'The three levels of diagnosis on 6 x 5',
    source: INDEPENDENT,
    campaign: campaign(array(6, 5, 5, 0.11, 0.4), ['yield'], {
      schemes: ['global', 'patterns', 'structural'].map((level) => ({ name: level, level })),
      stop: { trials: 40_000 },
    }),
    checks: [
      { what: 'global', read: at('global', 'yield'), expected: 0.939162 },
      { what: 'patterns', read: at('patterns', 'yield'), expected: 0.8304 },
      { what: 'structural', read: at('structural', 'yield'), expected: 0.832, absolute: 0.002 },
    ],
  },
];
