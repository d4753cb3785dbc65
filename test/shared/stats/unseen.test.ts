/** What an interval allows for events that no trial has shown. */
import { expect, test } from 'vitest';
import { run } from '../../support/in-process.js';
import { mixture, mixtureCampaign } from '../../support/mixture.js';
import { expectRelative } from '../../support/reference.js';

const TRIALS = 1000;
/** Clopper and Pearson's bound after no event. */
const UNSEEN = 1 - 0.025 ** (1 / TRIALS);
const never = { draw: () => 0 };
const runMixture = (settings, schemes = 1) =>
  run(mixtureCampaign(schemes, { stop: { trials: TRIALS } }), { model: mixture(settings) });

test.each([
  { kind: 'count', of: 'x' },
  { kind: 'share', of: 'x' },
  { kind: 'ratio', of: 'x', over: 'one' },
])('an unseen event is bounded by what it is worth: $kind', async (estimand) => {
  const eventWorth = (scheme, observable) => (observable === 'x' ? [2e-6, 1e-3][scheme] : undefined);
  const [point] = (await runMixture({ strata: [{ ...never, maxTrialWeight: 3, eventWorth }], estimand }, 3)).points;
  expectRelative(point.schemes.a.x.high, 3 * 2e-6 * UNSEEN, 1e-9);
  expectRelative(point.schemes.b.x.high, 3 * 1e-3 * UNSEEN, 1e-9);
  expectRelative(point.schemes.c.x.high, 3 * UNSEEN, 1e-9);
  expectRelative(point.comparisons[0].difference.low, -3 * 2e-6 * UNSEEN, 1e-9);
  expectRelative(point.comparisons[0].difference.high, 3 * 1e-3 * UNSEEN, 1e-9);
});

test('a worth that is no number is refused', async () => {
  await expect(runMixture({ strata: [{ ...never, eventWorth: () => NaN }] })).rejects.toThrow(/adds NaN to x/);
});

test('a conditioned sample says so', async () => {
  const { points, assumptions } = await runMixture({ strata: [never], sampler: { conditionedOn: 'a faulty cell' } });
  expect(points[0].schemes.a.x.method).toBe('conditioned');
  expect(assumptions).toEqual([expect.stringContaining('every trial has a faulty cell')]);
});
