import { check } from '../check.js';
import { at, ratioAt } from '../judge.js';

const IPEK = 'Ipek et al. 2010, "Dynamically Replicated Memory"';
const COMPUTED = 'an independent implementation';
const COVS = [0.1, 0.2, 0.3];
const SECONDS_PER_YEAR = 8760 * 3600;

const SCHEMES = {
  'fail-stop': { kind: 'fail-stop' },
  'data-cells': { kind: 'fail-stop', checkCells: false },
  sec: { kind: 'sec' },
  'ecp-1': { kind: 'ecp', entries: 1 },
  'ecp-6': { kind: 'ecp', entries: 6 },
  'ecp-6-worn': { kind: 'ecp', entries: 6, spareWear: true },
  'safer-32': { kind: 'safer', groups: 32 },
  exhaustive: { kind: 'safer', groups: 32, search: 'exhaustive' },
  drm: { kind: 'drm', poolPages: 65536, readyTable: { matchProbability: 0.001 } },
  lazy: { kind: 'drm', access: 'lazy' },
};

/** At each cov: the mean page life, the median page life, and the median first loss among 2^20 pages. */
const LIVES = {
  'fail-stop': [
    [0.5839, 0.17, 0.005],
    [0.5878, 0.1764, 0.00358],
    [0.338, 2.41e-6, 3.49e-9],
  ],
  sec: [
    [0.6796, 0.3592, 0.086],
    [0.6822, 0.3643, 0.0869],
    [0.5178, 0.0492, 1.381e-4],
  ],
  'ecp-1': [
    [0.6546, 0.3094, 0.0461],
    [0.657, 0.3141, 0.0454],
    [0.4996, 0.0267, 5.46e-5],
  ],
  'ecp-6': [
    [0.7388, 0.4777, 0.2261],
    [0.7398, 0.4796, 0.2285],
    [0.6707, 0.3414, 0.0659],
  ],
  'safer-32': [
    [0.7577, 0.5154, 0.2791],
    [0.7587, 0.5174, 0.2819],
    [0.6866, 0.3732, 0.0959],
  ],
  exhaustive: [[0.7815, 0.5629, 0.3478], [0.7824, 0.5648, 0.3506], []],
};

const campaign = (params, names, metrics, rest) => ({
  model: 'pcm-endurance',
  params,
  schemes: names.map((name) => ({ name, ...SCHEMES[name] })),
  metrics,
  stop: { trials: 2 },
  ...rest,
});
const byCov = (what, readAt, values, relative, published = []) =>
  values.map((expected, point) =>
    check(`${what}, cov ${COVS[point]}`, readAt(point), expected, relative, published[point]),
  );
const metricByCov = (scheme, metric, ...rest) =>
  byCov(`${scheme}: ${metric}`, (point) => at(scheme, metric, point), ...rest);
const wearAt = (capacity) => (point) => (result) =>
  result.points[point].curves
    .find(({ scheme, name }) => scheme === 'drm' && name === 'wearAtCapacity')
    .points.find(({ x }) => x === capacity).value;
const sweep = { cov: COVS };

const closedForms = (title, names, others, otherChecks) => ({
  title,
  source: COMPUTED,
  campaign: campaign(
    { sampling: 'order-statistics' },
    [...names, ...others],
    ['absorbedWrites', 'medianPageWear', 'medianFirstLossWear'],
    { sweep },
  ),
  checks: [
    ...names.flatMap((scheme) => {
      const [mean, median, first] = LIVES[scheme];
      return [
        ...metricByCov(scheme, 'absorbedWrites', mean, 0.005, scheme === 'fail-stop' ? ['0.58', '0.17', '0.006'] : []),
        ...metricByCov(scheme, 'medianPageWear', median, 0.005),
        ...metricByCov(scheme, 'medianFirstLossWear', first, 0.01),
      ];
    }),
    ...otherChecks,
  ],
});

export default [
  closedForms(
    'Page lives and first losses from the closed forms',
    Object.keys(LIVES).filter((scheme) => scheme !== 'exhaustive'),
    ['data-cells'],
    [check('fail-stop on data cells alone, cov 0.3', at('data-cells', 'absorbedWrites', 2), 0.00559, 0.005, '0.006')],
  ),
  {
    ...closedForms('Page lives under exhaustive SAFER, from sampled fault positions', ['exhaustive'], [], []),
    long: true,
  },
  {
    title: 'Page lives, fault by fault',
    source: COMPUTED,
    long: true,
    campaign: campaign({ pages: 512, cov: 0.3 }, [...Object.keys(LIVES), 'ecp-6-worn'], ['absorbedWrites'], {
      stop: { trials: 16 },
    }),
    checks: [
      ...Object.entries(LIVES).map(([scheme, [mean]]) => check(scheme, at(scheme, 'absorbedWrites'), mean[2], 0.005)),
      { what: 'ECP-6 with wearing spares', read: at('ecp-6-worn', 'absorbedWrites'), expected: 0.2259, absolute: 2e-4 },
    ],
  },
  {
    title: 'Fail-stop at half capacity',
    source: IPEK,
    campaign: campaign({ cov: 0.1, endOfLife: 0.5 }, ['fail-stop'], ['endOfLifeWear', 'endOfLifeWrites'], {
      estimator: 'exact',
    }),
    checks: [
      check('wear', at('fail-stop', 'endOfLifeWear'), 0.588, 0.005, 'about 0.55', 'Differs; the cause is unknown.'),
      check('absorbed writes', at('fail-stop', 'endOfLifeWrites'), 0.575, 0.005),
    ],
  },
  ...COVS.map((cov, row) => ({
    title: `DRM against fail-stop at cov ${cov}`,
    source: IPEK,
    long: true,
    campaign: campaign(
      { cov, pages: 65536 },
      ['fail-stop', 'drm'],
      ['absorbedWrites', 'servedWrites', 'pairingsPerPage', 'comparisonsPerPairing'],
      { stop: { trials: 4 } },
    ),
    checks: [
      check(
        'absorbed',
        at('drm', 'absorbedWrites'),
        [0.7377, 0.4754, 0.2227][row],
        0.005,
        ['0.73', '0.47', '0.23'][row],
      ),
      check('gain', ratioAt('drm', 'absorbedWrites'), [1.263, 2.8, 44.6][row], 0.02, ['1.25', '2.7', 'over 40'][row]),
      check('served', at('drm', 'servedWrites'), [0.661, 0.323, 0.114][row], 0.01),
      check('wear at 75% capacity', wearAt(0.75)(0), [0.588, 0.176, 0.0036][row], 0.01),
      check('wear at 45% capacity', wearAt(0.45)(0), [0.734, 0.468, 0.213][row], 0.01),
      check('wear at 25% capacity', wearAt(0.25)(0), [0.738, 0.475, 0.223][row], 0.01),
      check('pairings a page', at('drm', 'pairingsPerPage'), 4.07, 0.02),
      check('comparisons a pairing', at('drm', 'comparisonsPerPairing'), 93, 0.05),
    ],
  })),
  {
    title: 'DRM in a small pool',
    source: IPEK,
    long: true,
    campaign: campaign({ pages: 4096 }, ['fail-stop', 'drm'], ['absorbedWrites', 'servedWrites', 'endOfLifeWear']),
    checks: [
      check('absorbed', at('drm', 'absorbedWrites'), 0.4754, 0.005, '0.47'),
      check('gain', ratioAt('drm', 'absorbedWrites'), 2.8, 0.02, '2.7'),
      check('served', at('drm', 'servedWrites'), 0.323, 0.01),
      check('wear at 45% capacity', at('drm', 'endOfLifeWear'), 0.468, 0.01),
    ],
  },
  {
    title: 'DRM lifetime in seconds',
    source: IPEK,
    long: true,
    campaign: {
      ...campaign({ pages: Math.round(4e9 / 4096), writesPerSecond: 1.25e7 }, [], ['lifetimeYears']),
      schemes: [{ name: 'drm', kind: 'drm', poolPages: 2048 }],
    },
    checks: [
      check(
        'seconds at 1.25e7 writes a second',
        (result) => at('drm', 'lifetimeYears')(result).value * SECONDS_PER_YEAR,
        2.38e8,
        0.02,
        '2.35e8',
        'Taking cov 0.2 and 4e9 bytes.',
      ),
    ],
  },
  {
    title: "DRM's first retirement and ready table",
    source: IPEK,
    campaign: campaign({ cov: 0.1 }, ['drm'], ['medianFirstLossWear', 'underRefill', 'overConsumption']),
    checks: [
      check(
        'first retirement',
        at('drm', 'medianFirstLossWear'),
        0.724,
        0.005,
        '0.70',
        'Differs; the cause is unknown.',
      ),
      check('under-refill', at('drm', 'underRefill'), 1.89e-18, 0.01, '1.9e-18'),
      check(
        'over-consumption',
        at('drm', 'overConsumption'),
        5.73e-19,
        0.01,
        '1.6e-17',
        "The paper's formula gives ours.",
      ),
    ],
  },
  {
    title: 'Compatibility of two pages',
    source: IPEK,
    campaign: campaign({}, ['drm'], ['compatibility'], { sweep: { 'pairingStudy.faults': [50, 100, 160] } }),
    checks: [
      check('50 faults', at('drm', 'compatibility', 0), 0.5427, 0.001),
      check('100 faults', at('drm', 'compatibility', 1), 0.08647, 0.001),
      check('160 faults', at('drm', 'compatibility', 2), 0.001881, 0.001, '0.0021', 'Ours is exact for fixed counts.'),
    ],
  },
  {
    title: 'First fit among fresh pages of 160 faults',
    source: IPEK,
    long: true,
    campaign: campaign({ pairingStudy: { pages: 1000 } }, ['drm'], ['comparisonsPerMatch'], { stop: { trials: 12 } }),
    checks: [
      check('comparisons a match', at('drm', 'comparisonsPerMatch'), 532, 0.03, '875', 'The paper gives no procedure.'),
    ],
  },
  {
    title: 'Lazy access to the backup page',
    source: COMPUTED,
    campaign: campaign({}, ['lazy'], ['backupShare'], { sweep: { 'requests.faults': [1, 50, 100, 160] } }),
    checks: [0.0156, 0.545, 0.793, 0.92].map((expected, point) =>
      check(`${[1, 50, 100, 160][point]} faults`, at('lazy', 'backupShare', point), expected, 0.002),
    ),
  },
];
