import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { run } from '../../../support/in-process.js';
import { expectNear, expectRelative } from '../../../support/reference.js';
import { meanOf } from '../../../support/sample.js';
import { Twin } from './twin.js';

const YEAR = 8760 * 3600;
const quiet = { senseError: 0, writeError: 0, retention: false };
const bch = (dataBits, t) => ({ kind: 'bch', dataBits, t, extended: false });
const solve = async (params, scheme, metrics) => {
  const schemes = [{ name: 'it', ...scheme }];
  const { points, assumptions } = await run({ model: 'stt-ram', params, schemes, metrics, stop: { trials: 1 } });
  return { ...points[0].schemes.it, assumptions: assumptions.join() };
};
const expectWithin = (expected, { closedForm: { kind, value, error } }, widest) => {
  expect(kind).toBe('approximate');
  expect(error).toBeLessThan(widest * value);
  expectNear(expected, value, error);
};

test('with 20% variation and six bits corrected, the MTTF is that of dies drawn cell by cell', async () => {
  const [words, reads, readCurrent] = [256, 1000, 0.55];
  const random = seededRandom('dies');
  // With no restores or misreads, an interval fails just when seven cells have flipped before its last read.
  const failure = () => {
    const atLeast = [1, 0, 0, 0, 0, 0, 0, 0];
    for (let cell = 0; cell < 106; cell++) {
      const stability = 50 * Math.max(0.05, 1 + 0.2 * random.normal());
      const flipped = -Math.expm1(-(reads - 1) * 10 * Math.exp(-stability * (1 - readCurrent)));
      for (let count = 7; count > 0; count--) atLeast[count] += flipped * (atLeast[count - 1] - atLeast[count]);
    }
    return atLeast[7];
  };
  // An interval lasts an hour, and a die millions of them.
  const lives = Array.from({ length: 300 }, () => 1 / Array.from({ length: words }, failure).reduce((a, b) => a + b));
  const workload = [{ words, readsPerWrite: reads, readsPerSecond: (words * reads) / 3600 }];
  const found = await solve(
    { ...quiet, readCurrent, variation: { stabilitySigma: 0.2 }, workload },
    { code: bch(64, 6) },
    ['mttfHours', 'intervalFailure', 'due', 'sdc'],
  );
  expectWithin(meanOf(lives), found.mttfHours, 0.25);
  const failed = words * 5 * 8760 * found.intervalFailure.exact;
  // The code's words are too many to count, so nothing proves which failures are detected.
  expect([found.due.bound, found.sdc.bound]).toEqual(['upper', 'upper']);
  expect(found.due.value).toBeGreaterThan(failed);
  expect(found.due.value).toBeLessThan(1.2 * failed);
});

describe('the bounds on drawn words hold for a read-by-read twin', () => {
  const wordClass = { words: 3, readsPerWrite: 12, readsPerSecond: 3 };
  const frail = {
    cell: { thermalStability: 40, criticalCurrentUa: 75, lowOhms: 1500, highOhms: 3000 },
    readCurrent: 0.84,
    writeCurrent: 2,
    writePulseNanoseconds: 4,
    senseError: 1e-2,
    retention: false,
    variation: { stabilitySigma: 0.15, currentSigma: 0.02 },
    years: 8.5 / YEAR,
    workload: [wordClass],
  };
  test.each<any>([
    ['on error', { kind: 'on-error', threshold: 1 }, { readCurrent: 0.87 }],
    ['every third read', { kind: 'every', reads: 3 }, {}],
    ['scrubs', { kind: 'scrub', period: '4s' }, {}],
    ['no restore, on random data', { kind: 'none' }, { onesFraction: 0.5 }],
  ])('%s', async (title, restore, more) => {
    const [params, scheme] = [
      { ...frail, ...more },
      { code: bch(5, 3), restore },
    ];
    const twin = new Twin(seededRandom(title), params, scheme);
    const lives = Array.from({ length: 1000 }, () => twin.life(params.workload));
    const found = await solve(params, scheme, ['mttfHours', 'failureProbability']);
    expect(found.mttfHours.closedForm.source).toMatch(/drawn cell by cell/);
    expectWithin(meanOf(lives.map((life) => life / 3600)), found.mttfHours, 0.3);
    expectWithin(meanOf(lives.map((life) => Number(life <= 8.5))), found.failureProbability, 0.3);
  });

  test('a restore threshold leaves only the safe bound, and the result says so', async () => {
    const scheme = { code: bch(5, 3), restore: { kind: 'on-error', threshold: 2 } };
    const twin = new Twin(seededRandom('threshold'), frail, scheme);
    const life = meanOf(Array.from({ length: 300 }, () => twin.life(frail.workload) / 3600));
    const { mttfHours, assumptions } = await solve(frail, scheme, ['mttfHours']);
    expect(mttfHours.closedForm.kind).toBe('lower-bound');
    expect(mttfHours.value).toBeLessThan(life.value);
    expect(mttfHours.value).toBeGreaterThan(life.value / 10);
    expect(assumptions).toMatch(/given as bounds/);
  });
});

test('a mean life that dies beyond ten standard deviations would decide is only a lower bound', async () => {
  // Life goes as exp(2 × 25 × factor), so at a spread of 20% the dies that matter most lie at ten.
  const lifeAt = async (dieSigma) =>
    (
      await solve(
        { ...quiet, variation: { dieSigma }, workload: [{ words: 1, readsPerWrite: 2 }] },
        { code: 'secded-72' },
        ['mttfHours'],
      )
    ).mttfHours;
  const [even, narrow, wide] = await Promise.all([0, 0.05, 0.2].map(lifeAt));
  expectWithin({ value: even.value * Math.exp(2.5 ** 2 / 2), stderr: 0 }, narrow, 0.01);
  expect(wide.closedForm.kind).toBe('lower-bound');
  expect(wide.value).toBeLessThan(even.value * Math.exp(10 ** 2 / 2));
});

test('at 30% variation a trace of misreads leaves the exact chance of an interval failing within the stated range', async () => {
  const params = {
    readCurrent: 0.2,
    variation: { stabilitySigma: 0.3, currentSigma: 0.1 },
    workload: [{ words: 1000, readsPerWrite: 30, readsPerSecond: 1e10 }],
  };
  const failureAt = async (senseError) =>
    (await solve({ ...params, senseError }, { code: bch(64, 2) }, ['intervalFailure'])).intervalFailure;
  expectWithin({ value: (await failureAt(0)).exact, stderr: 0 }, await failureAt(1e-12), 0.1);
});

test('the mean disturb rate holds where critical currents reach down to the read current', async () => {
  let expected = 0;
  for (let z = -10; z < 10; z += 1e-3) {
    const hazard = 10 * Math.exp(-50 * Math.max(0, 1 - 0.1 / Math.max(0.05, 1 + 0.3 * z)));
    expected -= (1e-3 * Math.expm1(-hazard) * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  }
  const found = await solve({ readCurrent: 0.1, variation: { currentSigma: 0.3 } }, {}, ['disturbPerRead']);
  expectRelative(found.disturbPerRead.value, expected, 1e-3);
});
