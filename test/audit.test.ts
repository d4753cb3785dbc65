import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { examine } from '../audit/examine.js';
import { catalog } from '../dist/models/catalog.js';

test('the audit finds nothing in two drawn campaigns of every model', async () => {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['audit/main.js', '--campaigns', '2']).catch(
    (failure) => failure,
  );
  expect(stdout.split('\n').filter((line) => line && JSON.parse(line).kind !== 'slow')).toEqual([]);
  // A few may be given up as slow.
  expect(Number(/^all +(\d+)/m.exec(stderr)?.[1])).toBeGreaterThan(1.8 * catalog.ids.length);
}, 600_000);

/** A coin whose chance of heads is the parameter, with one fault built in. */
function coinWith({ bias = () => 0, solve = (chance) => chance }) {
  return {
    id: 'coin',
    version: 1,
    params: z.strictObject({ chance: z.number().min(0.2).max(0.6).default(0.5) }),
    scheme: z.strictObject({}),
    metrics: { heads: { label: 'chance of heads', unit: 'probability', better: 'higher' } },
    defaultMetrics: ['heads'],
    prepare: ({ params: { chance }, schemes, estimator }) => ({
      evaluate: () => ({
        schemes: schemes.map(() => ({ metrics: { heads: solve(chance) && { kind: 'exact', value: solve(chance) } } })),
      }),
      sampler: {
        strata: [{ name: 'tosses', weight: 1, blockTrials: 1000 }],
        observables: ['heads'],
        estimands: { heads: { kind: 'share', of: 'heads' } },
        runBlock(block, recorder) {
          const random = block.random('tosses');
          for (let trial = 0; trial < block.trials; trial++) {
            const heads = Number(random.uniform() < chance + bias(estimator, chance));
            schemes.forEach((_, scheme) => recorder.set(scheme, 0, heads));
            recorder.endTrial(trial);
          }
        },
      },
    }),
  };
}

const kindsFoundIn = async (model) => {
  const kinds = new Set();
  for (let seed = 1; seed <= 12; seed++) for (const { kind } of (await examine(model, seed)).findings) kinds.add(kind);
  return [...kinds];
};

test.each([
  ['no fault', {}, []],
  ['a wrong closed form', { solve: (chance) => chance + 0.1 }, ['coverage']],
  ['a biased auto', { solve: () => undefined, bias: (estimator) => (estimator === 'auto' ? 0.2 : 0) }, ['coverage']],
  ['a chance above 1', { solve: (chance) => 1 + chance }, ['impossible', 'coverage']],
  ['a crash', { solve: (chance) => chance.no.such }, ['crash']],
])('the audit of a coin with %s', async (_, fault, kinds) => {
  expect(await kindsFoundIn(coinWith(fault))).toEqual(kinds);
});

test('the audit finds a sweep point that depends on the one before', async () => {
  const coin = coinWith({});
  let earlier;
  const leaky = {
    ...coin,
    prepare(point) {
      const details = earlier === point.params.chance ? 'alone' : 'after another';
      earlier = point.params.chance;
      return { evaluate: () => ({ ...coin.prepare(point).evaluate(), details }) };
    },
  };
  expect(await kindsFoundIn(leaky)).toEqual(['sweep']);
});
