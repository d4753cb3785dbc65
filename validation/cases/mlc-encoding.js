import { at } from '../judge.js';

const WANG = 'Wang 2014, "Architecture-Level Designs Using Emerging Non-Volatile Memories", chapter 3';
const SCHEMES = [
  { name: 'plain' },
  { name: 'encode', encode: true },
  { name: 'dcw', dataComparison: true },
  { name: 'both', encode: true, dataComparison: true },
];

const campaign = (workload) => ({
  model: 'mlc-encoding',
  params: { workload: { kind: 'symbols', writes: 200, ...workload } },
  schemes: SCHEMES,
  metrics: ['writePicojoules', 'programmedCells', 'lowEnergyShare'],
  stop: { trials: 300 },
});
const checksOf = (metric, values, tolerance) =>
  Object.entries(values).map(([name, expected]) => ({
    what: `${name} ${metric}`,
    read: at(name, metric),
    expected,
    ...tolerance,
  }));

export default [
  {
    title: 'Uniform data',
    source: `an independent implementation of ${WANG}`,
    campaign: campaign({}),
    checks: [
      ...checksOf(
        'writePicojoules',
        { plain: 58240, encode: 54156, dcw: 43680, both: 41282 },
        { relative: 0.003, errors: 0 },
      ),
      ...checksOf(
        'lowEnergyShare',
        { encode: 0.5414 },
        {
          absolute: 1e-4,
          published: 'a gain of 5% (= 0.525)',
          note: "The thesis's formula allows two mappings. Its encoder has six, and gains 8.3%.",
        },
      ),
      {
        what: 'gain with two mappings (Equation 3.3)',
        read: (result) => result.points[0].details.twoMappingGain,
        expected: 0.0498,
        absolute: 5e-5,
        published: '5%',
      },
    ],
  },
  {
    title: 'Data rich in 01 and 10, of which a write redraws 30%',
    source: `an independent implementation of ${WANG}`,
    campaign: campaign({ probabilities: [0.1, 0.4, 0.4, 0.1], redraw: 0.3 }),
    checks: [
      ...checksOf('writePicojoules', { dcw: 16102, both: 6946 }, { relative: 0.01, errors: 0 }),
      ...checksOf('programmedCells', { dcw: 50.6, both: 50.7 }, { relative: 0.01, errors: 0 }),
    ],
  },
];
