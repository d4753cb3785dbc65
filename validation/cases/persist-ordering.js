import { checkAt } from '../check.js';

const THESIS = 'Korgaonkar 2019, "Building Scalable Architectures Using Emerging Memory Technologies", chapter 2';
const TWIN = 'an independent implementation of the same rules';
const SAFE = ['cpu-sync', 'vorpal-0', 'vorpal-chunk', 'vorpal-chunk+', 'vorpal-h'];

const campaign = (kinds, params, metrics, rest) => ({
  model: 'persist-ordering',
  params,
  schemes: kinds.map((kind) => ({ name: kind, kind })),
  metrics,
  ...rest,
});

export default [
  {
    title: 'The repaired protocols are safe and live',
    source: `${THESIS}, Theorem 1`,
    campaign: campaign(
      SAFE,
      {
        sockets: 4,
        jitterCycles: 3000,
        program: { kind: 'locktx', transactions: 16, localShare: 0.7, persistentReleaseShare: 0.5 },
      },
      ['violatingStores', 'stuckStores'],
      { stop: { trials: 200 } },
    ),
    checks: SAFE.flatMap((kind) =>
      ['violatingStores', 'stuckStores'].map((metric) => checkAt(kind, metric, 0, { errors: 0, published: '0' })),
    ),
  },
  {
    title: 'Two fenced stores, 100 cycles apart, race to idle controllers under 400 cycles of jitter',
    source: 'closed forms: (1 - g/J)^2 / 2 and J (1 - g/J)^3 / 6',
    campaign: campaign(
      ['none'],
      { jitterCycles: 400, program: { kind: 'text', text: '0 0 ST 0\n50 0 FENCE\n100 0 ST 1' } },
      ['unsafeRuns', 'inconsistentCycles'],
      { stop: { trials: 20000 } },
    ),
    checks: [
      checkAt('none', 'unsafeRuns', 0.75 ** 2 / 2, { errors: 3 }),
      checkAt('none', 'inconsistentCycles', (400 * 0.75 ** 3) / 6, { errors: 3 }),
    ],
  },
  {
    title: '200 transactions without jitter or timeout',
    source: TWIN,
    campaign: campaign(
      ['none', ...SAFE.slice(1)],
      { jitterCycles: 0, timeoutCycles: 'none', program: { kind: 'locktx', seed: 1 } },
      ['violatingStores', 'inconsistentCycles', 'lastPersistCycle', 'chunks', 'clockEntries'],
      { estimator: 'exact' },
    ),
    checks: [
      checkAt('none', 'violatingStores', 5),
      checkAt('none', 'inconsistentCycles', 1600),
      checkAt('none', 'lastPersistCycle', 360620),
      checkAt('vorpal-0', 'chunks', 1200),
      checkAt('vorpal-chunk', 'chunks', 1012),
      checkAt('vorpal-chunk+', 'chunks', 400),
      checkAt('vorpal-h', 'chunks', 1080),
      checkAt('vorpal-chunk', 'clockEntries', 8),
      checkAt('vorpal-h', 'clockEntries', 8 / 2 + 2),
    ],
  },
  {
    title: 'With local stores, the hierarchy saves broadcasts between sockets',
    source: `${TWIN}; the trend is that of ${THESIS}, Figure 2.11`,
    campaign: campaign(
      ['vorpal-0', 'vorpal-chunk', 'vorpal-h'],
      {
        jitterCycles: 0,
        timeoutCycles: 20000,
        program: { kind: 'locktx', seed: 1, locks: 64, gapCycles: 400, localShare: 0.95 },
      },
      ['crossSocketBroadcasts'],
      { estimator: 'exact' },
    ),
    checks: Object.entries({ 'vorpal-0': 2400, 'vorpal-chunk': 1618, 'vorpal-h': 240 }).map(([kind, expected]) =>
      checkAt(kind, 'crossSocketBroadcasts', expected, { relative: 0.1 }),
    ),
  },
];
