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

const refresh = { kind: 'security-refresh', interval: 16 };

test('the default workload attacks Security Refresh on its worst line, and other schemes on line 0', async () => {
  expect(lifeOf(await under(undefined, refresh))).toEqual(
    lifeOf(await under({ kind: 'repeat', line: lines - 1 }, refresh)),
  );
  const gap = { kind: 'start-gap', interval: 10 };
  expect(lifeOf(await under(undefined, gap))).toEqual(lifeOf(await under({ kind: 'repeat', line: 0 }, gap)));
});

test.each([{ kind: 'repeat' }, { kind: 'cycle', targets: 2 }])('%j is warned of as the best case', async (workload) => {
  const [first, worst] = [await under(workload, refresh), await under({ ...workload, line: 'worst' }, refresh)];
  expect(lifeOf(worst).high).toBeLessThan(lifeOf(first).low);
  expect(
    [first, worst].map(({ assumptions }) => /Warning: Security Refresh does best/.test(assumptions.join())),
  ).toEqual([true, false]);
  // The visit model describes the first lines only.
  expect([first, worst].map((result) => 'closedForm' in lifeOf(result))).toEqual([true, false]);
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
