import { expect, test } from 'vitest';
import { beta, binomial, gamma, geometric, poisson, WeightedChoice } from '../../dist/shared/random/distributions.js';
import { childKey, rootKey, seededRandom } from '../../dist/shared/random/keys.js';
import { QuickChoice } from '../../dist/shared/random/quick-choice.js';
import { Random } from '../../dist/shared/random/random.js';

const DRAWS = 40_000;

test('a bulk fill gives what single draws give, and leaves the stream where they do', () => {
  const [bulk, single, filled] = [seededRandom(2), seededRandom(2), new Int32Array(50)];
  bulk.fill(filled, 50);
  expect([...filled, bulk.int32()]).toEqual(Array.from({ length: 51 }, () => single.int32()));
});

test('the generator is xoshiro128**', () => {
  const random = seededRandom(1);
  random.state.set([1, 2, 3, 4]);
  // The first outputs of the authors' reference implementation from this state.
  expect([0, 0, 0, 0, 0].map(() => random.int32() >>> 0)).toEqual([11520, 0, 5927040, 70819200, 2031721883]);
});

test('keys that differ anywhere, past 2^32 too, give different streams', () => {
  const root = rootKey(1);
  const keys = [
    root,
    rootKey(11),
    rootKey('one'),
    ...[0, 1, 2 ** 32, 2 ** 32 + 1, '', '0', 'a', 'aa'].map((part) => childKey(root, part)),
  ];
  const streams = [
    ...keys.map((key) => new Random(key)),
    new Random(root).rekey(0),
    new Random(root).rekey(0, 1),
    new Random(root).rekey(2 ** 32),
  ];
  expect(new Set(streams.map((random) => random.uniform())).size).toBe(streams.length);
});

const choice = new WeightedChoice([1, 0, 3]);
let trial = 0;

test.each([
  ['uniform', (random) => random.uniform(), 1 / 2, 1 / 12],
  ['the first draw of neighbouring sub-streams', (random) => random.rekey(trial++).uniform(), 1 / 2, 1 / 12],
  ['below 7', (random) => random.below(7), 3, 4],
  ['below 3e15', (random) => random.below(3e15), 1.5e15, 9e30 / 12],
  ['normal', (random) => random.normal(), 0, 1],
  ['geometric', (random) => geometric(random, 0.2), 4, 20],
  ['gamma 0.3', (random) => gamma(random, 0.3), 0.3, 0.3],
  ['beta', (random) => beta(random, 2, 6), 1 / 4, 1 / 48],
  ['small binomial', (random) => binomial(random, 10, 0.7), 7, 2.1],
  ['large binomial', (random) => binomial(random, 1e12, 1e-7), 1e5, 1e5],
  ['small Poisson', (random) => poisson(random, 0.7), 0.7, 0.7],
  ['large Poisson', (random) => poisson(random, 300), 300, 300],
  ['weighted choice', (random) => choice.draw(random), 1.5, 0.75],
])('%s has the right mean and variance', (_name, draw, mean, variance) => {
  const random = seededRandom('moments');
  const deviations = Array.from({ length: DRAWS }, () => draw(random) - mean);
  const moment = (power) => deviations.reduce((total, deviation) => total + deviation ** power, 0) / DRAWS;
  expect(Math.abs(moment(1))).toBeLessThan(4 * Math.sqrt(variance / DRAWS));
  expect(Math.abs(moment(2) - variance)).toBeLessThan(4 * Math.sqrt((moment(4) - variance ** 2) / DRAWS));
});

test('a quick choice gives each index its share, even one finer than its 32 bits resolve', () => {
  const random = seededRandom(4);
  const [quick, counts] = [new QuickChoice([1, 0, 3, 4, 2]), [0, 0, 0, 0, 0, 0, 0, 0]];
  for (let draw = 0; draw < DRAWS; draw++) counts[quick.draw(random)]++;
  [0.1, 0, 0.3, 0.4, 0.2, 0, 0, 0].forEach((share, index) =>
    expect(Math.abs(counts[index] - share * DRAWS)).toBeLessThanOrEqual(4 * Math.sqrt(share * DRAWS)),
  );
  // Of the 2^30 values that it reads, only 0 can give the first index, and it must do so a quarter of the time.
  const fine = new QuickChoice([2 ** -32, 1]);
  expect([0.24, 0.26].map((uniform) => fine.draw({ int32: () => 0, uniform: () => uniform }))).toEqual([0, 1]);
});
