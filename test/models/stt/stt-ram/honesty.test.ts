import { describe, expect, test } from 'vitest';
import { binomialAtLeast } from '../../../../dist/shared/numerics/discrete.js';
import { run } from '../../../support/in-process.js';
import { expectNear, expectRelative } from '../../../support/reference.js';

const model = 'stt-ram';
const secded = (name, kind = 'none') => ({ name, code: 'secded-72', restore: { kind } });
const covers = ({ low, high }, truth) => low <= truth && truth <= high;

describe('a class that seldom shows a failure', () => {
  const workload = [1, 1000].map((readsPerWrite) => ({ words: 2 ** 20, readsPerWrite, readsPerSecond: 1e6 }));
  const campaign = { model, params: { workload }, metrics: ['intervalFailure'] };

  test('is not left out by an early stop', async () => {
    const { points } = await run({ ...campaign, schemes: [secded('it', 'after-read')], stop: { relativeError: 0.2 } });
    expect(points[0].schemes.it.intervalFailure.method).toBe('conditioned');
    expectNear(points[0].schemes.it.intervalFailure, 1.263e-9);
  });

  test('is inside the interval of a short run', async () => {
    let covered = 0;
    for (let seed = 1; seed <= 60; seed++) {
      const { points } = await run({
        ...campaign,
        seed,
        schemes: [secded('it', 'after-read')],
        stop: { trials: 1024 },
      });
      covered += Number(covers(points[0].schemes.it.intervalFailure, 1.263e-9));
    }
    // 95% coverage gives fewer than this once in a thousand.
    expect(covered).toBeGreaterThanOrEqual(51);
  });

  test('does not make schemes that are 20% apart equivalent', async () => {
    const { points } = await run({
      ...campaign,
      seed: 2,
      schemes: [secded('never'), secded('on-error', 'on-error')],
      stop: { metric: 'intervalFailure', margin: 0.02 },
    });
    expect(points[0].comparisons[0].verdict).toBe('better');
    expectNear(points[0].comparisons[0].ratio, 1.264e-9 / 1.575e-9);
  });

  test('is inside the interval of restores per read, where short and long intervals share the reads', async () => {
    const params = { workload, disturbPerRead: 0, senseError: 1e-5, writeError: 0, retention: false };
    const schemes = [secded('it', 'on-error')];
    let covered = 0;
    for (let seed = 1; seed <= 60; seed++) {
      const settings = { seed, metrics: ['restoresPerRead'], estimator: 'plain', stop: { trials: 1024 } };
      const { points } = await run({ model, params, schemes, ...settings });
      covered += Number(covers(points[0].schemes.it.restoresPerRead, 72e-5));
    }
    expect(covered).toBeGreaterThanOrEqual(51);
  });
});

test('an array that fails within one read of each word has the MTTF of its failure rate', async () => {
  const params = { readCurrent: 0.2, workload: [{ words: 2 ** 20, readsPerWrite: 1e4, readsPerSecond: 1e6 }] };
  const { points } = await run({ model, params, schemes: [secded('it')], metrics: ['mttfHours', 'senseError'] });
  const { mttfHours, senseError } = points[0].schemes.it;
  expectRelative(mttfHours.value * 3600, 1 / (1e6 * binomialAtLeast(2, 72, senseError.value)), 3e-3);
  expectRelative(mttfHours.value * 3600, 1.78e-3, 0.02);
});

test('a value from binned Zipf popularity states an error that covers the unbinned value', async () => {
  const shares = Array.from({ length: 60 }, (_, rank) => 1 / (rank + 1));
  const total = shares.reduce((sum, share) => sum + share);
  const words = shares.map((share) => ({
    words: 1,
    readsPerWrite: Math.round((6e7 * share) / total),
    readsPerSecond: (1e6 * share) / total,
  }));
  const [binned, unbinned] = await Promise.all(
    [{ kind: 'zipf-classes', words: 60, readsPerWrite: 1e6, readsPerSecond: 1e6 }, words].map(async (workload) => {
      const params = { disturbPerRead: 1e-13, senseError: 0, writeError: 0, retention: false, workload };
      const settings = { metrics: ['intervalFailure'], estimator: 'exact' };
      return (await run({ model, params, schemes: [secded('it')], ...settings })).points[0].schemes.it.intervalFailure;
    }),
  );
  expect(covers(binned, unbinned.value)).toBe(true);
  expect(binned.high / binned.low).toBeLessThan(1.1);
});

test.each<any>([
  [{}, {}, /defaults can move the answer severalfold: cell 22nm, temperatureK 300, readCurrent 0.5.* workload \[/],
  [{ disturbPerRead: 1e-7 }, {}, /freshly written array/],
  [{ writeError: 1e-6, writeCurrent: 3 }, {}, /Warning: writeCurrent has no effect/],
  [{ disturbPerRead: 1e-9, senseError: 1e-9, readCurrent: 0.3 }, {}, /Warning: readCurrent has no effect/],
  [{}, { restore: { kind: 'on-error', threshold: 2 } }, /Warning: the restore policy of "it" never acts/],
  [{}, { restore: { kind: 'every', reads: 1e7 } }, /Warning: the restore policy of "it" never acts/],
])('%j with %j is remarked on', async (params, scheme, note) => {
  const { assumptions } = await run({
    model,
    params,
    schemes: [{ ...secded('it'), ...scheme }],
    metrics: ['mttfHours'],
  });
  expect(assumptions.join('\n')).toMatch(note);
  expect(assumptions.filter((sentence) => sentence.startsWith('Warning')).length).toBe(
    Number(/Warn/.test(note.source)),
  );
});

test('CRC-32, which has no codeword of up to 7 bits in 96, lets fewer errors through than CRC-24', async () => {
  const crc = (width, poly) => ({ name: `crc${width}`, code: { kind: 'crc', width, poly } });
  const schemes = [crc(24, 0x864cfb), crc(32, 0x04c11db7)];
  const { points } = await run({ model, params: { senseError: 1e-5 }, schemes, metrics: ['sdc'] });
  const { crc24, crc32 } = points[0].schemes;
  expect(crc32.sdc.high).toBeGreaterThan(0);
  expect(crc32.sdc.high).toBeLessThan(1e-6 * crc24.sdc.value);
  expect(points[0].comparisons[0].verdict).toBe('better');
});
