/** Intervals of samples that are written out, against values worked by hand. */
import { expect, test } from 'vitest';
import { BlockRecorder } from '../../../dist/shared/stats/block-recorder.js';
import { comparePairs } from '../../../dist/shared/stats/comparisons.js';
import { contrast } from '../../../dist/shared/stats/contrast.js';
import { withinUnit } from '../../../dist/shared/stats/estimate.js';
import { Layout } from '../../../dist/shared/stats/layout.js';
import { measure } from '../../../dist/shared/stats/estimators.js';
import { ratioEnds } from '../../../dist/shared/stats/ratio-interval.js';
import { Sample } from '../../../dist/shared/stats/sample.js';
import { contradicts } from '../../../dist/shared/stats/self-check.js';
import { measureSeries } from '../../../dist/shared/stats/series.js';
import { Tally } from '../../../dist/shared/stats/tally.js';
import { transformClosedForm } from '../../../dist/shared/stats/transform.js';
import { expectRelative } from '../../support/reference.js';

const SHARE = { kind: 'share', of: 'x' };
const MEAN = { kind: 'mean', of: 'x' };
const RATIO = { kind: 'ratio', of: 'x', over: 'y' };
const unseenIn = (trials) => 1 - 0.025 ** (1 / trials);

/** A row is `[trials, x, y, cell of the series]`. The second scheme has twice the first one's x. */
function sampleOf(estimand, strata, plan = {}) {
  const layout = new Layout({
    schemes: 2,
    strata: strata.map(({ weight = 1 }, index) => ({ name: `${index}`, weight, blockTrials: 1, certain: [[], []] })),
    neglectedWeight: 0,
    observables: ['x', 'y'],
    estimands: { x: estimand },
    series: [],
    paired: true,
    ...plan,
  });
  const tallies = strata.map(({ rows }) => {
    const recorder = new BlockRecorder(layout);
    recorder.startBlock(0);
    for (const [count, x, y = 0, cell] of rows) {
      [x, 2 * x].forEach((value, scheme) => recorder.set(scheme, 0, value));
      recorder.set(0, 1, y);
      if (cell !== undefined) recorder.addToSeries(0, 0, cell, 1);
      recorder.endTrials(0, count);
    }
    return new Tally(layout.size).add(recorder.finishBlock(rows.reduce((total, [count]) => total + count, 0)));
  });
  return new Sample(layout, tallies);
}
const measured = (estimand, strata, plan?) => measure(sampleOf(estimand, strata, plan), 'x', 0, 0.05);
const each = (...values) => values.map((value) => [1, value]);
/** `events` trials of value 1 among `trials`. */
const hits = (events, trials) => [
  [events, 1],
  [trials - events, 0],
];

test("a mean has Student's interval", () => {
  const { value, variance, low } = measured(MEAN, [{ rows: each(1, 2, 3, 4, 5) }]);
  expect([value, variance]).toEqual([3, 0.5]);
  expectRelative(3 - low, 2.776445 * Math.sqrt(0.5), 1e-6);
});

test('strata add their variances by the squares of their weights', () => {
  const strata = [
    { weight: 0.25, rows: each(0, 2) },
    { weight: 0.75, rows: each(0, 4) },
  ];
  expectRelative(measured(MEAN, strata).variance, 1 / 16 + (9 / 16) * 4, 1e-12);
});

test('a mean that never varied allows for a trial that differs by its value, whatever the rounding', () => {
  for (const value of [0.1, 0.3, 0.7, 1.1]) {
    const found = measured(MEAN, [{ rows: each(...Array(30).fill(value)) }]);
    expectRelative(found.high, value * (1 + unseenIn(30)), 1e-9);
  }
});

test('a life cut short makes the mean a lower bound, and its reciprocal an upper one', () => {
  const rows = [
    [5, 1],
    [1, 9, 1],
  ];
  expect(measured({ ...MEAN, censoredBy: 'y' }, [{ rows }])).toMatchObject({ bound: 'lower', high: Infinity });
  const transform = { kind: 'reciprocal', numerator: 1 };
  expect(measured({ ...MEAN, censoredBy: 'y', transform }, [{ rows }])).toMatchObject({ bound: 'upper', low: 0 });
  expect(transformClosedForm({ value: 4, kind: 'upper-bound' }, transform)).toMatchObject({
    value: 0.25,
    kind: 'lower-bound',
  });
});

test('a transform carries the variance by its slope', () => {
  const transform = { kind: 'anyOf', count: 3 };
  expectRelative(measured({ ...SHARE, transform }, [{ rows: hits(50, 100) }]).variance, (0.75 ** 2 * 0.25) / 99, 1e-9);
});

test('a conditioned share is the binomial one times its weight', () => {
  // Wilson for 81 of 263.
  expectRelative(measured(SHARE, [{ weight: 0.01, rows: hits(81, 263) }]).high, 0.003662, 1e-3);
  const halves = [0.005, 0.005].map((weight) => ({ weight, rows: hits(99, 100) }));
  expect(measured(SHARE, halves).high).toBeLessThanOrEqual(0.01);
});

test('a stratum that always failed may hide a pass, and no further failure', () => {
  const { low, high } = measured(SHARE, [{ weight: 0.5, rows: hits(20, 20) }]);
  expectRelative(low, 0.5 * 0.8316, 1e-4);
  expect(high).toBe(0.5);
});

test('a stratum with no trial counts in full', () => {
  const strata = [
    { weight: 0.9, rows: hits(0, 1000) },
    { weight: 0.1, rows: [] },
  ];
  expectRelative(measured(SHARE, strata).high, 0.1 + 0.9 * unseenIn(1000), 1e-9);
});

test('what was seen and what was not add in quadrature', () => {
  const seen = { weight: 0.5, rows: hits(30, 1000) };
  const alone = measured({ kind: 'count', of: 'x' }, [seen, { weight: 0, rows: hits(0, 400) }]);
  const { value, high } = measured({ kind: 'count', of: 'x' }, [seen, { weight: 0.5, rows: hits(0, 400) }]);
  expectRelative(high - value, Math.hypot(alone.high - value, 0.5 * unseenIn(400)), 1e-9);
});

test("the ends of a ratio solve Fieller's equation, and are open when the denominator may be 0", () => {
  const pairs = [
    [2, 3],
    [5, 4],
    [4, 6],
    [9, 5],
    [7, 7],
  ];
  const { low, high } = measured(RATIO, [{ rows: pairs.map((pair) => [1, ...pair]) }]);
  for (const end of [low, high]) {
    const gaps = pairs.map(([x, y]) => x - end * y);
    const mean = gaps.reduce((a, b) => a + b) / 5;
    const stderr = Math.sqrt(gaps.reduce((total, gap) => total + (gap - mean) ** 2, 0) / 20);
    expectRelative(Math.abs(mean) / stderr, 2.776445, 1e-6);
  }
  const vague = measured(RATIO, [
    {
      rows: [
        [1, 1, 9],
        [4, 2, 0.01],
      ],
    },
  ]);
  expect([vague.low, vague.high]).toEqual([-Infinity, Infinity]);
});

const GRID = { name: 's', x: [10, 20, 30, 40] };

test('a survival curve mirrors the running share', () => {
  const series = [{ ...GRID, kind: 'survival' }];
  const [first] = measureSeries(
    sampleOf(
      SHARE,
      [
        {
          rows: [
            [81, 0, 0, 0],
            [182, 0],
          ],
        },
      ],
      { series },
    ),
    0,
    0,
    0.05,
  );
  expect([first.low.toFixed(4), first.high.toFixed(4)]).toEqual(['0.6338', '0.7447']);
});

test('a conditional curve is as sure as the trials that it counts', () => {
  const series = [{ ...GRID, kind: 'cumulative', over: 'y' }];
  const rows = [
    [81, 0, 1, 0],
    [182, 0, 1],
    [9000, 0],
  ];
  const [first] = measureSeries(sampleOf(SHARE, [{ rows }], { series }), 0, 0, 0.05);
  expectRelative(first.low, 0.2553, 1e-3);
});

test('a quantile is interpolated, and its interval is rounded out to the grid', () => {
  const rows = [0, 1, 2, 3].map((cell) => [2500, 0, 0, cell]);
  const series = [{ ...GRID, kind: 'cumulative' }];
  const found = measured({ kind: 'quantile', series: 's', level: 0.6 }, [{ rows }], { series });
  expect([found.low, found.value.toFixed(6), found.high]).toEqual([20, '24.000000', 30]);
});

test("a closed form's error does not take a probability past 1", () => {
  expect(withinUnit({ unit: 'probability', value: 0.99, low: 0.9, high: 1.08 }).high).toBe(1);
});

const CURRENT = { statisticsVersion: 2 };
const SKEWED = [
  {
    rows: [
      [90, 0.001],
      [9, 0.03],
      [1, 0.5],
    ],
  },
];

test("a skewed value's interval grows towards its tail, but not in a run that release 1 stored", () => {
  const [stored, current] = [measured(MEAN, SKEWED), measured(MEAN, SKEWED, CURRENT)];
  expectRelative(stored.high - stored.value, stored.value - stored.low, 1e-9);
  expect(current.low).toBe(stored.low);
  expect(current.high).toBeGreaterThan(2 * stored.high);
});

test("a share's tail ends at 1", () => {
  const [stored, current] = [measured(SHARE, SKEWED), measured(SHARE, SKEWED, CURRENT)];
  expectRelative(
    current.high - current.value,
    Math.hypot(stored.high - stored.value, (1 - stored.value) * unseenIn(100)),
    1e-9,
  );
});

test('a tail that two schemes share does not blur their ratio', () => {
  const sample = sampleOf(
    MEAN,
    [
      {
        rows: [
          [900, 0.01],
          [90, 0.3],
          [10, 2],
        ],
      },
    ],
    CURRENT,
  );
  const [once, twice] = [0, 1].map((scheme) => ({ sample, at: (alpha) => measure(sample, 'x', scheme, alpha) }));
  const { low, high } = contrast(twice, once, 0.05).ratio;
  expect([low.toFixed(4), high.toFixed(4)]).toEqual(['2.0000', '2.0000']);
});

test('a difference that is sure keeps the ratio away from 1, where the two intervals alone do not', () => {
  const difference = { low: -1.1, high: -0.8, variance: 0.01, correlation: 0 };
  const { high } = ratioEnds({ value: 0.01, low: 0, high: 30 }, { value: 1, low: 0.9, high: 1.1 }, difference);
  expectRelative(high, 1 - 0.8 / 1.1, 1e-9);
});

test('the self-check forgives rounding, and an error that is understated by half', () => {
  const at = (value) => () => ({ low: value, high: value });
  expect(contradicts({ value: 1, kind: 'exact' }, at(1 + 1e-10))).toBe(false);
  expect([1.19, 1.21].map((value) => contradicts({ value: 1, kind: 'approximate', error: 0.1 }, at(value)))).toEqual([
    false,
    true,
  ]);
});

test.each([
  [0.99, 1.01, 'equivalent'],
  [0.99, 1.05, 'undecided'],
  [0.95, 1.01, 'undecided'],
])('a ratio of %d to %d is %s under a margin of 2%', (low, high, verdict) => {
  const side = (ends) => ({ at: () => ({ value: 1, variance: 0, method: 'approximate', ...ends }) });
  const pair = [side({ low, high }), side({ low: 1, high: 1 })];
  expect(comparePairs([pair], { better: 'lower' }, { alpha: 0.05, margin: 0.02 })[0].verdict).toBe(verdict);
});

test('where two intervals cancel, the allowance for few differing trials is left in the ratio', () => {
  const side = { value: 1, low: 0.99, high: 1.01 };
  const difference = { low: -0.1, high: 0.2, variance: 1e-9, correlation: 1, allowance: { low: 0.1, high: 0.2 } };
  const { low, high } = ratioEnds(side, side, difference);
  expect([low.toFixed(3), high.toFixed(3)]).toEqual(['0.900', '1.200']);
});
