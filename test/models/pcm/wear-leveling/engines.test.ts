/** Each fast engine against the write-by-write one. */
import { describe, expect, test } from 'vitest';
import { diffuseLife } from '../../../../dist/models/pcm/wear-leveling/fast/diffuse-life.js';
import { Memory, runWriteByWrite } from '../../../../dist/models/pcm/wear-leveling/write-by-write.js';
import { range, sum } from '../../../../dist/shared/numerics/arrays.js';
import { expectNear, expectRelative } from '../../../support/reference.js';
import { device, estimateOf } from './trials.js';

const repeat = { kind: 'repeat', line: 5 };
const cycle = { kind: 'cycle', targets: 3 };
const roaming = { kind: 'loop', targets: 2, retarget: true };
const hotspot = { kind: 'hotspot', hotLines: 8, hotShare: 0.5 };
const zipf = { kind: 'zipf' };
const epochs = { kind: 'epochs', pattern: 'AB50' };
const gap = { kind: 'start-gap', interval: 5 };
const refresh = { kind: 'security-refresh', interval: 4 };
const twoLevel = { kind: 'security-refresh', interval: 16, inner: { regionLines: 8, interval: 4 } };
const statistical = { kind: 'statistical', banks: 2, population: 256, cutOff: 20, epsilon: 4, measuredWindows: 100 };
const isolation = { kind: 'isolation', entries: 2, slackBits: 3, interval: 16, expedite: 16, measuredWrites: 1e5 };

/** What the noise of random traffic takes from a life, which the fast engines leave out. */
const trafficNoise = ({ lines, endurance }) => Math.sqrt((2 * Math.log(lines)) / endurance);

function expectSameMean(first, second, allowance) {
  const [one, other] = [estimateOf(first), estimateOf(second)];
  expectNear({ value: one.value, stderr: Math.hypot(one.stderr, other.stderr) }, other.value, allowance * other.value);
}

describe('on the same keys and limits, every frame wears alike, and the first fails with the same write', () => {
  const params = { lines: 32, endurance: 4000, cov: 0.15, blockLines: 4 };
  // Targets in turn are up to a write off their share in each of a frame's 100 stays: four times 0.5 x sqrt(100).
  const ROUNDING = 20;

  test.each([
    [{ kind: 'none' }, repeat, 0],
    [{ kind: 'none' }, cycle, 1],
    [{ kind: 'ideal' }, zipf, 0],
    [gap, repeat, 0],
    [{ ...gap, randomize: 'feistel', regions: 4 }, repeat, 0],
    [{ ...gap, randomize: 'shuffle' }, cycle, ROUNDING],
    [{ ...gap, randomize: 'shuffle' }, roaming, ROUNDING],
    [{ ...gap, regions: 4 }, roaming, ROUNDING],
    [refresh, repeat, ROUNDING],
    [refresh, cycle, ROUNDING],
    [refresh, roaming, ROUNDING],
  ])('%j under %j', async (scheme, workload, tolerance) => {
    const { fast, trial, leveling } = await device({ ...params, workload }, scheme);
    for (const number of range(8)) {
      const life = fast(number);
      const limits = trial(number).limits.ofFrames(leveling.spareFrames);
      const cutShort = { ...trial(number), horizon: life.writes };
      const memory = new Memory(limits.map(() => Infinity));
      const wear = runWriteByWrite(cutShort, memory, leveling.leveler(cutShort, memory)).usage();
      const apart = life.usage().map((used, frame) => Math.abs(used - wear[frame]));
      const pastLimit = Math.max(...wear.map((used, frame) => used - limits[frame]));
      expect(Math.max(...apart, Math.abs(pastLimit))).toBeLessThanOrEqual(tolerance + 1e-9);
      expectRelative(sum(life.usage()), life.writes + life.remaps, 1e-4);
    }
  });
});

describe('mean lives and overheads agree', () => {
  const params = { lines: 64, endurance: 5000, blockLines: 4, epochWrites: 40 };
  const isRandom = ({ kind, randomWrites = 0 }) => !['repeat', 'cycle', 'loop'].includes(kind) || randomWrites > 0;

  test.each([
    [{ kind: 'none' }, zipf],
    [{ kind: 'none' }, epochs],
    [gap, { kind: 'uniform' }],
    [gap, hotspot],
    [{ ...gap, randomize: 'feistel', regions: 2 }, zipf],
    [gap, { ...roaming, randomWrites: 2 }],
    [refresh, { kind: 'uniform' }],
    [refresh, hotspot],
    [refresh, zipf],
    [twoLevel, repeat],
    [twoLevel, cycle],
    [twoLevel, hotspot],
    [twoLevel, roaming],
    [statistical, repeat],
    [statistical, { kind: 'loop', targets: 12 }],
    [statistical, hotspot],
    [isolation, { kind: 'loop', targets: 3 }],
    [isolation, { kind: 'loop', targets: 2, randomWrites: 1 }],
    [
      { ...isolation, admit: 'all' },
      { kind: 'loop', targets: 3 },
    ],
  ])('%j under %j', async (scheme, workload) => {
    const { fast, literal } = await device({ ...params, workload }, scheme);
    const [quick, slow] = [fast, literal].map((engine) => range(scheme.kind === 'isolation' ? 5 : 12).map(engine));
    const noise = isRandom(workload) ? trafficNoise(params) : 0.005;
    for (const read of [(life) => life.writes, (life) => life.memoryWrites ?? life.writes]) {
      expectSameMean(quick.map(read), slow.map(read), noise);
    }
    const overheads = [quick, slow].map((lives) =>
      lives.map((life) => life.remaps / (life.memoryWrites ?? life.writes)),
    );
    expectSameMean(overheads[0], overheads[1], 0.01);
  });

  const blockParams = { lines: 128, endurance: 4000, cov: 0.1, blockLines: 4, epochWrites: 1000 };
  test.each(
    ['ouroboros', 'duss', 'russ', 'ddss'].flatMap((kind) => [
      [kind, epochs],
      [kind, { kind: 'hotspot', hotLines: 16, hotShare: 0.5 }],
    ]),
  )('%s under %j', async (kind, workload) => {
    const { fast, literal } = await device({ ...blockParams, workload }, { kind, hotBlocks: 4, localInterval: 5 });
    const [quick, slow] = [fast, literal].map((engine) => range(6).map(engine));
    for (const read of [(life) => life.writes, (life) => life.remaps]) {
      expectSameMean(quick.map(read), slow.map(read), trafficNoise(blockParams));
    }
  });
});

describe('where blocks move, a hot line within a block fails with the same write', () => {
  // A frame takes only 25 local stays, so spreading them evenly would be far too kind.
  const params = { lines: 64, endurance: 1000, blockLines: 8, epochWrites: 120 };

  test.each([
    ['ouroboros', { kind: 'loop', targets: 1, retarget: true }, {}],
    ['ouroboros', repeat, { cov: 0.15 }],
    ['ddss', { kind: 'loop', targets: 1, retarget: true }, { epochWrites: 1000 }],
    ['russ', repeat, { epochWrites: 1e6 }],
  ])('%s under %j, %j', async (kind, workload, more) => {
    const { fast, literal } = await device({ ...params, ...more, workload }, { kind, hotBlocks: 2, localInterval: 5 });
    for (const number of range(6)) {
      const [quick, slow] = [fast(number), literal(number)];
      // Copies are spread evenly, which puts a line a write or two off, and so can shift its failure by one stay.
      expectRelative(quick.writes, slow.writes, 0.03);
      expectRelative(sum(quick.usage()), sum(slow.usage()), 0.03);
    }
  });
});

test("a short life is mostly the first window's remapping", async () => {
  const params = { lines: 1024, maxWrites: 8192, workload: { kind: 'uniform' } };
  const { fast, literal } = await device(params, {
    ...statistical,
    banks: 1,
    population: 4096,
    cutOff: 100,
    epsilon: 10,
  });
  // One round in the first window, and about a ninetieth of one in the second.
  for (const engine of [fast, literal]) expectRelative(engine(0).remaps, 1024 * (1 + 1 / 90), 0.02);
});

test('all rounds at once allow for the uneven stays of the last line', async () => {
  const params = { lines: 64, endurance: 64 * 400, workload: { kind: 'repeat', line: 63 } };
  const { fast, trial } = await device(params, { kind: 'security-refresh', interval: 1 });
  const layout = { lines: 64, regionLines: 64, interval: 1 };
  const spread = (life) => {
    const usage = life.usage();
    const mean = sum(usage) / 64;
    return sum(usage.map((used) => (used - mean) ** 2)) / life.writes;
  };
  const diffuse = range(100).map((number) => diffuseLife(trial(number), trial(number).traffic.shares(1), layout));
  expectSameMean(diffuse.map(spread), range(100).map(fast).map(spread), 0);
});

describe('all rounds at once give the life of one round after another', () => {
  test.each([
    [refresh, { kind: 'repeat' }, 0],
    [refresh, hotspot, 0.1],
    [refresh, zipf, 0],
    [twoLevel, repeat, 0],
    [twoLevel, hotspot, 0.1],
    [twoLevel, zipf, 0],
  ])('%j under %j, cov %d', async (scheme: any, workload, cov) => {
    const { fast, trial } = await device({ lines: 64, endurance: 2e4, cov, workload }, scheme);
    const layout = scheme.inner
      ? { lines: 64, ...scheme.inner, outerInterval: scheme.interval }
      : { lines: 64, regionLines: 64, interval: scheme.interval };
    const diffuse = range(24).map((number) => diffuseLife(trial(number), trial(number).traffic.shares(1), layout));
    const followed = range(24).map(fast);
    const writes = [diffuse, followed].map((lives) => lives.map((life) => life.writes));
    // 1% is the stretch within which the convolution interpolates.
    expectSameMean(writes[0], writes[1], 0.01);
    if (cov === 0) expectRelative(Math.max(...diffuse[0].usage()), 2e4, 1e-6);
  });
});

test('a budget ends both engines at the same write', async () => {
  const schemes = [
    { kind: 'none' },
    { kind: 'ideal' },
    gap,
    refresh,
    twoLevel,
    statistical,
    isolation,
    { kind: 'russ' },
  ];
  for (const scheme of schemes) {
    const params = { lines: 128, blockLines: 4, epochWrites: 300, maxWrites: 10_001, workload: zipf };
    const { fast, literal } = await device(params, scheme);
    expect([fast(0).writes, literal(0).writes]).toEqual([10_001, 10_001]);
  }
});
