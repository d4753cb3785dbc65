import { at } from '../judge.js';

const QIU = 'Qiu 2003, "Diagnosis and Yield Analysis of a Complex Interconnection Architecture", Tables 3.1 and 3.2';
const AT_TWO = {
  poisson: 0.135335,
  murphy: 0.186911,
  rectangular: 0.245421,
  seeds: 0.333333,
  'negative-binomial': 0.185934,
  'bose-einstein': 0.037037,
  moore: 0.243117,
};

const atTwo = (title, params, rest) => ({
  title: `Two defects per die on average, ${title}`,
  source: 'the textbook formulas, with alpha = 5 and 3 layers',
  campaign: {
    model: 'die-yield',
    params: { area: 1, density: 2, ...params },
    schemes: Object.keys(AT_TWO).map((kind) => ({ name: kind, kind, layers: 3 })),
    ...rest,
  },
  checks: Object.entries(AT_TWO).map(([kind, expected]) => ({
    what: kind,
    read: at(kind, 'yield'),
    expected,
    absolute: 1e-6,
  })),
});

const AREAS = [
  [0.0043, 0.999156, '0.999156'],
  [0.028, 0.994522, '0.994522'],
  [0.096, 0.981366, '0.981366'],
  [0.0014, 0.999725, '0.999725'],
  [0.25, 0.952338, '0.952314', 'The thesis rounds the mean to 0.0491.'],
  [104, 2.947e-4, '2.94e-4'],
  [256, 6.068e-6, '6.06e-4', 'The published exponent is a misprint.'],
];

export default [
  atTwo('exact', {}, { estimator: 'exact' }),
  atTwo('sampled by die', { diesPerWafer: 10 }, { stop: { trials: 10_000 } }),
  atTwo('sampled by wafer', { diesPerWafer: 100, scope: 'wafer' }, { stop: { trials: 10_000 } }),
  {
    title: 'Negative binomial yields of the modules',
    source: QIU,
    campaign: { model: 'die-yield', sweep: { area: AREAS.map(([area]) => area) }, estimator: 'exact' },
    checks: [
      ...AREAS.map(([area, expected, published, note], point) => ({
        what: `${area} cm²`,
        read: at('default', 'yield', point),
        expected,
        absolute: Math.min(1e-6, expected / 2000),
        published,
        note,
      })),
      {
        what: '400 scan segments of 0.0014 cm²',
        read: (result) => at('default', 'yield', 3)(result).value ** 400,
        expected: 0.8959,
        absolute: 1e-5,
        published: '0.8958',
      },
    ],
  },
];
