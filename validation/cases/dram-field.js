import { at, ratioAt } from '../judge.js';
import modernLifetimes from '../modern-lifetimes.js';

const KIM_EREZ = 'Kim and Erez 2016, "RelaxFault Memory Repair"';
const FITTED = 'Rests on the fitted subarray extents.';

const oneRank = { rates: 'jaguar', extents: 'full', years: 7, dimms: 1 };
const variation = { acceleration: 100, nodeFraction: 0.001, dimmFraction: 0.001, cv: 0 };
const fleet = { rates: 'cielo', extents: 'subarray', variation };
const engine = (what, read, expected, relative = 0.005) => ({ what, read, expected, relative, errors: 3 });
const closedForm = (read) => (result) => read(result).exact ?? read(result).closedForm.value;
const formula = (what, read, expected) => ({ what, read: closedForm(read), expected, relative: 1.5e-4 });
const coverage = (what, scheme, expected, published, note, absolute = 0.004) => {
  return { what, read: at(scheme, 'coverage'), expected, absolute, errors: 3, published, note };
};
const repairs = {
  none: undefined,
  ppr: { kind: 'ppr' },
  'ppr-device': { kind: 'ppr', scope: 'device' },
  'freefault-unhashed': { kind: 'freefault', hash: 'none' },
  freefault: { kind: 'freefault' },
  'freefault-4': { kind: 'freefault', maxWays: 4 },
  'relaxfault-82': { kind: 'relaxfault', capKiB: 82 },
  'relaxfault-93': { kind: 'relaxfault', capKiB: 93 },
  relaxfault: { kind: 'relaxfault' },
  'relaxfault-unhashed': { kind: 'relaxfault', hash: 'none' },
  'relaxfault-4': { kind: 'relaxfault', maxWays: 4 },
};
const schemes = (names, replacement) => names.map((name) => ({ name, repair: repairs[name], replacement }));
const campaign = (params, schemeList, metrics, relativeError) => {
  return { model: 'dram-field', params, schemes: schemeList, metrics, stop: { metric: metrics[0], relativeError } };
};
const fleetCount = (what, read, expected, relative, published, note) => ({
  what,
  read,
  expected,
  relative,
  errors: 3,
  published,
  note,
});

export default [
  {
    title: 'One rank under each code',
    source: 'closed forms and an independent simulator, with the rates of Sridharan and Liberty 2012',
    campaign: {
      ...campaign(
        oneRank,
        [
          { name: 'none', code: 'none' },
          { name: 'secded', code: 'secded-72', scrub: '24h' },
          { name: 'scrubbed', scrub: '24h' },
          { name: 'unscrubbed', scrub: 'never' },
          { name: 'on-die', scrub: 'never', onDieEcc: true },
        ],
        ['ueProbability', 'ue'],
        0.005,
      ),
      sweep: { scale: [1, 10] },
    },
    checks: [
      engine('no code', at('none', 'ueProbability'), 0.070361),
      engine('SEC-DED', at('secded', 'ueProbability'), 0.03608),
      engine('chipkill, 24 h scrub', at('scrubbed', 'ueProbability'), 3.593e-4),
      engine('chipkill, 24 h scrub, events', at('scrubbed', 'ue'), 3.658e-4),
      engine('chipkill, no scrub', at('unscrubbed', 'ueProbability'), 4.731e-4),
      engine('chipkill, no scrub, scale 10', at('unscrubbed', 'ueProbability', 1), 0.03651),
      engine('chipkill over on-die ECC', at('on-die', 'ueProbability'), 2.299e-4),
      formula('formula: no code', at('none', 'ueProbability'), 0.070361),
      formula('formula: SEC-DED', at('secded', 'ueProbability'), 0.036088),
      formula('formula: chipkill, no scrub', at('unscrubbed', 'ueProbability'), 4.7346e-4),
      formula('formula: chipkill, no scrub, scale 10', at('unscrubbed', 'ueProbability', 1), 0.036482),
      formula('formula: chipkill over on-die ECC', at('on-die', 'ueProbability'), 2.2963e-4),
      formula('formula: pairs, no scrub', at('unscrubbed', 'ue'), 4.883e-4),
      formula('formula: pairs, 24 h scrub', at('scrubbed', 'ue'), 3.69e-4),
    ],
  },
  {
    title: 'Two DIMMs in lockstep',
    source: 'an independent simulator',
    campaign: campaign(
      { ...oneRank, dimms: 2 },
      [
        { name: 'single', code: 'chipkill-36', scrub: '24h' },
        { name: 'double', code: 'double-chipkill-36', scrub: '24h' },
      ],
      ['ueProbability'],
      0.01,
    ),
    checks: [
      engine('chipkill-36', at('single', 'ueProbability'), 1.443e-3),
      engine('double-chipkill-36', at('double', 'ueProbability'), 8.01e-6, 0.015),
    ],
  },
  ...[
    { dimms: 1, code: 'chipkill-18', probability: 0.290892, mttf: 1e6 * (1 / 18 + 1 / 17) },
    { dimms: 2, code: 'double-chipkill-36', probability: 0.362586, mttf: 1e6 * (1 / 36 + 1 / 35 + 1 / 34) },
  ].map(({ dimms, code, probability, mttf }) => ({
    title: `Whole-device faults at 1000 FIT under ${code}`,
    source: 'the binomial law of dead devices',
    campaign: campaign(
      { ...oneRank, dimms, rates: { permanent: { multiBank: 1000 } } },
      [{ name: 'ecc', code, scrub: 'never' }],
      ['mttfHours', 'ueProbability'],
      0.003,
    ),
    checks: [
      engine('failure probability', at('ecc', 'ueProbability'), probability, 0),
      engine('MTTF in hours', at('ecc', 'mttfHours'), mttf, 0),
      formula('formula: failure probability', at('ecc', 'ueProbability'), probability),
      formula('formula: MTTF', at('ecc', 'mttfHours'), mttf),
    ],
  })),
  {
    title: 'Faulty nodes and added storage',
    source: KIM_EREZ,
    campaign: {
      model: 'dram-field',
      params: fleet,
      schemes: schemes(['relaxfault']),
      metrics: ['faultyNodes', 'repairStorageBytes'],
      sweep: { 'variation.acceleration': [100, 1], scale: [1, 10], 'variation.cv': [0, 0.5] },
      estimator: 'exact',
    },
    checks: [
      {
        what: 'faulty nodes',
        read: at('relaxfault', 'faultyNodes'),
        expected: 0.12114,
        absolute: 5e-6,
        published: '12%',
      },
      { what: 'the same, cv 0.5', read: at('relaxfault', 'faultyNodes', 1), expected: 0.12112, absolute: 5e-6 },
      {
        what: 'the same, scale 10',
        read: at('relaxfault', 'faultyNodes', 2),
        expected: 0.70548,
        absolute: 5e-6,
        published: '71%',
      },
      { what: 'uniform rates', read: at('relaxfault', 'faultyNodes', 4), expected: 0.1405, absolute: 5e-5 },
      { what: 'uniform rates, scale 10', read: at('relaxfault', 'faultyNodes', 6), expected: 0.7799, absolute: 5e-5 },
      {
        what: "RelaxFault's added bytes",
        read: at('relaxfault', 'repairStorageBytes'),
        expected: 16520,
        published: '16,520',
      },
    ],
  },
  {
    title: 'Hours between permanent faults in 3.6 million devices',
    source: KIM_EREZ,
    campaign: {
      model: 'dram-field',
      params: { rates: { permanent: { bit: 20 } } },
      metrics: ['faults'],
      estimator: 'exact',
    },
    checks: [
      {
        what: 'hours per fault',
        read: (result) => (6 * 8760) / ((at('default', 'faults')(result).value * 3.6e6) / 144),
        expected: 13.9,
        absolute: 0.05,
        published: 'about 3',
        note: "The paper's figure does not follow from its own 20 FIT.",
      },
    ],
  },
  {
    title: 'Repair coverage',
    source: KIM_EREZ,
    campaign: campaign(
      fleet,
      schemes(Object.keys(repairs).filter((name) => !/none|93/.test(name))),
      ['coverage'],
      0.004,
    ),
    checks: [
      coverage('post-package repair', 'ppr', 0.732, '73%'),
      coverage('the same, a spare per device', 'ppr-device', 0.74),
      coverage('FreeFault, 1 way, no hash', 'freefault-unhashed', 0.739, '74%'),
      coverage('FreeFault, 1 way', 'freefault', 0.848, '84%', FITTED),
      coverage('FreeFault, 4 ways', 'freefault-4', 0.917, 'like RelaxFault with 1 way', FITTED),
      coverage('RelaxFault, 1 way, 82 KiB', 'relaxfault-82', 0.888, '90%', FITTED),
      coverage('the same, no cap', 'relaxfault', 0.888, undefined, FITTED),
      coverage('the same, no hash', 'relaxfault-unhashed', 0.888, undefined, FITTED),
      coverage('RelaxFault, 4 ways', 'relaxfault-4', 0.969, 'almost 97%', FITTED, 0.003),
    ],
  },
  {
    title: 'Repair coverage at ten times the rates',
    source: KIM_EREZ,
    campaign: campaign(
      { ...fleet, scale: 10 },
      schemes(['ppr', 'ppr-device', 'relaxfault-93', 'relaxfault-4']),
      ['coverage'],
      0.005,
    ),
    checks: [
      coverage('post-package repair', 'ppr', 0.632, '63%'),
      coverage('the same, a spare per device', 'ppr-device', 0.646),
      coverage(
        'RelaxFault, 1 way, 93 KiB',
        'relaxfault-93',
        0.812,
        '84%',
        'Differs: the paper does not state its extents.',
      ),
      coverage('RelaxFault, 4 ways', 'relaxfault-4', 0.951, 'over 95%', FITTED, 0.003),
    ],
  },
  {
    title: 'Fleet errors with uniform rates',
    source: KIM_EREZ,
    campaign: {
      ...campaign({ rates: 'cielo' }, schemes(['none'], 'afterUe'), ['fleetUe'], 0.01),
      sweep: { extents: ['subarray', 'full'] },
    },
    checks: [
      fleetCount('UEs, subarray extents', at('none', 'fleetUe'), 1.2, 0.06, '1', FITTED),
      fleetCount('UEs, full extents', at('none', 'fleetUe', 1), 3.13, 0.06),
      { ...formula('formula: pairs', at('none', 'fleetUe', 1), 3.158), absolute: 5e-4 },
    ],
  },
  {
    title: 'Fleet errors with hot hardware',
    source: KIM_EREZ,
    campaign: campaign(
      fleet,
      schemes(['none', 'ppr', 'relaxfault', 'relaxfault-4'], 'afterUe'),
      ['fleetUe', 'fleetSdc', 'fleetReplacements'],
      0.025,
    ),
    checks: [
      fleetCount('UEs, no repair', at('none', 'fleetUe'), 14.3, 0.05),
      fleetCount('UEs, post-package repair', at('ppr', 'fleetUe'), 11.5, 0.05),
      fleetCount('UEs, RelaxFault with 1 way', at('relaxfault', 'fleetUe'), 10.3, 0.05),
      fleetCount('UEs, RelaxFault with 4 ways', at('relaxfault-4', 'fleetUe'), 9.1, 0.05),
      fleetCount('swaps after a UE, no repair', at('none', 'fleetReplacements'), 7.57, 0.06),
      ...[
        [
          'UEs',
          'fleetUe',
          '0.48',
          'Differs: only UEs whose earlier fault was repairable go, and the paper does not say how it counts repeats.',
        ],
        ['SDCs', 'fleetSdc', '0.59', 'Differs: the paper states neither its code nor its error patterns.'],
      ].map(([what, metric, published, note]) => {
        return {
          what: `${what} left by RelaxFault`,
          read: ratioAt('relaxfault-4', metric),
          expected: 0.63,
          absolute: 0.03,
          errors: 3,
          published,
          note,
        };
      }),
    ],
  },
  {
    title: 'Fleet errors at ten times the rates',
    source: KIM_EREZ,
    campaign: campaign({ ...fleet, scale: 10 }, schemes(['none', 'relaxfault-4'], 'afterUe'), ['fleetUe'], 0.03),
    checks: [
      {
        what: 'UEs left by RelaxFault',
        read: ratioAt('relaxfault-4', 'fleetUe'),
        expected: 0.78,
        absolute: 0.03,
        errors: 3,
        published: '0.63',
        note: 'Differs, as at the base rates.',
      },
    ],
  },
  {
    title: 'Swaps after any unrepaired permanent fault',
    source: KIM_EREZ,
    campaign: campaign(
      fleet,
      schemes(['none', 'ppr', 'relaxfault', 'relaxfault-4'], 'afterPermanent'),
      ['fleetReplacements'],
      0.02,
    ),
    checks: [
      fleetCount(
        'swaps, no repair',
        at('none', 'fleetReplacements'),
        2481,
        0.06,
        'almost 350 times those after a UE',
        '328 times here.',
      ),
      fleetCount(
        'left by post-package repair',
        ratioAt('ppr', 'fleetReplacements'),
        1 / 4,
        0.06,
        'about a quarter (= 0.25)',
      ),
      fleetCount(
        'left by RelaxFault with 4 ways',
        ratioAt('relaxfault-4', 'fleetReplacements'),
        1 / 39,
        0.06,
        'under a tenth (= under 0.1)',
        FITTED,
      ),
      {
        what: 'left by RelaxFault with 1 way',
        read: ratioAt('relaxfault', 'fleetReplacements'),
        expected: 0.105,
        absolute: 0.005,
        errors: 3,
        published: '0.13',
        note: FITTED,
      },
    ],
  },
  ...modernLifetimes,
];
