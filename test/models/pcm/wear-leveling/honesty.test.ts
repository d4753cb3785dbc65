import { expect, test } from 'vitest';
import { run } from '../../../support/in-process.js';

const lines = 1024;
const under = (workload, scheme, more = {}) =>
  run({
    model: 'wear-leveling',
    params: { lines, endurance: 1e5, workload, ...more },
    schemes: [{ name: 'it', ...scheme }],
    metrics: ['normalizedEndurance'],
    stop: { trials: 100 },
  });
const lifeOf = (result) => result.points[0].schemes.it.normalizedEndurance;

test.each([
  [{ kind: 'repeat' }, lines - 1],
  [{ kind: 'cycle', targets: 2 }, lines - 2],
])('%j attacks Security Refresh on the last lines, unless it names one', async (workload, last) => {
  const refresh = { kind: 'security-refresh', interval: 16 };
  const [usual, first, named] = await Promise.all(
    [undefined, 0, last].map((line) => under({ ...workload, line }, refresh)),
  );
  expect(lifeOf(usual)).toEqual(lifeOf(named));
  expect(lifeOf(usual).high).toBeLessThan(lifeOf(first).low);
  expect(usual.assumptions.join()).toMatch(/attacked on the last lines/);
  // The visit model describes the first lines only.
  expect([usual, first].map((result) => 'closedForm' in lifeOf(result))).toEqual([false, true]);
});

test('other schemes are still attacked on line 0', async () => {
  const [usual, first] = await Promise.all(
    [undefined, 0].map((line) => under({ kind: 'repeat', line }, { kind: 'start-gap', interval: 10 })),
  );
  expect(lifeOf(usual)).toEqual(lifeOf(first));
});

test('targets that every trial draws anew are not called one draw', async () => {
  const result = await under({ kind: 'loop', targets: 3 }, { kind: 'none' });
  expect(JSON.stringify(result)).not.toMatch(/one.draw/);
});

test.each<any>([
  [{ correction: { kind: 'sec' } }, /Warning: correction has no effect/],
  [{ epochWrites: 100 }, /Warning: epochWrites has no effect/],
  [{ cov: 0.1, distribution: 'weibull', negative: 'dead' }, /Warning: negative has no effect/],
])('%j is warned of', async (params, note) =>
  expect((await under({ kind: 'repeat' }, { kind: 'none' }, params)).assumptions.join('\n')).toMatch(note),
);
