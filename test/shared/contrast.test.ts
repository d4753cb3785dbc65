import { describe, expect, test } from 'vitest';
import { BlockRecorder } from '../../dist/shared/stats/block-recorder.js';
import { comparePairs } from '../../dist/shared/stats/comparisons.js';
import { contrast } from '../../dist/shared/stats/contrast.js';
import { measureOfClosedForm } from '../../dist/shared/stats/closed-form.js';
import { Layout } from '../../dist/shared/stats/layout.js';
import { measure } from '../../dist/shared/stats/estimators.js';
import { holm } from '../../dist/shared/stats/p-value.js';
import { Sample } from '../../dist/shared/stats/sample.js';
import { Tally } from '../../dist/shared/stats/tally.js';

const ALPHA = 0.05;
const METRIC = { name: 'x', label: 'x', unit: 'probability', better: 'lower' };

/** Each stratum lists `[trials, first scheme's value, second scheme's value]`. Observable `all` is always 1. */
function sampled(strata, { estimand = { kind: 'share', of: 'x' } as any, seed = '1', paired = true } = {}) {
  const layout = new Layout({
    schemes: 2,
    strata: strata.map(({ weight = 1, certain = [[], []], maxTrialWeight }, index) => ({
      name: `s${index}`,
      weight,
      blockTrials: 1,
      certain,
      maxTrialWeight,
    })),
    neglectedWeight: 0,
    observables: ['x', 'all'],
    estimands: { x: estimand },
    series: [],
    paired,
  });
  const tallies = strata.map(({ rows }) => {
    const recorder = new BlockRecorder(layout);
    recorder.startBlock(0);
    for (const [count, ...values] of rows) {
      values.forEach((value, scheme) => [value, 1].forEach((x, observable) => recorder.set(scheme, observable, x)));
      recorder.endTrials(0, count);
    }
    return new Tally(layout.size).add(recorder.finishBlock(rows.reduce((total, [count]) => total + count, 0)));
  });
  const sample = new Sample(layout, tallies);
  return [0, 1].map((scheme) => ({ name: `${scheme}`, sample, seed, at: (a) => measure(sample, 'x', scheme, a) }));
}

function table(both, onlyFirst, onlySecond, trials, options?) {
  const neither = trials - both - onlyFirst - onlySecond;
  const rows = [
    [both, 1, 1],
    [onlyFirst, 1, 0],
    [onlySecond, 0, 1],
    [neither, 0, 0],
  ];
  return sampled([{ rows }], options);
}

const alone = (events, trials, seed = '1') => table(0, events, 0, trials, { seed })[0];
const known = (value, kind = 'exact', error?) => ({
  name: kind,
  at: () => measureOfClosedForm({ value, kind, error }),
});
const versus = ([first, second]: any[], alpha = ALPHA) => contrast(first, second, alpha);
const judged = (pair, standard = {}) => comparePairs([pair], METRIC, { alpha: ALPHA, ...standard })[0];
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const poisson = (count, mean) => (Math.exp(-mean) * mean ** count) / factorial(count);
const upTo = (last) => Array.from({ length: last + 1 }, (_, count) => count);
const holds = (ends, truth) => !ends || !(truth < ends.low || truth > ends.high);

describe('paired', () => {
  test("many events give McNemar's test and the textbook intervals", () => {
    const { test: name, difference, ratio, pValue } = versus(table(50_000, 10_300, 10_000, 1e6));
    const stderr = Math.sqrt(20_300 - 300 ** 2 / 1e6) / 1e6;
    expect(name).toBe('paired');
    expect(difference.value).toBeCloseTo(3e-4, 12);
    expect((difference.high - difference.low) / (2 * 1.96 * stderr)).toBeCloseTo(1, 1);
    // (300 - 1) / sqrt(20300) = 2.0986
    expect(pValue).toBeCloseTo(0.03585, 4);
    const logError = Math.sqrt(20_300 / (60_300 * 60_000));
    expect(Math.log(ratio.high / ratio.low) / (2 * 1.96 * logError)).toBeCloseTo(1, 1);
  });

  test.each([8, 16, 40, 1e6])('with %i trials, equal schemes are told apart no more often than the level', (trials) => {
    for (const alpha of [0.05, 0.001]) {
      for (const differing of upTo(Math.min(trials, 24))) {
        const size = upTo(differing)
          .filter((first) => versus(table(0, first, differing - first, trials), alpha).pValue < alpha)
          .map((first) => factorial(differing) / factorial(first) / factorial(differing - first) / 2 ** differing)
          .reduce((a, b) => a + b, 0);
        expect(size, `${differing} trials differ`).toBeLessThanOrEqual(alpha);
      }
    }
  });

  test.each([0.05, 0.002])('intervals at level %f cover when events are few', (alpha) => {
    const trials = 1e5;
    const cells = upTo(8).flatMap((both) =>
      upTo(22).flatMap((first) =>
        upTo(10).map((second) => ({ both, first, second, ...versus(table(both, first, second, trials), alpha) })),
      ),
    );
    for (const both of [0, 0.5, 1.5]) {
      for (const first of [0, 1, 3, 4.5, 6, 8]) {
        for (const second of [0, 0.3, 2]) {
          const missed = (isMiss) =>
            cells
              .filter(isMiss)
              .map((cell) => poisson(cell.both, both) * poisson(cell.first, first) * poisson(cell.second, second))
              .reduce((a, b) => a + b, 0);
          const where = `means ${both}, ${first}, ${second}`;
          expect(
            missed((cell) => !holds(cell.difference, (first - second) / trials)),
            where,
          ).toBeLessThan(alpha);
          if (both + second > 0)
            expect(
              missed((cell) => !holds(cell.ratio, (both + first) / (both + second))),
              where,
            ).toBeLessThan(alpha);
        }
      }
    }
    for (const { difference, ratio } of cells.filter((cell) => cell.ratio))
      if (difference.low > 0 || difference.high < 0) expect(ratio.low >= 1 || ratio.high <= 1).toBe(true);
      else expect(holds(ratio, 1)).toBe(true);
  });

  test('identical outcomes are undecided, with room for a difference not yet seen', () => {
    const { verdict, difference, ratio, trialsToDecide } = judged(table(1000, 0, 0, 1e6));
    expect([verdict, trialsToDecide]).toEqual(['undecided', undefined]);
    expect(difference.high).toBeCloseTo(Math.log(40) / 1e6, 9);
    expect(ratio.low).toBeLessThan(0.9964);
    expect(judged(table(1000, 0, 0, 1e6), { margin: 0.01 }).verdict).toBe('equivalent');
    expect(judged(table(100, 0, 0, 1e6), { margin: 0.01 }).verdict).toBe('undecided');
  });

  test('a difference in a light stratum is not decided while a heavy one could still outweigh it', () => {
    const light = {
      weight: 1e-6,
      rows: [
        [500, 1, 0],
        [500, 0, 0],
      ],
    };
    const heavy = { weight: 0.5, rows: [[1000, 0, 0]] };
    expect(judged(sampled([light, heavy])).verdict).toBe('undecided');
    expect(judged(sampled([light, { ...heavy, certain: [[], ['x']] }])).verdict).toBe('worse');
    expect(judged(sampled([light, { ...heavy, certain: [['x'], []] }])).verdict).toBe('undecided');
  });

  test('all against none is decided, for a share of a subset too', () => {
    const estimand = { kind: 'ratio', of: 'x', over: 'all', share: true };
    expect(judged(table(0, 50, 0, 50, { estimand })).verdict).toBe('worse');
    expect(judged(table(0, 4, 0, 4, { estimand })).verdict).toBe('undecided');
  });

  test('small weights do not widen the interval', () => {
    const rows = [
      [3000, 1e-9, 0],
      [2000, 0, 1e-9],
      [95_000, 0, 0],
    ];
    const { difference } = versus(sampled([{ rows, maxTrialWeight: 1 }]));
    const plain = versus(table(0, 3000, 2000, 1e5)).difference;
    expect(difference.low / 1e-9).toBeCloseTo(plain.low, 9);
  });

  test("measurements get Student's paired test", () => {
    // The sleep data of Student 1908: t = 4.0621 with 9 degrees of freedom.
    const rows = [1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4].map((gain, index) => [
      1,
      10 + index + gain,
      10 + index,
    ]);
    const { difference, pValue } = versus(sampled([{ rows }], { estimand: { kind: 'mean', of: 'x' } }));
    expect(pValue).toBeCloseTo(0.002833, 6);
    expect(difference.low).toBeCloseTo(0.7001, 4);
    expect(difference.high).toBeCloseTo(2.4599, 4);
  });

  test('measurements that agreed in a few trials are not yet equivalent', () => {
    const agreeing = (trials) =>
      sampled(
        [
          {
            rows: [
              [trials / 2, 9, 9],
              [trials / 2, 11, 11],
            ],
          },
        ],
        { estimand: { kind: 'mean', of: 'x' } },
      );
    expect(judged(agreeing(10), { margin: 0.05 }).verdict).toBe('undecided');
    expect(judged(agreeing(100), { margin: 0.05 }).verdict).toBe('equivalent');
  });

  test('no events give a bound on the ratio, and a baseline with none gives no ratio', () => {
    const { ratio, verdict } = judged(table(0, 0, 400, 1e6));
    expect([verdict, ratio.bound, ratio.low]).toEqual(['better', 'upper', 0]);
    expect(ratio.high).toBeCloseTo(Math.log(40) / 400, 3);
    expect(judged(table(0, 400, 0, 1e6))).toMatchObject({ verdict: 'worse', ratio: null });
  });

  test('two lifetimes that are both cut short are undecided', () => {
    const estimand = { kind: 'mean', of: 'x', censoredBy: 'all' };
    const found = judged(
      sampled(
        [
          {
            rows: [
              [50, 1, 8],
              [50, 2, 9],
            ],
          },
        ],
        { estimand },
      ),
    );
    expect([found.verdict, found.trialsToDecide, found.difference.low]).toEqual(['undecided', undefined, null]);
  });
});

describe('separate samples', () => {
  test("independent shares get Newcombe's interval", () => {
    // Newcombe 1998, 56/70 against 48/80.
    const { test: name, difference } = versus([alone(56, 70, 'a'), alone(48, 80, 'b')]);
    expect(name).toBe('unpaired');
    expect(difference.low).toBeCloseTo(0.0524, 3);
    expect(difference.high).toBeCloseTo(0.3339, 3);
  });

  test('samples of one seed are not taken for independent', () => {
    const [first, second] = [alone(10_350, 1e6), alone(10_000, 1e6)];
    const { test: name, difference, pValue } = versus([first, second]);
    expect(name).toBe('dependent');
    expect(difference.low).toBe(first.at(ALPHA).low - second.at(ALPHA).high);
    expect(pValue).toBeGreaterThan(ALPHA);
    expect(versus([first, { ...second, seed: '2' }]).pValue).toBeLessThan(ALPHA);
  });

  test('schemes that cannot share faults are unpaired', () => {
    expect(judged(table(5, 50, 20, 1000, { paired: false }))).toMatchObject({
      paired: false,
      difference: { method: 'unpaired' },
    });
  });
});

describe('closed forms', () => {
  test.each([3e-3, 4e-3, 8e-3])('no events against an exact %f has the binomial p-value', (chance) => {
    const { test: name, pValue } = versus([alone(0, 1000), known(chance)]);
    expect(name).toBe('one-sample');
    expect(pValue / (2 * (1 - chance) ** 1000)).toBeGreaterThanOrEqual(1);
    expect(pValue / (2 * (1 - chance) ** 1000)).toBeLessThan(1.01);
  });

  test('two events against a far smaller exact value are decided', () => {
    expect(versus([alone(2, 1000), known(1e-7)]).pValue).toBeLessThan(2e-8);
  });

  test('a stated error adds in full', () => {
    const sample = alone(10_000, 1e6);
    expect(versus([sample, known(0.0097, 'approximate', 2e-4)]).difference.low).toBeCloseTo(
      sample.at(ALPHA).low - 0.0099,
      12,
    );
    expect(judged([sample, known(0.0099, 'approximate', 2e-4)]).trialsToDecide).toBeUndefined();
  });

  test.each([
    [known(1), known(2), 'better'],
    [known(0.1 + 0.2), known(0.3), 'equal'],
    [known(0), known(0), 'equal'],
    [known(1, 'approximate'), known(1, 'approximate'), 'undecided'],
    [known(1, 'approximate', 0.6), known(2, 'approximate', 0.6), 'undecided'],
    [known(1, 'upper-bound'), known(2), 'better'],
    [known(3, 'upper-bound'), known(2), 'undecided'],
    [known(1, 'upper-bound'), known(2, 'upper-bound'), 'undecided'],
    [known(3, 'lower-bound'), known(2, 'upper-bound'), 'worse'],
    [known(null), known(2), 'undecided'],
  ])('case %#', (first, second, verdict) => {
    expect(judged([first, second]).verdict).toBe(verdict);
  });

  test('two events that cannot happen are identical outcomes, and so undecided', () => {
    expect(judged(sampled([{ rows: [[10, 0, 0]], certain: [['x'], ['x']] }])).verdict).toBe('undecided');
  });
});

test("Holm's correction", () => {
  expect(holm([0.04, 0.01, 0.03, 0.5]).map((p) => Number(p.toFixed(9)))).toEqual([0.09, 0.04, 0.09, 0.5]);
  const pair = table(0, 130, 96, 1e5);
  expect(judged(pair).verdict).toBe('worse');
  expect(comparePairs([pair, table(0, 9, 9, 1e5)], METRIC, { alpha: ALPHA })[0].verdict).toBe('undecided');
});

test('the forecast is the sample size for 80% power', () => {
  // (1.96 + 0.8416)^2 x 0.021 / 0.001^2 = 164,800
  expect(judged(table(0, 110, 100, 1e4)).trialsToDecide).toBe(160_000);
});
