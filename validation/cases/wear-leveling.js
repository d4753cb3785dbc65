import { check } from '../check.js';
import { at } from '../judge.js';

const SOHAIL = 'Sohail, Pai and Vijaykumar 2010, "Statistical Wear Leveling for PCM"';
const ISOLATION = '"A Reliable Hybrid Resistive Memory Design by Dynamically Isolating Frequent Writes" (anonymous)';
const LIU = 'Liu and Varman 2017, "Ouroboros Wear-Leveling"';
const COMPUTED = 'an independent implementation';

const campaign = (params, schemes, metrics, trials = 1, sweep) => ({
  model: 'wear-leveling',
  params,
  schemes: Object.entries(schemes).map(([name, scheme]) => ({ name, ...scheme })),
  metrics,
  sweep,
  stop: { trials },
});
const valueOf = (read) => (result) => read(result).value;
const closedForm = (read) => (result) => read(result).closedForm.value;
const BOTH_ENGINES = { engine: ['fast', 'write-by-write'] };

const oneLevel = (interval) => ({ kind: 'security-refresh', interval });
const twoLevel = (interval, regionLines, inner) => ({ ...oneLevel(interval), inner: { regionLines, interval: inner } });
const statistical = { kind: 'statistical' };
/** The reference values of Security Refresh are for line 0, which is its best case. */
const firstLine = { workload: { kind: 'repeat', line: 0 } };
/** Measurements that need no life. */
const brief = { maxWrites: 1e6 };

const startGap = (lines, interval, endurance, writes) => ({
  title: `Start-Gap on ${lines} lines, one written over and over`,
  source: COMPUTED,
  campaign: campaign(
    { lines, endurance },
    { gap: { kind: 'start-gap', interval } },
    ['lifetimeWrites'],
    1,
    lines < 1000 ? BOTH_ENGINES : {},
  ),
  checks: (lines < 1000 ? BOTH_ENGINES.engine : ['fast']).map((engine, point) =>
    check(`writes, ${engine}`, at('gap', 'lifetimeWrites', point), writes, 0),
  ),
});

const refresh = (title, params, scheme, expected, relative, overhead) =>
  BOTH_ENGINES.engine.map((engine) => ({
    title: `${title}, ${engine}`,
    source: COMPUTED,
    long: engine !== 'fast',
    campaign: campaign(
      { ...params, engine },
      { scheme },
      ['normalizedEndurance', 'overhead'],
      engine === 'fast' ? 100 : 24,
    ),
    checks: [
      check('normalized endurance', at('scheme', 'normalizedEndurance'), expected, relative),
      ...(overhead ? [check('overhead', at('scheme', 'overhead'), overhead, relative)] : []),
    ],
  }));

const isolated = (entries, expedite, slackBits, expected, published, note) => ({
  title: `An isolation cache of ${entries} lines with ${slackBits} slack bits, expedited by ${expedite}`,
  source: ISOLATION,
  long: entries > 4 || slackBits > 6,
  campaign: campaign(
    { lines: 2 ** 22, writeLatency: '600ns', engine: 'visit-model', workload: { kind: 'loop', targets: entries + 1 } },
    { cache: { kind: 'isolation', entries, expedite, slackBits, measuredWrites: 5e4 } },
    ['monthsWithRemapping', 'lifetimeMonths'],
  ),
  checks: [
    check('months', closedForm(at('cache', 'monthsWithRemapping')), expected, 0.02, published, note),
    ...(expected === 60.7
      ? [
          check(
            'months without remapping',
            closedForm(at('cache', 'lifetimeMonths')),
            60.7 - 25.7,
            0.02,
            '60.8 - 25.7 (= 35.1)',
          ),
        ]
      : []),
  ],
});
const IMPLIES_SIX = 'The paper states 8 slack bits, but its figures follow from 6.';

const chip = { lines: 2 ** 20, lineBytes: 16, blockLines: 512 };
const evenness = (kind, pattern, checks, maxWrites = 1e14) => ({
  title: `Evenness under ${kind} on ${pattern}${maxWrites < 1e14 ? `, after ${maxWrites.toPrecision(1)} writes` : ''}`,
  source: LIU,
  long: maxWrites === 1e14,
  campaign: campaign(
    { ...chip, endurance: 1e18, maxWrites, workload: { kind: 'epochs', pattern } },
    { [kind]: kind === 'none' ? { kind } : { kind, countMigrationWear: false } },
    ['blockL2', 'blockLinf'],
  ),
  checks,
});
const cell = (kind, pattern, [l2, publishedL2], [linf, publishedLinf], isRandom = true) =>
  evenness(kind, pattern, [
    check('l2', at(kind, 'blockL2'), l2, isRandom ? 0.1 : 0.003, publishedL2),
    check('linf', at(kind, 'blockLinf'), linf, isRandom ? 0.35 : 0.003, publishedLinf),
  ]);
const collapses = (kind, expected) =>
  evenness(
    kind,
    'AB',
    [check('l2 above 0.01', (result) => Number(at(kind, 'blockL2')(result).value > 0.01), expected, 0)],
    1e11,
  );
const design = (blockBytes, key) => (result) =>
  result.points[0].schemeDetails.ouroboros.designs.find((found) => found.blockBytes === blockBytes)[key];
const FITTED = 'The descriptor size and the copy time are fitted.';

export default [
  startGap(256, 10, 1e5, 23_028_640),
  startGap(4096, 100, 1e6, 3_356_435_008),
  {
    title: 'Start-Gap under a hot spot, at full size',
    source: COMPUTED,
    long: true,
    campaign: campaign(
      { lines: 2 ** 22, workload: { kind: 'hotspot', hotLines: 4096, hotShare: 0.2 } },
      { plain: { kind: 'start-gap' }, randomized: { kind: 'start-gap', randomize: 'shuffle' } },
      ['normalizedEndurance'],
    ),
    checks: [
      check('plain', at('plain', 'normalizedEndurance'), 0.199, 0.01),
      check('randomized', at('randomized', 'normalizedEndurance'), 0.978, 0.01),
    ],
  },
  ...refresh('Security Refresh', { ...firstLine, lines: 256, endurance: 5e4 }, oneLevel(4), 0.536, 0.015),
  ...refresh(
    'Two-level Security Refresh',
    { ...firstLine, lines: 1024, endurance: 2e4 },
    twoLevel(32, 64, 8),
    0.391,
    0.02,
    0.158,
  ),
  {
    title: 'Security Refresh at full size',
    source: SOHAIL,
    long: true,
    campaign: campaign(firstLine, { one: oneLevel(1) }, ['normalizedEndurance', 'lifetimeMonths'], 5),
    checks: [
      check('normalized endurance', at('one', 'normalizedEndurance'), 0.331, 0.03),
      check('by the visit model', closedForm(at('one', 'normalizedEndurance')), 0.331, 0.03),
      check('months', at('one', 'lifetimeMonths'), 8.8, 0.03, '13', "The paper's formula ignores uneven visits."),
    ],
  },
  {
    title: 'Two-level Security Refresh at full size',
    source: SOHAIL,
    long: true,
    campaign: campaign(firstLine, { two: twoLevel(128, 4096, 32) }, ['normalizedEndurance', 'lifetimeMonths']),
    checks: [
      check('normalized endurance', at('two', 'normalizedEndurance'), 0.78, 0.03),
      check('months', at('two', 'lifetimeMonths'), 20.9, 0.03, '25', "The paper's formula ignores uneven visits."),
    ],
  },
  {
    title: 'The lifetime formula that assumes even wear',
    source: SOHAIL,
    campaign: campaign(brief, { one: oneLevel(1), two: twoLevel(128, 4096, 32) }, ['evenWearMonths']),
    checks: [
      check('one level', at('one', 'evenWearMonths'), 13.07, 0.005, '13'),
      check('two levels', at('two', 'evenWearMonths'), 25.16, 0.005, '25'),
    ],
  },
  {
    title: 'Statistical Wear Leveling on one line',
    source: SOHAIL,
    long: true,
    campaign: campaign({ ...brief, lines: 2 ** 22 }, { statistical }, [
      'overhead',
      'evenWearMonths',
      'bufferOverflow',
      'samplingConfidence',
    ]),
    checks: [
      check('overhead', at('statistical', 'overhead'), 4, 0.02, '400%'),
      check('months', at('statistical', 'evenWearMonths'), 5.23, 0.005, '6', "The paper's formula gives ours."),
      check('more than 13 samples', at('statistical', 'bufferOverflow'), 1.51e-5, 0.01, '< 1e-4'),
      check('confidence', at('statistical', 'samplingConfidence'), 0.9973, 1e-5, '99.99%', 'An erratum of the paper.'),
    ],
  },
  {
    title: 'Statistical Wear Leveling on ordinary programs',
    source: SOHAIL,
    long: true,
    campaign: campaign(
      { lines: 2 ** 22, workload: { kind: 'uniform' } },
      { statistical: { ...statistical, measuredWindows: 1 } },
      ['overhead', 'programEstimateYears'],
      1,
      { writesPerSecond: [1.27, 4.68, 8.13, 0.16, 5.74, 0.36].map((perCycles) => perCycles * 2e5) },
    ),
    checks: [
      check('overhead', at('statistical', 'overhead'), 0.00105, 0.02, '0.11-0.13% (= 0.11% to 0.13%)'),
      ...[778, 211, 122, 6179, 172, 2746].map((expected, point) =>
        check(
          `thousands of years, program ${point + 1}`,
          (result) => (16 * valueOf(at('statistical', 'programEstimateYears', point))(result)) / 1000,
          expected,
          0.01,
          ['367', '214', '123', '6208', '174', '2781'][point],
          `With an unstated factor of 16 banks.${point === 0 ? ' Differs.' : ''}`,
        ),
      ),
    ],
  },
  {
    title: 'A hot line hides from Statistical Wear Leveling behind uniform traffic',
    source: COMPUTED,
    long: true,
    campaign: campaign(
      { workload: { kind: 'cycle', targets: 1, hotShare: 0.5 } },
      { statistical: { ...statistical, banks: 1, measuredWindows: 5 } },
      ['overwriteRate', 'lifetimeWrites'],
      2,
    ),
    checks: [
      check('rate', at('statistical', 'overwriteRate'), 5.3e-4, 0.03),
      check('writes', at('statistical', 'lifetimeWrites'), 2e8, 0.03),
    ],
  },
  {
    title: 'The ideal life of 2^22 lines',
    source: ISOLATION,
    campaign: campaign({ lines: 2 ** 22, writeLatency: '600ns' }, { ideal: { kind: 'ideal' } }, ['lifetimeMonths']),
    checks: [check('months', at('ideal', 'lifetimeMonths'), 97.09, 0.001, '97.1', 'The 600 ns are inferred.')],
  },
  {
    title: 'Evictions from an isolation cache with one target too many',
    source: ISOLATION,
    long: true,
    campaign: campaign(
      { ...brief, workload: { kind: 'loop', targets: 5 } },
      Object.fromEntries(
        [6, 8].map((slackBits) => [`slack-${slackBits}`, { kind: 'isolation', entries: 4, slackBits }]),
      ),
      ['evictionShare'],
    ),
    checks: [
      check('6 slack bits', at('slack-6', 'evictionShare'), 0.0454, 0.01),
      check('8 slack bits', at('slack-8', 'evictionShare'), 0.0116, 0.01),
    ],
  },
  {
    title: "An isolation cache's overhead",
    source: ISOLATION,
    long: true,
    campaign: campaign(
      { ...brief, workload: { kind: 'loop', targets: 5 } },
      { cache: { kind: 'isolation', entries: 4, slackBits: 10 } },
      ['evictionShare', 'overhead'],
    ),
    checks: [
      check(
        "on the line through our overhead, at the paper's eviction share of 0.0024",
        (result) => {
          const [share, overhead] = ['evictionShare', 'overhead'].map((metric) => at('cache', metric)(result).value);
          return 1 / 128 + ((overhead - 1 / 128) * 0.0024) / share;
        },
        0.0102,
        0.01,
        '1.0%',
      ),
    ],
  },
  isolated(4, 2048, 6, 60.7, '60.8'),
  isolated(32, 2048, 6, 81.9, '81.5'),
  isolated(32, 128, 6, 39.5, '39'),
  isolated(4, 2048, 8, 29.0, '60.8', IMPLIES_SIX),
  isolated(32, 2048, 8, 64.4, '81.5', IMPLIES_SIX),
  isolated(32, 128, 8, 19.7, '39', IMPLIES_SIX),
  {
    title: "The classifier's false positives",
    source: ISOLATION,
    long: true,
    campaign: campaign(
      { ...brief, lines: 2 ** 22, workload: { kind: 'loop', targets: 16, randomWrites: 1 } },
      Object.fromEntries(
        [4, 8].map((counters) => [
          `counters-${counters}`,
          { kind: 'isolation', dimensions: 8, counters, measuredWrites: 4e6 },
        ]),
      ),
      ['falsePositiveRate'],
      3,
    ),
    checks: [
      check('4 counters', at('counters-4', 'falsePositiveRate'), 0.00189, 0.1),
      check('8 counters', at('counters-8', 'falsePositiveRate'), 0.00448, 0.1, 'twice as many'),
    ],
  },
  {
    title: 'Sizing Ouroboros for a 16 MB chip',
    source: LIU,
    campaign: campaign(chip, { ouroboros: { kind: 'ouroboros', sizing: {} } }, ['timeOverhead'], 1, {
      epochWrites: [1e7, 1e8],
    }),
    checks: [
      check('8 KB frames: epoch', design(8192, 'epochWrites'), 1e7, 0.03, '1e7'),
      check('8 KB frames: local interval', design(8192, 'localInterval'), 195, 0, '195'),
      check('8 KB frames: space', design(8192, 'space'), 0.00201, 0.03, '0.2%', FITTED),
      check('8 KB frames: time', design(8192, 'time'), 0.00634, 0.03, '0.63%', FITTED),
      check('64 KB frames: epoch', design(65536, 'epochWrites'), 1.25e6, 0.04, '1.3e6'),
      check('64 KB frames: local interval', design(65536, 'localInterval'), 24, 0, '24'),
      check('64 KB frames: space', design(65536, 'space'), 0.000252, 0.04, '0.025%', FITTED),
      check('64 KB frames: time', design(65536, 'time'), 0.13, 0.04, '13.3%', FITTED),
      check(
        'time with epochs of 1e8 writes',
        at('ouroboros', 'timeOverhead', 1),
        0.00503,
        0.01,
        '0.52%',
        'Differs by 3%.',
      ),
    ],
  },
  cell('none', 'A', [0.0221, '0.022'], [1e14, '1e14'], false),
  cell('none', 'AB', [0.0156, '0.016'], [5e13, '5e13'], false),
  cell('ouroboros', 'A', [3.903e-8, '3.9e-8'], [8.125e6, '8.13e6'], false),
  cell('ouroboros', 'AB', [1.29e-5, '1.3e-5'], [4.883e10, '4.88e10']),
  cell('ouroboros', 'AB50', [8.85e-8, '8.17e-8'], [5.8e7, '7.19e7']),
  cell('russ', 'A', [6.85e-5, '6.98e-5'], [2.9e10, '2.92e10']),
  cell('russ', 'AB', [5.71e-5, '5.77e-5'], [2.6e10, '2.89e10']),
  cell('russ', 'AB50', [5.79e-5, '5.71e-5'], [2.1e10, '2.04e10']),
  cell('duss', 'AB50', [2.93e-5, '2.96e-5'], [5.17e9, '5.17e9']),
  collapses('duss', 1),
  collapses('ddss', 1),
  collapses('ouroboros', 0),
];
