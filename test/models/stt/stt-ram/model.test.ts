import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sizeCode } from '../../../../dist/models/parts/stt/code-size.js';
import { binomialAtLeast } from '../../../../dist/shared/numerics/discrete.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { scratch } from '../../../support/cli.js';
import { run } from '../../../support/in-process.js';
import { expectAgreement, expectNear, expectRelative } from '../../../support/reference.js';
import { meanOf, ratioOf } from '../../../support/sample.js';
import { firstStory } from '../../../support/story.js';
import { Twin } from './twin.js';

const model = 'stt-ram';
const YEAR = 8760 * 3600;
const named = (schemes) => Object.entries<any>(schemes).map(([name, scheme]) => ({ name, ...scheme }));
const schemesOf = async (params, schemes, metrics, rest = {}, options?) =>
  (await run({ model, params, schemes: named(schemes), metrics, stop: { trials: 1 }, ...rest }, options)).points[0]
    .schemes;
const one = async (params, scheme, metrics, rest?, options?) =>
  (await schemesOf(params, { it: scheme }, metrics, rest, options)).it;
const formOf = (estimate) => estimate.closedForm ?? { value: estimate.exact, error: 0 };
const solved = async (params, scheme, metric) => formOf((await one(params, scheme, [metric]))[metric]).value;
const holds = (...parts: any[]) => fc.assert((fc.asyncProperty as any)(...parts), { seed: 9, numRuns: 12 });
const logUniform = (low, high) => fc.integer({ min: 10 * low, max: 10 * high }).map((tenths) => 10 ** (tenths / 10));

/** Every mechanism strikes about once in a few hundred reads of a cell, a second apart. */
const frail = {
  cell: { thermalStability: 27, criticalCurrentUa: 75, lowOhms: 1500, highOhms: 3000 },
  readCurrent: 0.72,
  writeCurrent: 2,
  writePulseNanoseconds: 3.2,
  senseError: 3e-3,
  retention: true,
  workload: [{ words: 4, readsPerWrite: 12, readsPerSecond: 4 }],
};
const secded = { kind: 'secded', dataBits: 8, t: 1, construction: 'hsiao' };
const bch = { kind: 'bch', dataBits: 7, t: 2, extended: false };
const spread = { stabilitySigma: 0.05, currentSigma: 0.04 };

describe('the chain, both samplers and a read-by-read twin agree', () => {
  test.each<any>([
    ['no restore', {}, {}],
    [
      'after every read, with retries',
      { restore: { kind: 'after-read' }, writeRetries: 2 },
      { writePulseNanoseconds: 2 },
    ],
    ['on error, with hidden reads', { restore: { kind: 'on-error', threshold: 1 }, hiddenReads: 2 }, {}],
    ['on two errors', { code: bch, restore: { kind: 'on-error', threshold: 2 }, checksPerRead: 2 }, {}],
    ['every fifth read, on random data', { restore: { kind: 'every', reads: 5 } }, { onesFraction: 0.4 }],
    ['scrubs between reads', { restore: { kind: 'scrub', period: '0.5s' }, hiddenReads: 1 }, {}],
    ['reads between scrubs', { restore: { kind: 'scrub', period: '3s' } }, {}],
    ['uneven cells', { restore: { kind: 'on-error', threshold: 1 } }, { variation: spread, onesFraction: 0.7 }],
    ['uneven dies', { restore: { kind: 'every', reads: 3 } }, { variation: { dieSigma: 0.04 } }],
  ])('%s', async (title, own, more) => {
    const [params, scheme] = [
      { ...frail, ...more },
      { code: secded, ...own },
    ];
    const twin = new Twin(seededRandom(title), params, scheme);
    const trials = Array.from({ length: 3000 }, () =>
      twin.interval(twin.word(twin.factor(params.variation?.dieSigma)), params.workload[0]),
    );
    const column = (key) => trials.map((trial) => trial[key]);
    const expected = {
      intervalFailure: meanOf(column('failedAt').map((time) => Number(time < Infinity))),
      intervalSdc: meanOf(column('sdc')),
      restoresPerRead: ratioOf(column('restores'), column('reads')),
      correctedPerRead: ratioOf(column('corrected'), column('reads')),
    };
    const stop = { trials: 6000 };
    const plain = await one(params, scheme, [...Object.keys(expected), 'writePulsesPerRead'], {
      estimator: 'plain',
      stop,
    });
    const weighted = await one(params, scheme, ['intervalFailure'], { stop });
    for (const [metric, estimate] of [...Object.entries<any>(plain).slice(0, -1), ...Object.entries<any>(weighted)]) {
      const { value, error } = formOf(estimate);
      expectNear(expected[metric], value, error + 1e-9);
      expectNear(estimate, value, error + 1e-9);
      if (estimate.stderr > 0) expectAgreement(estimate, expected[metric]);
    }
    const [writes, restores] = [meanOf(column('writePulses')), ratioOf(column('restorePulses'), column('reads'))];
    const pulses = { value: writes.value / 12 + restores.value, stderr: writes.stderr / 12 + restores.stderr };
    expectNear(pulses, plain.writePulsesPerRead.value, formOf(plain.writePulsesPerRead).error + 1e-9);
  });
});

describe("the array's life is that of a twin whose words keep their cells", () => {
  const calm = { ...frail, readCurrent: 0.68, senseError: 5e-4, writePulseNanoseconds: 4, retention: false };
  const slow = { words: 2, readsPerWrite: 5, readsPerSecond: 0.7 };
  test.each<any>([
    ['one class', {}],
    ['two classes', { workload: [...calm.workload, slow] }],
    ['uneven cells', { variation: { stabilitySigma: 0.12 }, readCurrent: 0.66 }],
    ['uneven dies', { variation: { dieSigma: 0.05 } }],
  ])('%s', async (title, more) => {
    const params = { ...calm, years: 30 / YEAR, ...more };
    const twin = new Twin(seededRandom(title), params, { code: secded });
    const lives = Array.from({ length: 600 }, () => twin.life(params.workload));
    const found = await one(params, { code: secded }, ['mttfHours', 'failureProbability']);
    const doubt = ({ low, high }) => (high - low) / 2;
    expectNear(meanOf(lives.map((life) => life / 3600)), found.mttfHours.value, doubt(found.mttfHours));
    expectNear(
      meanOf(lives.map((life) => Number(life <= 30))),
      found.failureProbability.value,
      doubt(found.failureProbability),
    );
    expect(doubt(found.mttfHours)).toBeLessThan(0.05 * found.mttfHours.value);
  });
});

describe('rare failures', () => {
  const quiet = { senseError: 0, writeError: 0, retention: false };

  test('the chain keeps its digits over 1e15 reads and down to 1e-30', () =>
    holds(logUniform(-17, -3), logUniform(1, 15), async (flipped, reads) => {
      const readsPerWrite = Math.round(reads);
      const params = { ...quiet, disturbPerRead: flipped / (readsPerWrite - 1), workload: [{ readsPerWrite }] };
      const { intervalFailure } = await one(params, { code: 'secded-72' }, ['intervalFailure'], { estimator: 'exact' });
      const wrong = -Math.expm1((readsPerWrite - 1) * Math.log1p(-params.disturbPerRead));
      expectRelative(intervalFailure.value, binomialAtLeast(2, 72, wrong), 1e-9);
    }));

  test('random data in a long word halves the chance of each flip', async () => {
    const params = { ...quiet, disturbPerRead: 1e-12, onesFraction: 0.5, workload: [{ readsPerWrite: 1001 }] };
    const code = { kind: 'bch', dataBits: 4096, t: 2 };
    const { intervalFailure } = await one(params, { code }, ['intervalFailure'], { estimator: 'exact' });
    expectRelative(intervalFailure.value, binomialAtLeast(3, 4122, 5e-10), 1e-8);
  });

  test('counts, MTTF and energy follow from the rate of intervals', async () => {
    const workload = [{ words: 1000, readsPerWrite: 2, readsPerSecond: 2000 }];
    const params = {
      ...quiet,
      senseError: 1e-9,
      disturbPerRead: 0,
      workload,
      energy: { readPicojoules: 3, writePicojoules: 10 },
    };
    const scheme = { code: 'secded-72', restore: { kind: 'after-read' }, hiddenReads: 1 };
    const found = await one(params, scheme, [
      'mttfHours',
      'due',
      'sdc',
      'failureProbability',
      'energyPerReadPicojoules',
    ]);
    const rate = 2000 * 36 * 71 * 1e-18;
    expectRelative(found.mttfHours.value, 1 / rate / 3600, 1e-6);
    expectRelative(found.due.value, rate * 5 * YEAR, 1e-6);
    expectRelative(found.failureProbability.value, -Math.expm1(-rate * 5 * YEAR), 1e-6);
    // Three misreads are 70e-9 / 3 as likely as two, and Hsiao's code miscorrects a little over half of them.
    expect(found.sdc.value / found.due.value / (70e-9 / 3)).toBeCloseTo(0.56, 1);
    expectRelative(found.energyPerReadPicojoules.value, 2 * 3 + 1.5 * 10, 1e-9);
  });

  test('under variation, the conditioned sampler and the chains agree where plain sampling would see nothing', async () => {
    const params = { variation: { stabilitySigma: 0.05, currentSigma: 0.05 }, readCurrent: 0.45, senseError: 1e-14 };
    const scheme = { code: { kind: 'bch', dataBits: 64, t: 2 }, restore: { kind: 'every', reads: 500 } };
    const workload = [{ readsPerWrite: 1000 }];
    const { intervalFailure } = await one({ ...params, workload }, scheme, ['intervalFailure'], {
      stop: { trials: 5000 },
    });
    expect(intervalFailure.value).toBeLessThan(1e-14);
    expect(intervalFailure.stderr).toBeGreaterThan(0);
    expectNear(intervalFailure, intervalFailure.closedForm.value, intervalFailure.closedForm.error);
    expect(intervalFailure.closedForm.error).toBeLessThan(0.1 * intervalFailure.value);
  });

  test('a failure is put down to its causes', async () => {
    // With no code the first error decides, and a read disturbs three times as much as it misreads.
    const params = { ...quiet, disturbPerRead: 3e-5, senseError: 1e-5 };
    const campaign = { model, params: { ...params, workload: [{ readsPerWrite: 1000 }] }, schemes: [{ name: 'it' }] };
    const result = await run({ ...campaign, metrics: ['intervalFailure'], estimator: 'plain', stop: { trials: 4000 } });
    const { causes } = result.points[0].breakdowns[0];
    expect(causes.map(({ cause }) => cause)).toEqual(['read disturb', 'misread']);
    const misread = -Math.expm1(-64 * 4e-2) / 4;
    expectNear({ value: causes[1].value, stderr: Math.sqrt((misread * (1 - misread)) / 4000) }, misread);
  });
});

describe('invariants', () => {
  const current = fc.integer({ min: 10, max: 75 }).map((percent) => percent / 100);
  const rates = fc.record({
    disturbPerRead: logUniform(-12, -3),
    senseError: logUniform(-12, -3),
    writeError: logUniform(-9, -2),
    workload: fc.integer({ min: 1, max: 5000 }).map((readsPerWrite) => [{ readsPerWrite }]),
  });

  test('disturb rises with current, pulse, heat and variation, and sensing errors fall with current', () =>
    holds(current, async (readCurrent) => {
      const at = (more) => one({ readCurrent, ...more }, {}, ['disturbPerRead', 'senseError']);
      const base = await at({});
      const higher = { readCurrent: readCurrent + 0.05 };
      for (const more of [
        higher,
        { readPulseNanoseconds: 20 },
        { temperatureK: 320 },
        { variation: { stabilitySigma: 0.02 } },
      ]) {
        expect((await at(more)).disturbPerRead.value).toBeGreaterThan(base.disturbPerRead.value);
      }
      expect((await at({ cell: '45nm' })).disturbPerRead.value).toBeLessThan(base.disturbPerRead.value);
      expect((await at(higher)).senseError.value).toBeLessThan(base.senseError.value);
    }));

  test('a read with no current is retention over its pulse, and with no disturb the bit error is the misread', async () => {
    const found = await one({ readCurrent: 0, years: 1e-3 / YEAR, readPulseNanoseconds: 1e6 }, {}, [
      'disturbPerRead',
      'retentionError',
    ]);
    expectRelative(found.disturbPerRead.value, found.retentionError.value, 1e-12);
    expect(await solved({ disturbPerRead: 0, senseError: 1e-5 }, {}, 'bitError')).toBe(1e-5);
  });

  test('the best current never rises with the reads', () =>
    holds(logUniform(0, 12), async (reads) => {
      const best = (count) => solved({ workload: [{ readsPerWrite: Math.round(count) }] }, {}, 'bestReadCurrent');
      expect(await best(3 * reads)).toBeLessThanOrEqual(await best(reads));
    }));

  test('policies meet at their extremes', () =>
    holds(rates, async (params) => {
      const policies = {
        none: { kind: 'none' },
        rarely: { kind: 'every', reads: params.workload[0].readsPerWrite + 1 },
        tooLate: { kind: 'on-error', threshold: 2 },
        neverDue: { kind: 'scrub', period: '1y' },
        afterRead: { kind: 'after-read' },
        always: { kind: 'every', reads: 1 },
      };
      const schemes = Object.fromEntries(
        Object.entries(policies).map(([name, restore]) => [name, { code: 'secded-72', restore }]),
      );
      const found = await schemesOf(params, schemes, ['intervalFailure'], { estimator: 'exact' });
      const value = (name) => found[name].intervalFailure.value;
      for (const name of ['rarely', 'tooLate', 'neverDue']) expectRelative(value(name), value('none'), 1e-9);
      expectRelative(value('always'), value('afterRead'), 1e-9);
    }));

  test('a perfect restore after every read never fails', () =>
    holds(rates, async (params) => {
      const perfect = { ...params, senseError: 0, writeError: 0, retention: false };
      const found = await one(perfect, { restore: { kind: 'after-read' } }, ['intervalFailure', 'mttfHours']);
      expect([found.intervalFailure.value, found.mttfHours.value]).toEqual([0, null]);
    }));

  test('on the same events a stronger decoder fails only if a weaker one does, whatever else is listed', () =>
    holds(fc.nat(), async (seed) => {
      const params = { ...frail, readCurrent: 0.76 };
      const schemes = { weak: { code: { ...bch, maxCorrect: 1 } }, strong: { code: bch } };
      const failures = (listed) => schemesOf(params, listed, ['intervalFailure'], { estimator: 'plain', seed });
      const { weak, strong } = await failures(schemes);
      expect(strong.intervalFailure.value).toBeLessThanOrEqual(weak.intervalFailure.value);
      expect((await failures({ strong: schemes.strong })).strong).toEqual(strong);
    }));

  test('a sized code meets its target, no weaker one does, and a looser target needs no more', () =>
    holds(fc.integer({ min: 1, max: 4096 }), logUniform(-8, -3), logUniform(-25, -2), async (bits, error, target) => {
      const { corrects, length } = sizeCode(bits, error, target, 128)!;
      expect(binomialAtLeast(corrects + 1, length, error)).toBeLessThanOrEqual(target);
      if (corrects > 0) expect(sizeCode(bits, error, target, corrects - 1)).toBeUndefined();
      expect(sizeCode(bits, error, 10 * target, 128)!.corrects).toBeLessThanOrEqual(corrects);
    }));
});

describe('workloads', () => {
  const rates = { disturbPerRead: 1e-12, senseError: 0, writeError: 0, retention: false };
  const scheme = { code: 'secded-72' };
  const metrics = ['intervalFailure', 'due', 'writePulsesPerRead'];
  const exactly = (workload, files = {}, more = {}) =>
    one({ ...rates, workload, ...more }, scheme, metrics, { estimator: 'exact' }, { folder: scratch(files) });
  const expectSame = (found, expected, tolerance) => {
    for (const metric of metrics) expectRelative(found[metric].value, expected[metric].value, tolerance);
  };
  const trace = { kind: 'trace', file: 'a.trace', format: 'ramulator-mem', cyclesPerAccess: 1000, clockGHz: 1 };

  test('Zipf classes stand in for a class for every word', async () => {
    const shares = Array.from({ length: 60 }, (_, rank) => (rank + 1) ** -0.8);
    const total = shares.reduce((sum, share) => sum + share);
    const words = shares.map((share) => ({
      words: 1,
      readsPerWrite: Math.round((6e5 * share) / total),
      readsPerSecond: (1e6 * share) / total,
    }));
    const zipf = { kind: 'zipf-classes', words: 60, exponent: 0.8, readsPerWrite: 1e4, readsPerSecond: 1e6 };
    expectSame(await exactly(zipf), await exactly(words), 0.01);
  });

  test("a trace's intervals wrap round its end, and a line holds eight words", async () => {
    const text = ['R', 'R', 'W', 'R', 'R', 'R'].map((op) => `0x40 ${op}\n`).join('');
    const classes = [{ words: 8, readsPerWrite: 5, readsPerSecond: (8 * 5) / 6e-6 }];
    expectSame(await exactly(trace, { 'a.trace': text }), await exactly(classes), 1e-6);
  });

  test('a line that a trace never writes gathers errors for the whole mission', async () => {
    const found = await exactly(trace, { 'a.trace': '0x40 R\n0x80 R\n' }, { years: 2 / YEAR });
    expectRelative(found.due.value, 16 * binomialAtLeast(2, 72, 1e-6), 1e-4);
  });

  test('a synthetic trace is labelled, and can be sampled', async () => {
    const workload = { kind: 'uniform', lines: 16, accesses: 2000, writeShare: 0.3 };
    const result = await run({
      model,
      params: { ...rates, disturbPerRead: 2e-3, workload },
      schemes: [{ name: 'it', ...scheme }],
      metrics: ['intervalFailure'],
      estimator: 'plain',
      stop: { trials: 500 },
    });
    const { intervalFailure } = result.points[0].schemes.it;
    expectNear(intervalFailure, formOf(intervalFailure).value);
    expect(result.assumptions.join()).toMatch(/synthetic/);
  });

  test('a trace with no read is refused', () =>
    expect(exactly(trace, { 'a.trace': '0x40 W\n' })).rejects.toThrow(/no read/));
});

describe('sensing tables', () => {
  const withCsv = (text) =>
    one({ senseError: { csv: 's.csv' } }, {}, ['senseError'], {}, { folder: scratch({ 's.csv': text }) });

  test('are followed in the logarithm', async () => {
    expectRelative((await withCsv('i,fs\n0.6,1e-8\n0.4,1e-4\n')).senseError.value, 1e-6, 1e-12);
  });

  test.each([
    ['i,fs\n0.4,1e-8\n0.6,1e-4\n', /s\.csv:3: senseError must not rise/],
    ['i,fs\n0.4,2\n0.6,1e-4\n', /s\.csv:2: senseError must be above 0/],
    ['i,fs\n0.1,1e-2\n0.3,1e-4\n', /covers only 0.1 to 0.3/],
  ])('%j is refused', (text, message) => expect(withCsv(text)).rejects.toThrow(message));
});

test.each<any>([
  [{ disturbPerRead: 1.5 }, {}, /disturbPerRead/],
  [{ readCurrent: 50 }, {}, /readCurrent/],
  [{ cell: { ...frail.cell, highOhms: 1 } }, {}, /highOhms/],
  [{ disturbPerRead: 1e-9, readCurrent: 'best' }, {}, /best current needs/],
  [{ disturbPerRead: 1e-9 }, { readCurrent: 0.3 }, /no current or pulse can change it/],
  [{}, { code: 'chipkill-18' }, /binary code/],
  [{}, { code: 'secded-72', readTarget: 1e-9 }, /chooses the code/],
  [{}, { code: 'secded-72', dataBits: 32 }, /64 data bits/],
  [{ readCurrent: 0.9 }, { readTarget: 1e-15 }, /no code that corrects up to 128/],
  [{}, { restore: { kind: 'scrub', period: '1e-9ns' } }, /less often/],
  [{ workload: [{ readsPerWrite: 1e13 }] }, {}, /too many to sample/, { estimator: 'plain' }],
  [{}, {}, /params.energy/, { metrics: ['energyPerReadPicojoules'] }],
])('%j with %j is refused', (params, scheme, message, rest) =>
  expect(one(params, scheme, ['intervalFailure'], rest)).rejects.toThrow(message),
);

test('a replay tells of each error up to the failed read', async () => {
  const params = { disturbPerRead: 1e-6, senseError: 0, writeError: 0, retention: false };
  const events = await firstStory({ model, params, schemes: [{ name: 'it', code: 'secded-72' }] });
  expect(events.slice(-2).map(({ verdicts }) => verdicts[0])).toEqual(['sees read disturb + read disturb', 'DUE']);
});
