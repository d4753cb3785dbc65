import { at } from '../judge.js';

const CHAIN_PAPER = 'Ciciani and Iazeolla 1991, "A Markov Chain-Based Yield Formula for VLSI Fault-Tolerant Chips"';
const TREE_PAPER = 'Ciciani 1991, "Redundancy Effect on Yield of Binary Tree RAMs"';
const INDEPENDENT = 'an independent implementation';

const campaign = (schemes, params, metrics, rest) => ({
  model: 'markov-yield',
  params: { pairs: 'random', tolerance: 1e-9, ...params },
  schemes,
  metrics,
  estimator: 'exact',
  ...rest,
});
const check = (what, read, expected, absolute, published, note) => ({
  what,
  read,
  expected,
  absolute,
  published,
  note,
});
const detail = (name, key) => (result) => result.points[0].schemeDetails[name][key];

/** By cells needed: the sums up to 6, 11 and 21 faults, and the limit. */
const M_OF_N = [
  [0.95943, 0.97679, 0.97882, 0.97885],
  [0.94251, 0.94654, 0.94663, 0.94664],
  [0.89964, 0.89985, 0.89985, 0.89985],
  [0.82859, 0.82859, 0.82859, 0.82859],
  [0.69883, 0.69883, 0.69883, 0.69883],
];

const mOfNCases = M_OF_N.map((yields, row) => {
  const cutoffs = [6, 11, 21, 1000];
  return {
    title: `${row + 1} of 5 cells`,
    source: `${CHAIN_PAPER}, Table V`,
    campaign: campaign(
      [{ name: 'cells', kind: 'm-of-n', spares: 4 - row }],
      { cells: { needed: row + 1, meanFaultsPerCell: 0.2 }, clustering: { alpha: 0.2 } },
      ['yield'],
      { sweep: { maxFaults: cutoffs } },
    ),
    checks: cutoffs.map((most, point) =>
      check(
        most < 1000 ? `up to ${most} faults` : 'the limit',
        at('cells', 'yield', point),
        yields[point],
        2e-5,
        yields[point].toFixed(5),
        most < 1000 ? `The paper labels this column ${most - 1}.` : undefined,
      ),
    ),
  };
});

/** Mean faults, alpha, the best spares, and the effective yield with 0 to 10 spares: chain first, then baseline. */
const GRIDS = [
  [
    3,
    2,
    [6, 5],
    [0.03125, 0.06063, 0.08197, 0.0955, 0.10289, 0.10591, 0.10595, 0.10406, 0.10096, 0.09713, 0.09293],
    [0.03125, 0.06111, 0.08143, 0.09285, 0.09776, 0.09839, 0.09635, 0.09274, 0.08827, 0.0834, 0.0784],
  ],
  [
    3,
    6,
    [8, 6],
    [0.00781, 0.02147, 0.0369, 0.05102, 0.06232, 0.07047, 0.07575, 0.07866, 0.07973, 0.07944, 0.07816],
    [0.00781, 0.02177, 0.03633, 0.04814, 0.05625, 0.06094, 0.06292, 0.0629, 0.06152, 0.05924, 0.05642],
  ],
  [
    6,
    2,
    [7, 5],
    [0.0102, 0.02097, 0.02976, 0.0361, 0.04023, 0.04259, 0.04363, 0.04371, 0.04312, 0.04207, 0.04073],
    [0.0102, 0.02116, 0.0295, 0.03481, 0.03761, 0.0386, 0.03835, 0.0373, 0.03577, 0.03396, 0.03202],
  ],
];
const GRID_POLICIES = ['bypass', 'counts'];

const gridCases = GRIDS.map(([meanFaults, alpha, best, ...columns]) => ({
  title: `A grid of 15 by 15 processors with ${meanFaults} faults and alpha ${alpha}`,
  source: `${CHAIN_PAPER}, Tables VIII to X`,
  campaign: campaign(
    GRID_POLICIES.flatMap((policy) =>
      columns[0].map((_, spares) => ({ name: `${policy}-${spares}`, kind: 'grid', policy, spares })),
    ),
    { grid: { meanFaults }, clustering: { alpha }, maxSpares: 10 },
    ['effectiveYield', 'bestSpares'],
  ),
  checks: GRID_POLICIES.flatMap((policy, column) => [
    ...columns[column].map((expected, spares) => {
      const printed = expected === 0.03481 ? ['0.02950', 'The paper repeats the row above.'] : [expected.toFixed(5)];
      return check(
        `${policy}, ${spares} spares`,
        at(`${policy}-${spares}`, 'effectiveYield'),
        expected,
        2e-5,
        ...printed,
      );
    }),
    check(`${policy}, best spares`, at(`${policy}-0`, 'bestSpares'), best[column], 0, String(best[column])),
  ]),
}));

const ram = (policy, spares = 1) => ({ name: `${policy}-${spares}`, kind: 'ram', policy, spares });
const ORDER_FREE = 'The published values tend to the order-free limit, which one-by-one repair cannot reach.';
const RAM_ROWS = [
  [4, 0.57356, '0.587'],
  [16, 0.55822, '0.563'],
  [64, 0.5538, '0.562'],
  [256, 0.55265, '0.561'],
  [1024, 0.55236, '0.56'],
];

const ramCases = ['exact', 'plain'].map((estimator) => ({
  title: `A RAM with spare lines, ${estimator === 'exact' ? 'solved' : 'sampled'}`,
  source: `${CHAIN_PAPER}, Table VII, and ${INDEPENDENT}`,
  campaign: campaign(
    [ram('paper'), ram('patterns'), ram('paper', 3), ram('balanced', 3), ram('patterns', 3)],
    {},
    ['yield'],
    { sweep: { 'ram.size': RAM_ROWS.map(([size]) => size) }, estimator, stop: { trials: 40_000 } },
  ),
  checks: [
    check('patterns', at('patterns-1', 'yield'), 0.56164, 1e-5, '0.56'),
    ...RAM_ROWS.map(([size, expected, published], point) =>
      check(`${size} lines`, at('paper-1', 'yield', point), expected, 1e-5, published, ORDER_FREE),
    ),
    ...Object.entries({ paper: 0.82196, balanced: 0.83389, patterns: 0.84713 }).map(([policy, expected]) =>
      check(`1024 lines, 3 spares, ${policy}`, at(`${policy}-3`, 'yield', 4), expected, 1e-5),
    ),
  ],
}));

const optimalCase = {
  title: 'Optimal repair with adjacent pairs',
  source: `${INDEPENDENT}, itself sampled to 0.0007`,
  campaign: campaign([ram('optimal')], { pairs: 'adjacent' }, ['yield'], {
    sweep: { 'ram.size': [4, 16] },
    estimator: 'auto',
    stop: { trials: 100_000 },
  }),
  checks: [
    check('4 lines', at('optimal-1', 'yield'), 0.5849, 0.0007),
    check('16 lines', at('optimal-1', 'yield', 1), 0.5686, 0.0007),
  ],
};

/** Leaves, spares, the paper's three yields and ours: all good, with a bin at 0.75, and with one at 0.5 too. */
const TREES = [
  [4, 0, '.1764 .4628 .6179', [0.1759, 0.4621, 0.6174]],
  [4, 1, '.6113 .8490 .8799', [0.6227, 0.8552, 0.8842]],
  [4, 2, '.7526 .9157 .9276', [0.8813, 0.9631, 0.9657]],
  [4, 3, '.9248 .9763 .9773', [0.9565, 0.9854, 0.9857]],
  [4, 4, '.9735 .9898 .9899', [0.9816, 0.992, 0.9921]],
  [4, 5, '.9874 .9934 .9934', [0.9895, 0.9941, 0.9941]],
  [4, 6, '.9913 .9944 .9944', [0.9921, 0.9947, 0.9947]],
  [4, 8, '.9929 .9948 .9948', [0.9931, 0.995, 0.995]],
  [16, 0, '.1228 .7414 .7596', [0.1222, 0.7403, 0.7586]],
  [16, 1, '.6615 .9026 .9026', [0.6791, 0.907, 0.907]],
  [16, 2, '.8695 .9549 .9549', [0.9433, 0.973, 0.973]],
  [16, 3, '.9584 .9768 .9768', [0.969, 0.9794, 0.9794]],
  [16, 4, '.9723 .9803 .9803', [0.9736, 0.9805, 0.9805]],
  [16, 6, '.9738 .9807 .9807', [0.9742, 0.9807, 0.9807]],
  [16, 8, '.9740 .9809 .9809', [0.9742, 0.9806, 0.9806]],
];
const tree = (leaves, spares, rest) => ({ name: `${leaves}-${spares}`, kind: 'tree-ram', leaves, spares, ...rest });
const BINS = { sweep: { 'treeRam.bins': [[0.75], [0.75, 0.5]] } };
const COLUMNS = [
  ['all good', 'yield', 0],
  ['graded to 0.75', 'gradedYield', 0],
  ['graded to 0.5', 'gradedYield', 1],
];
const treeNote = (spares) => {
  if (spares === 0) return 'The calibration was fitted to these rows.';
  return spares <= 4 ? 'Depends on circuit areas and transitions that the paper does not give.' : undefined;
};

const treeCase = {
  title: 'A tree RAM of 4 Mbit',
  source: `${TREE_PAPER}, Tables 5 and 6, and ${INDEPENDENT}`,
  campaign: campaign(
    TREES.map(([leaves, spares]) => tree(leaves, spares)),
    {},
    ['yield', 'gradedYield', 'areaCm2'],
    BINS,
  ),
  checks: [
    ...TREES.flatMap(([leaves, spares, published, ours]) =>
      COLUMNS.map(([what, metric, point], column) =>
        check(
          `${leaves} leaves, ${spares} spares, ${what}`,
          at(`${leaves}-${spares}`, metric, point),
          ours[column],
          1e-4,
          `0${published.split(' ')[column]}`,
          treeNote(spares),
        ),
      ),
    ),
    check('4 leaves, no spares: area', at('4-0', 'areaCm2'), 1.72924, 1e-5),
    check('its interconnect faults', detail('4-0', 'interconnectMean'), 0.004416, 1e-6),
    check('its faults per leaf', detail('4-0', 'leafMean'), 0.54244, 1e-5),
  ],
};

/** With alpha 1 and no spares, a mean of 1 / y - 1 gives the yield y. */
const withYields = (leaves, leafYield, interconnectYield) =>
  tree(leaves, 0, { leafFaults: { cell: 1 / leafYield - 1 }, interconnectFaults: 1 / interconnectYield - 1 });

const binningCase = {
  title: 'Graded yield from given leaf and interconnect yields',
  source: `${TREE_PAPER}, Tables 5 and 6`,
  campaign: campaign(
    [withYields(4, 1 / 1.5412, 0.9953), withYields(16, 0.97555, 0.983)],
    {},
    ['yield', 'gradedYield'],
    BINS,
  ),
  checks: [
    [4, 0.1764, 0.4628, 0.6179],
    [16, 0.6615, 0.9026, 0.9026],
  ].flatMap(([leaves, ...yields]) =>
    COLUMNS.map(([what, metric, point], column) =>
      check(
        `${leaves} leaves, ${what}`,
        at(`${leaves}-0`, metric, point),
        yields[column],
        2e-4,
        String(yields[column]),
        column < 2 ? 'The two inputs were solved from these two columns.' : undefined,
      ),
    ),
  ),
};

/** Leaves, the least cost and best spares at alpha 1, and the best spares at alpha 5. */
const COSTS = [
  [1, 1.6069, 12, 8],
  [4, 1.7619, 6, 5],
  [16, 2.1158, 4, 3],
  [64, 2.9972, 3, 2],
];

const costCase = {
  title: 'The cheapest tree RAM of 4 Mbit',
  source: INDEPENDENT,
  campaign: campaign(
    COSTS.map(([leaves]) => tree(leaves, 0)),
    {},
    ['leastCost', 'bestSpares'],
    { sweep: { 'clustering.alpha': [1, 5] } },
  ),
  checks: COSTS.flatMap(([leaves, cost, ...best]) => [
    check(`${leaves} leaves, least cost`, at(`${leaves}-0`, 'leastCost'), cost, 1e-4),
    check(`${leaves} leaves, best spares`, at(`${leaves}-0`, 'bestSpares'), best[0], 0),
    check(`${leaves} leaves, best spares at alpha 5`, at(`${leaves}-0`, 'bestSpares', 1), best[1], 0),
  ]),
};

const scopeCases = ['exact', 'plain'].map((estimator) => ({
  title: `The clustering scope of 16 leaves, ${estimator === 'exact' ? 'solved' : 'sampled'}`,
  source: INDEPENDENT,
  campaign: campaign([tree(16, 0)], {}, ['yield'], {
    sweep: { 'clustering.scope': ['leaf', 'chip'] },
    estimator,
    stop: { trials: 30_000 },
  }),
  checks: [check('leaf', at('16-0', 'yield'), 0.1222, 1e-4), check('chip', at('16-0', 'yield', 1), 0.3083, 1e-4)],
}));

export default [...mOfNCases, ...gridCases, ...ramCases, optimalCase, treeCase, binningCase, costCase, ...scopeCases];
