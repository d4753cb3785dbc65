import { expect, test } from 'vitest';
import {
  fixedLaw,
  negativeBinomialLaw,
  poissonLaw,
  tableLaw,
} from '../../../../dist/models/parts/defects/count-law.js';
import { densityOf } from '../../../../dist/models/parts/defects/density.js';
import { DefectSampler } from '../../../../dist/models/parts/defects/sampler.js';
import { clusteringSchema, countLawOf, defectCountSchema } from '../../../../dist/models/parts/defects/schema.js';
import { countCutoff, yieldOf } from '../../../../dist/models/parts/defects/survival.js';
import { range, sum } from '../../../../dist/shared/numerics/arrays.js';
import { Random } from '../../../../dist/shared/random/random.js';
import { expectNear, expectRelative } from '../../../support/reference.js';

const stream = () => new Random(Int32Array.of(1, 2, 3, 4));
const share = (hits, trials, expected) =>
  expectNear({ value: hits / trials, stderr: Math.sqrt((expected * (1 - expected)) / trials) }, expected);

const laws = {
  poisson: poissonLaw(3),
  'negative binomial': negativeBinomialLaw(3, 0.7),
  'nearly Poisson': negativeBinomialLaw(3, 1e9),
  triangular: densityOf({ kind: 'triangular', alpha: 1 }).counts(3),
  uniform: densityOf({ kind: 'uniform', alpha: 1 }).counts(3),
  table: tableLaw([0.4, 0.3, 0, 0.3]),
  fixed: fixedLaw(3),
};

test.each(Object.entries(laws))('%s: masses, tails, thinning and draws agree', (_, law) => {
  const masses = range(200).map((count) => law.mass(count));
  expectRelative(sum(masses.map((mass, count) => mass * count)), law.mean, 1e-9);
  for (const count of [-1, 0, 2, 25]) expectRelative(law.above(count), sum(masses.slice(count + 1)), 1e-6);
  expectRelative(law.thinned(0.25).mass(0), sum(masses.map((mass, count) => mass * 0.75 ** count)), 1e-9);
  const random = stream();
  share(range(20000).filter(() => law.draw(random) > 2).length, 20000, law.above(2));
});

test('averages over the multiplier give the closed forms', () => {
  for (const mean of [0.01, 2, 500]) {
    const clean = (kind, alpha = 1) => densityOf({ kind, alpha }).average((multiplier) => Math.exp(-mean * multiplier));
    for (const alpha of [0.01, 0.5, 5]) expectRelative(clean('gamma', alpha), (1 + mean / alpha) ** -alpha, 1e-9);
    expectRelative(clean('triangular'), (Math.expm1(-mean) / mean) ** 2, 1e-9);
    expectRelative(clean('uniform'), -Math.expm1(-2 * mean) / (2 * mean), 1e-9);
  }
  expectRelative(
    densityOf({ kind: 'gamma', alpha: 1e6 }).average((g) => (g - 1) ** 2),
    1e-6,
    1e-8,
  );
});

test('cutoffs match Carrasco and Suñé 2009 and the geometric tail', () => {
  const lethal = negativeBinomialLaw(200, 3).thinned(0.5);
  expect([countCutoff(lethal, 5e-6), countCutoff(lethal, 1e-5), countCutoff(lethal, 1e-5, 100)]).toEqual([
    585, 559, 100,
  ]);
  expect(countCutoff(negativeBinomialLaw(3, 1), 0.01)).toBe(16);
  expect(countCutoff(poissonLaw(0), 1e-12)).toBe(0);
});

test('the bracket holds the yield', () => {
  const law = negativeBinomialLaw(3, 1);
  const { value, tail } = yieldOf(
    law,
    range(12).map((count) => 0.9 ** count),
  );
  expectRelative(tail, 0.75 ** 12, 1e-12);
  expect(value).toBeLessThan(1 / 1.3);
  expect(value + tail).toBeGreaterThan(1 / 1.3);
});

test.each([
  [[[1, 0, 2]], 1 / 4],
  [[[1, 0], [2]], 1 / 6],
])('the scope %j decides how often a chip is clean', (means, clean) => {
  const density = densityOf({ kind: 'gamma', alpha: 1 });
  const sampler = new DefectSampler(means.map((weights) => ({ law: density.counts(sum(weights)), weights })));
  const random = stream();
  const counts = new Float64Array(3);
  const seen = { cleanByHits: 0, cleanByCounts: 0, lastByHits: 0, lastByCounts: 0, idle: 0 };
  for (let trial = 0; trial < 20000; trial++) {
    const total = sampler.drawHits(random);
    const hits = sampler.hits.subarray(0, total);
    seen.cleanByHits += Number(total === 0);
    seen.lastByHits += Number(!hits.includes(2));
    seen.cleanByCounts += Number(sampler.drawCounts(random, counts) === 0);
    seen.lastByCounts += Number(counts[2] === 0);
    seen.idle += counts[1] + Number(hits.includes(1));
  }
  for (const found of [seen.cleanByHits, seen.cleanByCounts]) share(found, 20000, clean);
  for (const found of [seen.lastByHits, seen.lastByCounts]) share(found, 20000, 1 / 3);
  expect(seen.idle).toBe(0);
});

test('schemas fill in defaults, accept their own output and refuse a table that does not add up', () => {
  const clustering = clusteringSchema({ scopes: ['die'] });
  expect(clustering.parse(undefined).kind).toBe('none');
  expect(clustering.parse({ alpha: 3 })).toEqual({ kind: 'gamma', alpha: 3, scope: 'die' });
  const count = defectCountSchema({ scopes: ['chip'], alpha: 1, mean: 3 });
  expect(count.parse(count.parse(undefined))).toEqual(count.parse(undefined));
  expectRelative(countLawOf(count.parse(undefined)).mass(0), 0.25, 1e-12);
  expect(() => count.parse({ table: [0.5, 0.4] })).toThrow(/add up to 1/);
});
