import { describe, expect, test } from 'vitest';
import model from '../../../../dist/models/ecc/ecc-injection/model.js';
import { binomialAtLeast, binomialMass } from '../../../../dist/shared/numerics/discrete.js';
import { PreparedPoint } from '../../../../dist/worker/prepared-point.js';
import { replayTrial } from '../../../../dist/worker/replay.js';
import { open, run } from '../../../support/in-process.js';
import { expectAgreement, expectNear, expectRelative } from '../../../support/reference.js';

const ALL = ['sdc', 'noError', 'corrected', 'ue', 'due', 'miscorrected', 'undetected'];
const rate = (value) => ({ kind: 'bit-error-rate', rate: value });

function campaign(params, schemes, more = {}) {
  const named = schemes.map((scheme, index) => ({ name: `s${index}`, ...(scheme.code ? scheme : { code: scheme }) }));
  return { model: 'ecc-injection', params, schemes: named, metrics: ALL, stop: { trials: 40_000 }, ...more };
}

async function shares(params, schemes, more?) {
  return Object.values<any>((await run(campaign(params, schemes, more))).points[0].schemes);
}

const small = { kind: 'reed-solomon', n: 6, k: 4, symbolBits: 4 };

test.each([
  [{ pattern: { kind: 'stuck', count: 4 } }, { kind: 'secded', dataBits: 8 }],
  [{ pattern: { kind: 'stuck', count: 12 } }, 'secded-72'],
  [{ pattern: { kind: 'burst', length: 6 } }, 'sec-136'],
  [{ pattern: rate(0.03) }, 'secded-72'],
  [{ pattern: rate(0.01) }, 'none'],
  [{ layout: 'ddr4-x4', pattern: rate(0.01) }, 'secded-72'],
  [{ layout: 'ddr4-x8', pattern: { kind: 'pin' } }, 'chipkill-18'],
  [{ layout: 'ddr4-x4', pattern: { kind: 'word' } }, 'secded-72'],
  [{ layout: { chips: 6, beats: 2 }, pattern: { kind: 'chip', count: 3 } }, small],
  [{ layout: { chips: 6, beats: 2 }, pattern: { kind: 'chip', count: 3 }, erasures: 1 }, small],
])('sampling agrees with the exact shares, which add up to 1: %j %j', async (params, code) => {
  const [found] = await shares(params, [code], { estimator: 'plain' });
  for (const metric of ALL) {
    const { value, exact } = found[metric];
    expectNear({ value, stderr: Math.sqrt((exact * (1 - exact)) / 40_000) }, exact, 1e-12);
  }
  for (const key of ['value', 'exact'])
    expect(found.noError[key] + found.corrected[key] + found.due[key] + found.sdc[key]).toBeCloseTo(1, 12);
});

test('few patterns are enumerated, and many are sampled beside their formula', async () => {
  const [few] = (await run(campaign({ pattern: { kind: 'bits', count: 3 } }, ['secded-72']))).points;
  expect([few.trials, few.schemes.s0.sdc.method, few.schemeDetails.s0.patterns]).toEqual([0, 'exact', 59_640]);
  const [many] = (await run(campaign({ pattern: { kind: 'symbols', count: 3 } }, ['chipkill-18']))).points;
  expect([many.trials, many.schemes.s0.sdc.method]).toEqual([40_000, 'plain']);
  expect(many.schemes.s0.sdc.exact).toBeCloseTo(0.0700961, 7);
});

test("a Reed-Solomon code's shares do not depend on its field or first root", async () => {
  const codes = [small, { ...small, firstRoot: 5 }, { ...small, fieldPolynomial: 0x19 }];
  const found = await shares({ pattern: { kind: 'symbols', count: 2 } }, codes);
  expect(found.map(({ sdc }) => sdc.value)).toEqual([4 / 15, 4 / 15, 4 / 15]);
});

describe('a small bit error rate', () => {
  test('reaches 1e-20 by sampling, for codewords of different lengths at once', async () => {
    const found = await shares({ pattern: rate(1e-12) }, ['chipkill-18', 'chipkill-10'], { stop: { trials: 3e5 } });
    [18, 10].forEach((length, scheme) => {
      const { ue, sdc } = found[scheme];
      expectNear(ue, binomialAtLeast(2, length, 8e-12), 1e-28);
      expect(ue.method).toBe('stratified');
      expect(ue.high).toBeLessThan(1.02 * ue.low);
      expect(sdc.high).toBeLessThan(1.3 * sdc.low);
    });
  });

  test('reaches the first weight that fails beside erasures', async () => {
    // Two erasures leave RS(40,32) three errors among 38 symbols.
    const [{ ue }] = await shares({ pattern: rate(1e-7), erasures: 2 }, ['pin-40']);
    expectNear(ue, binomialAtLeast(4, 38, 8e-7));
    expect(ue.high).toBeLessThan(1.1 * ue.low);
  });

  test("gives SEC-DED's silent share from its words of weight 4", async () => {
    const [{ sdc }] = await shares({ layout: 'ddr4-x4', pattern: rate(1e-9) }, ['secded-72']);
    expectRelative(sdc.value, 8 * 4 * 8392 * 1e-27, 1e-5);
  });

  test('samples the silent share of a BCH code whose weights cannot be counted', async () => {
    const [{ ue, sdc }] = await shares({ pattern: rate(1e-7) }, [{ kind: 'bch', dataBits: 512, t: 3 }]);
    expectRelative(ue.value, binomialAtLeast(4, 542, 1e-7), 1e-9);
    expect(sdc.closedForm.kind).toBe('approximate');
    expectNear(sdc, 0.0247146 * binomialMass(4, 542, 1e-7), 0.02 * sdc.value);
  });

  test('agrees with plain sampling behind on-die ECC, beside a dead pin', async () => {
    const layout = { chips: 10, beats: 16, hiddenBits: 72 };
    for (const pattern of [rate(0.003), [rate(0.002), { kind: 'pin' }]]) {
      const both = ['auto', 'plain'].map((estimator) =>
        shares({ layout, pattern }, [{ code: 'chipkill-10', onDieEcc: true }], { estimator }),
      );
      const [[stratified], [plain]] = await Promise.all(both);
      for (const metric of ['noError', 'corrected', 'due', 'sdc']) expectAgreement(stratified[metric], plain[metric]);
    }
  });
});

test('on-die ECC hides one error, and turns some pairs into three', async () => {
  const die = { layout: { chips: 1, width: 8, beats: 16, hiddenBits: 8 } };
  const [one] = await shares({ ...die, pattern: { kind: 'bits' } }, [{ code: 'none', onDieEcc: true }]);
  expect([one.corrected.value, one.ue.value]).toEqual([128 / 136, 0]);
  // Two errors that stay two pass a parity check; a miscorrection makes them three, which it notices.
  const parity = { kind: 'parity', dataBits: 127 };
  const pair = { layout: { ...die.layout, hiddenBits: 0 }, pattern: { kind: 'bits', count: 2 } };
  const [bare, stacked] = await shares(pair, [parity, { code: parity, onDieEcc: true }]);
  const columns = Array.from({ length: 137 }, (_, column) => column).filter((column) => column & (column - 1));
  const tripled = columns.flatMap((a) => columns.filter((b) => a < b && columns.includes(a ^ b))).length;
  expect([bare.due.value, stacked.due.value]).toEqual([0, tripled / 8128]);
});

test('a replay tells which bits flipped in a failing trial, and what each scheme made of them', async () => {
  const settings = campaign({ layout: 'ddr4-x4', pattern: { kind: 'word', count: 2 } }, ['chipkill-18', 'none']);
  const plain = { ...settings, estimator: 'plain' };
  const [spec] = (await open(plain)).job.points.map((point) => point.spec);
  const point = new PreparedPoint(spec, await model.prepare(spec));
  const [, trial] = (await run(plain)).points[0].failingTrials.s0[0].split(':').map(Number);
  const { events, outcomes } = await replayTrial(point, 0, trial);
  expect(new Set(events[0].event.match(/chip \d+/g)).size).toBe(2);
  expect(events[0].verdicts).toEqual([outcomes[0].due ? 'detected' : 'miscorrected', 'undetected']);
  expect(outcomes.map(({ ue }) => ue)).toEqual([1, 1]);
});

describe('pairing', () => {
  const pattern = { kind: 'symbols', count: 6 };
  const unpaired = /compared unpaired/;

  test('codes of one shape see the same patterns, and others are said to be unpaired', async () => {
    const twins = await run(campaign({ pattern }, ['chipkill-18', 'chipkill-18']));
    expect(twins.points[0].schemes.s0).toEqual(twins.points[0].schemes.s1);
    expect(twins.assumptions.join()).not.toMatch(unpaired);
    expect((await run(campaign({ pattern }, ['chipkill-18', 'chipkill-10']))).assumptions.join()).toMatch(unpaired);
  });

  test.each([[{ pattern }], [{ pattern: rate(0.02) }], [{ layout: 'ddr4-x4', pattern: { kind: 'bits', count: 6 } }]])(
    "adding a scheme changes no other's plain result: %j",
    async (params) => {
      const [alone] = await shares(params, ['chipkill-18'], { estimator: 'plain' });
      expect((await shares(params, ['secded-72', 'chipkill-18'], { estimator: 'plain' }))[1]).toEqual(alone);
    },
  );
});

test.each([
  [{ pattern: { kind: 'symbols', count: 19 } }, 'chipkill-18', /19 is more than the 18 symbols in a word of \(18,16\)/],
  [{ pattern: { kind: 'bits', count: 73 } }, 'secded-72', /more than the 72 bits/],
  [{ pattern: { kind: 'burst', length: 577 }, layout: 'ddr4-x4' }, 'secded-72', /more than the 576 bits in the line/],
  [{ pattern: { kind: 'chip' } }, 'secded-72', /set params.layout/],
  [{ pattern: [rate(0.1), rate(0.2)] }, 'secded-72', /only one bit-error-rate/],
  [{ erasures: 18 }, 'chipkill-18', /must be below the 18 symbols/],
  [{ erasures: 1 }, 'none', /need a code/],
  [{ layout: 'ddr5-x4' }, 'chipkill-18', /set chips: 18/],
  [{ layout: 'ddr5-x4' }, 'secded-72', /do not fill whole beats/],
  [{ layout: { beats: 3 } }, 'chipkill-18', /takes 2 beats/],
  [{}, { code: 'secded-72', onDieEcc: true }, /needs chips/],
  [{ layout: 'ddr4-x4' }, { code: 'secded-72', onDieEcc: 'chipkill-18' }, /binary code/],
  [{ layout: 'ddr5-x4', pattern: rate(1e-6) }, { code: 'chipkill-10', onDieEcc: true }, /hiddenBits: 72/],
])('%j with %j is refused', async (params, scheme, message) => {
  await expect(run(campaign(params, [scheme]))).rejects.toThrow(message);
});
