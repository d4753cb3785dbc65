import { at } from '../judge.js';

const FERRERON = 'Ferrerón et al., "A Fault-Tolerant Last Level Cache for CMPs Operating at Ultra-Low Voltage"';
const FITTED = "Each cell's failure probability is fitted to this figure.";
const block = { kind: 'block' };

/** Per scheme: cell failure rate and Vmin at 99.9% yield, and the mean of a die's Vmin. */
const VMIN_ROWS = [
  [{ name: 'none' }, 1.491e-11, 1045.4, 887.3],
  [{ name: 'spares', spares: 16 }, 6.944e-7, 766.4, 746.8],
  [{ name: 'secded', code: 'secded-72' }, 6.11e-7, 770.1, 674.1],
  [{ name: 'dected', code: 'dected-533' }, 6.731e-6, 698.6, 629.9],
  [{ name: 'block-8', disable: { kind: 'block', minWays: 8 } }, 1.275e-4, 602.0, 573.1],
  [{ name: 'word', disable: { kind: 'word', strict: true } }, 2.921e-4, 572.1, 523.3],
  [{ name: 'block', disable: block }, 9.013e-4, 529.8, 508.3],
  [{ name: 'bit-fix', disable: { kind: 'bit-fix' } }, 1.993e-3, 498.6, 470.8],
  [{ name: 'secded-block', code: 'secded-72', disable: block }, 5.29e-3, 457.0, 443.3],
];
const vminSchemes = VMIN_ROWS.map(([scheme]) => scheme);
const meanVmins = VMIN_ROWS.map(([{ name }, , , expected]) => {
  return { what: `${name}: mean die Vmin`, read: at(name, 'dieVminMv'), expected, absolute: 1 };
});

const FAULT_FREE = { C2: 9.9, C3: 27.8, C4: 35.8, C5: 50.6, C6: 59.9 };
const CELLS = Object.keys(FAULT_FREE);
const withCells = (label, scheme, cells = CELLS) =>
  cells.map((cell) => ({ name: `${label}-${cell}`, cell, ...scheme }));
const check = (name, metric, expected, absolute, published, note) => {
  return { what: `${name}: ${metric}`, read: at(name, metric), expected, absolute, published, note };
};
const detail = (result, scheme) => result.points[0].schemeDetails[scheme];

export default [
  {
    title: 'Vmin of an 8 MiB cache, in closed form',
    source: 'an independent evaluation of the binomial formulas on the DPCS curve',
    campaign: {
      model: 'sram-voltage',
      schemes: vminSchemes,
      metrics: ['cellFailureAtYield', 'vminAtYieldMv', 'dieVminMv'],
      estimator: 'exact',
    },
    checks: [
      ...VMIN_ROWS.flatMap(([{ name }, failure, vmin]) => [
        { what: `${name}: p at 99.9%`, read: at(name, 'cellFailureAtYield'), expected: failure, relative: 0.01 },
        check(name, 'vminAtYieldMv', vmin, 1),
      ]),
      ...meanVmins,
    ],
  },
  {
    title: 'Vmin of an 8 MiB cache, die by die',
    source: 'the same closed forms',
    long: true,
    campaign: { model: 'sram-voltage', schemes: vminSchemes, metrics: ['dieVminMv'], stop: { trials: 300 } },
    checks: meanVmins,
  },
  {
    title: 'Vmin with 20 mV between dies',
    source: 'an independent quadrature',
    campaign: {
      model: 'sram-voltage',
      params: { dieSigmaMv: 20 },
      schemes: [{ name: 'block', disable: block }],
      metrics: ['vminAtYieldMv'],
    },
    checks: [check('block', 'vminAtYieldMv', 572.2, 1)],
  },
  {
    title: 'Six cell sizes at 0.5 V',
    source: FERRERON,
    campaign: {
      model: 'sram-voltage',
      schemes: [
        ...withCells('block', { disable: block }),
        ...withCells('word', { disable: { kind: 'word' } }, ['C2', 'C3', 'C6']),
        ...withCells('strict', { disable: { kind: 'word', strict: true } }, ['C6']),
        ...withCells('secded', { code: 'secded-72', disable: block }, ['C2', 'C6']),
        ...withCells('dected', { code: 'dected-533', disable: block }, ['C2', 'C6']),
      ],
      metrics: ['capacity', 'deadSets', 'goodWays', 'yield'],
      estimator: 'exact',
    },
    checks: [
      ...CELLS.map((cell) =>
        check(`block-${cell}`, 'capacity', FAULT_FREE[cell] / 100, 0.001, `${FAULT_FREE[cell]}%`, FITTED),
      ),
      check('block-C2', 'deadSets', 0.1886, 1e-4, '18.9%'),
      check('block-C3', 'deadSets', 0.00545, 1e-5, '0.6%', 'The paper rounds up.'),
      check('block-C5', 'goodWays', 16 * 0.506, 0.16, '50% faulty (= 8.0)'),
      check('block-C2', 'goodWays', 16 * 0.099, 0.16, '90% faulty (= 1.6)'),
      check('word-C2', 'goodWays', 7.945, 0.001, '8'),
      check('word-C3', 'goodWays', 7.996, 0.001, '8'),
      check('word-C6', 'goodWays', 8, 0.001, '8'),
      check('block-C6', 'yield', 0.9963, 1e-4),
      check('block-C5', 'yield', 0.9021, 1e-4),
      check('block-C4', 'yield', 0.00109, 1e-5),
      check('strict-C6', 'yield', 0.6558, 1e-4),
      check('secded-C2', 'capacity', 0.7084, 1e-4),
      check('secded-C6', 'capacity', 0.9806, 1e-4),
      check('dected-C2', 'capacity', 0.5689, 1e-4),
      check('dected-C6', 'capacity', 0.983, 1e-4),
      {
        what: 'faults in a faulty C2 entry',
        read: (result) =>
          (512 * detail(result, 'block-C2').cellFailure) / (1 - at('block-C2', 'capacity')(result).value),
        expected: 2.56,
        absolute: 0.005,
        published: 'three (= 3)',
        note: 'The paper rounds.',
      },
      {
        what: 'area of C6 over C2',
        read: (result) => detail(result, 'block-C6').cellArea / detail(result, 'block-C2').cellArea,
        expected: 1.4107,
        absolute: 0.001,
        published: '+41.1% (= 1.411)',
      },
    ],
  },
];
