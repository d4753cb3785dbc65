import { at } from '../judge.js';

const ROBDD_PAPER = 'Carrasco and Suñé 2009, "An ROBDD-Based Combinatorial Method for the Evaluation of Yield"';
const ROMDD_PAPER =
  'Carrasco and Suñé 2004, "Combinatorial Methods for the Evaluation of Yield and Operational Reliability"';
const INDEPENDENT = 'an independent implementation';

const ms = (clusters) => ({ name: `MS${clusters}`, kind: 'ms', clusters });
const smallEsen = (ports, ipsPerPort) => ({
  name: `ESEN${ports}x${ipsPerPort}`,
  kind: 'esen',
  ports,
  ipsPerPort,
  laterIpWeight: 0.5,
  switchWeight: 0.05,
  concentratorWeight: 0.02,
});
const esen = (groups, ports, ipsPerPort) => ({
  name: `ESEN(${groups},${ports}x${ipsPerPort})`,
  kind: 'esen',
  groups,
  ports,
  ipsPerPort,
});
const mesh = (groups, half) => ({ name: `MESH(${groups},${half})`, kind: 'mesh', groups, side: 2 * half });
const fatTree = (arity, levels) => ({ name: `FAT-TREE(${arity},${levels})`, kind: 'fat-tree', arity, levels });

const campaign = (schemes, params, rest) => ({ model: 'soc-yield', params, schemes, metrics: ['yield'], ...rest });
const detail = (name, key) => (result) => result.points[0].schemeDetails[name][key];
const value = (what, read, expected, rest) => ({ what, read, expected, absolute: 1e-6, ...rest });
const count = (what, read, expected, published, note) => ({ what, read, expected, published, note });

/** System, mean defects, the ROMDD's loss, the paper's, the exact yield, and the paper's ROMDD size. */
const ROMDD_ROWS = [
  [ms(2), 2, 0.05647, '0.056', 0.943713, 2034],
  [ms(4), 2, 0.035512, '0.035', 0.964856, 22_760],
  [ms(6), 2, 0.025825, '0.025', 0.974701, 103_228],
  [ms(8), 2, 0.020329, '0.020', 0.980318, 309_136],
  [ms(10), 2, 0.016814, '0.016', 0.983927, 731_748],
  [ms(2), 4, 0.170132, '0.170', 0.829889, 7534],
  [ms(4), 4, 0.115791, '0.115', 0.884275, 635_530],
  [smallEsen(4, 1), 2, 0.09019, '0.090', 0.909884, 3046],
  [smallEsen(4, 2), 2, 0.152682, '0.152', 0.847321, 6995],
  [smallEsen(4, 4), 2, 0.171073, '0.171', 0.828927, 19_547],
  [smallEsen(8, 1), 2, 0.119588, '0.119', 0.880423, 134_512],
  [smallEsen(8, 2), 2, 0.165228, '0.165', 0.834772, 303_657],
  [smallEsen(4, 1), 4, 0.244362, '0.244', 0.755644, 11_666],
  [smallEsen(4, 2), 4, 0.35888, '0.368', 0.64112, 30_783, 'The sizes agree, so the paper probably misprints 0.358.'],
  [smallEsen(4, 4), 4, 0.395562, '0.395', 0.604438, 96_231],
];

const romddCases = ROMDD_ROWS.map(([scheme, mean, loss, published, , size, note]) => ({
  title: `The ROMDD of ${scheme.name} with ${mean} defects`,
  source: `${ROMDD_PAPER}, Table 2`,
  long: size > 8000,
  campaign: campaign(
    [scheme],
    { defects: { mean }, solver: 'romdd', tolerance: 2e-3, maxNodes: 8e6 },
    { metrics: ['yieldLoss'], estimator: 'exact' },
  ),
  checks: [
    value('yield loss', at(scheme.name, 'yieldLoss'), loss, { published, note }),
    count('faults followed', detail(scheme.name, 'mostFaults'), mean === 2 ? 6 : 10),
    count('nodes', detail(scheme.name, 'nodes'), size + 1, String(size), 'We count one node more in every system.'),
  ],
}));

const exactCases = [2, 4].map((mean) => {
  const rows = ROMDD_ROWS.filter((row) => row[1] === mean);
  return {
    title: `Exact yields of the MS and ESEN systems with ${mean} defects`,
    source: INDEPENDENT,
    campaign: campaign(
      rows.map(([scheme]) => scheme),
      { defects: { mean } },
    ),
    checks: [
      ...rows.map(([{ name }, , , , exact]) => value(`${name} yield`, at(name, 'yield'), exact)),
      ...rows
        .filter(([{ kind }]) => kind === 'ms')
        .map(([{ name, clusters }]) => count(`${name} nodes`, detail(name, 'nodes'), 24 * clusters + 5)),
    ],
  };
});

const ORDER = 'The paper orders its variables by heuristics that it does not define.';

/** System, components, ROBDD size, the paper's, and the yield with 1, 10 and 200 defects. */
const largeCases = [
  [mesh(8, 32), 8192, 16_354, '16,354', [0.980968, 0.42411, 0.000657]],
  [mesh(32, 32), 8192, 16_258, '16,258', [0.994951, 0.699861, 0.003278]],
  [fatTree(4, 3), 112, 646, '3,063', [0.934514, 0.232402, 0.000203], ORDER],
  [esen(128, 32, 32), 1216, 15_553, '71,853', [0.99751, 0.898564, 0.02113], ORDER],
  [esen(512, 32, 32), 1216, 14_785, '71,085', [0.998363, 0.969213, 0.131432], ORDER],
].map(([scheme, components, nodes, published, yields, note]) => ({
  title: `The ROBDD of ${scheme.name}`,
  source: `${ROBDD_PAPER}, Tables I and II; yields from ${INDEPENDENT}`,
  long: ![16_258, 646].includes(nodes),
  campaign: campaign([scheme], { tolerance: 1e-7 }, { sweep: { 'defects.mean': [1, 10, 200] }, estimator: 'exact' }),
  checks: [
    count('components', detail(scheme.name, 'components'), components, String(components)),
    count('nodes', detail(scheme.name, 'nodes'), nodes, published, note),
    ...[1, 10, 200].map((mean, point) =>
      value(`yield, ${mean} defects`, at(scheme.name, 'yield', point), yields[point]),
    ),
  ],
}));

const cutoffCases = [
  ['robdd', 585],
  ['robdd-unwindowed', 559],
].map(([solver, faults]) => ({
  title: `Faults that ${solver} follows with 200 defects`,
  source: `${ROBDD_PAPER}, Section III-B`,
  campaign: campaign([ms(2)], { defects: { mean: 200 }, tolerance: 1e-5, solver }),
  checks: [count('faults followed', detail('MS2', 'mostFaults'), faults, String(faults))],
}));

const tree = (gate) => ({
  name: 'tree',
  kind: 'tree',
  tree: `component a b probability=0.2\ncomponent c probability=0.1\ndown = or(${gate}(a, b), c)`,
});
const givenFaults = (faults) => (result) => result.points[0].curves[0].points[faults].value;
const aged = [ms(2), { ...ms(2), name: 'MS2-0.95', coverage: 0.95 }, { ...smallEsen(4, 2), coverage: 0.95 }];

/** Each runs solved and sampled. */
const bothWays = [
  ['A spare pair in series with one block', [tree('and')], {}, 'yield', [0.735532]],
  [
    'An XOR tree under a table of counts',
    [tree('xor')],
    { defects: { table: [0.4, 0.3, 0.2, 0.1] } },
    'yield',
    [0.6453],
  ],
  [
    'Small networks with 4 defects',
    [mesh(2, 2), fatTree(2, 3), esen(8, 8, 2)],
    { defects: { mean: 4 } },
    'yield',
    [0.606586, 0.642842, 0.883163],
  ],
  [
    'Operational reliability',
    aged,
    { ageing: { kind: 'exponential', mttfHours: 87_600 }, years: 1 },
    'reliability',
    [0.894589, 0.874874, 0.688303],
  ],
].flatMap(([title, schemes, params, metric, values]) =>
  ['exact', 'plain'].map((estimator) => ({
    title: `${title}, ${estimator === 'exact' ? 'solved' : 'sampled'}`,
    source: INDEPENDENT,
    campaign: campaign(schemes, params, { metrics: [metric], estimator, stop: { trials: 100_000 } }),
    checks: schemes.map(({ name }, index) => value(`${name} ${metric}`, at(name, metric), values[index])),
  })),
);

export default [
  ...exactCases,
  ...romddCases,
  ...largeCases,
  ...cutoffCases,
  ...bothWays,
  {
    title: 'MS2 given its number of faults',
    source: INDEPENDENT,
    campaign: campaign([ms(2)], {}),
    checks: [1, 0.889053, 0.718793, 0.536339].map((given, at) => value(`${at + 1} faults`, givenFaults(at + 1), given)),
  },
];
