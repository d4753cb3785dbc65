import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  anyOf,
  binomialAtLeast,
  binomialAtMost,
  binomialMass,
  poissonAtLeast,
  poissonMass,
} from '../../../dist/shared/numerics/discrete.js';
import { interpolate } from '../../../dist/shared/numerics/interpolate.js';
import { normalCdf, normalQuantile } from '../../../dist/shared/numerics/normal.js';
import { expectRelative } from '../../support/reference.js';

/** A ratio of whole numbers, to the last digit of a double. */
function quotient(above: bigint, below: bigint): number {
  const shift = Math.max(0, 4 * (below.toString(16).length - above.toString(16).length)) + 80;
  return Number((above << BigInt(shift)) / below) / 2 ** 80 / 2 ** (shift - 80);
}

/** P(from <= X <= to) for a probability of hits / 2^bits, in whole numbers. */
function exactBinomial(from, to, trials, hits, bits) {
  const [n, hit, miss] = [BigInt(trials), BigInt(hits), (1n << BigInt(bits)) - BigInt(hits)];
  let [term, total] = [miss ** n, 0n];
  for (let k = 0n; k <= to; k++) {
    if (k >= from) total += term;
    term = (term * (n - k) * hit) / ((k + 1n) * miss);
  }
  return quotient(total, 1n << (BigInt(bits) * n));
}

// From the power series of the normal integral, summed with 400 digits.
test.each([
  [0.5, 0.3085375387259869],
  [2, 0.02275013194817921],
  [5, 2.866515718791939e-7],
  [8, 6.220960574271784e-16],
  [11.5, 6.595771446113675e-31],
  [15, 3.670966199312751e-51],
  [30, 4.906713927148187e-198],
])('the normal tail past %d', (z, tail) => {
  expectRelative(normalCdf(-z), tail, 1e-12);
  expectRelative(normalQuantile(tail), -z, 1e-12);
});

test('both binomial tails match whole-number arithmetic, down to 1e-30 and beyond', () => {
  let deepTails = 0;
  const cases = fc.tuple(fc.integer({ min: 1, max: 300 }), fc.nat(40), fc.integer({ min: 1, max: 15 }), fc.nat(20));
  fc.assert(
    fc.property(cases, fc.boolean(), ([trials, wanted, odd, halvings], mirrored) => {
      const bits = 4 + halvings;
      const few = Math.min(wanted, trials);
      const [hits, count] = mirrored ? [2 ** bits - odd, trials - few] : [odd, few];
      for (const [found, exact] of [
        [binomialAtLeast(count, trials, hits / 2 ** bits), exactBinomial(count, trials, trials, hits, bits)],
        [binomialAtMost(count, trials, hits / 2 ** bits), exactBinomial(0, count, trials, hits, bits)],
      ]) {
        expectRelative(found, exact, 1e-11);
        if (exact < 1e-30) deepTails++;
      }
    }),
    { seed: 3, numRuns: 300 },
  );
  expect(deepTails).toBeGreaterThan(50);
});

test.each([
  [2, 1, 2n ** 52n],
  [30, 1, 1n],
  [250, 100, 1n],
  [90, 100, 1n],
])('the Poisson tail from %d, for a mean of %d/%d', (count, above, below) => {
  let [term, tail, all] = [1n << 1000n, 0n, 0n];
  for (let k = 0n; term > 0n; term = (term * BigInt(above)) / (below * ++k)) {
    all += term;
    if (k >= count) tail += term;
  }
  expectRelative(poissonAtLeast(count, above / Number(below)), quotient(tail, all), 1e-12);
});

test('masses keep their digits among a million million trials', () => {
  // At the mode, Stirling's series leaves a relative error below 1e-12.
  expectRelative(binomialMass(5e11, 1e12, 0.5), Math.sqrt(2 / (Math.PI * 1e12)), 1e-11);
  expectRelative(poissonMass(1e12, 1e12), 1 / Math.sqrt(2 * Math.PI * 1e12), 1e-11);
  expectRelative(binomialAtLeast(250, 1e18, 1e-16), poissonAtLeast(250, 100), 1e-11);
});

test('the chance of any among many keeps its digits', () => {
  expectRelative(anyOf(1e-40, 1e10), 1e-30, 1e-14);
  expect([anyOf(1, 3), anyOf(1, 0), anyOf(0.5, 2)]).toEqual([1, 0, 0.75]);
});

test('a polyline is followed between its points and past its ends', () => {
  expect([-1, 0, 0.5, 1, 2, 5].map((x) => interpolate([0, 1, 3], [10, 20, 0], x))).toEqual([0, 10, 15, 20, 10, -20]);
});
