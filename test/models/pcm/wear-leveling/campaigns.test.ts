import { describe, expect, test } from 'vitest';
import { loopBursts } from '../../../../dist/models/pcm/wear-leveling/workloads/bursts.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';
import cases from '../../../../validation/cases/wear-leveling.js';
import { scratch } from '../../../support/cli.js';
import { run } from '../../../support/in-process.js';
import { expectNear, expectRelative, testReferenceCases } from '../../../support/reference.js';

const campaign = (params, schemes, metrics = ['lifetimeWrites'], trials = 2) => ({
  model: 'wear-leveling',
  params,
  schemes: Object.entries<any>(schemes).map(([name, scheme]) => ({ name, ...scheme })),
  metrics,
  stop: { trials },
});
const schemesOf = async (given, options?) => (await run(given, options)).points[0].schemes;

describe('reference values', () => testReferenceCases(cases));

test.each([{ kind: 'fail-stop' }, { kind: 'sec' }, { kind: 'ecp' }, { kind: 'safer' }])(
  'limits under %j give the product of the survival of the lines',
  async (correction) => {
    const params = { lines: 64, cov: 0.2, correction, workload: { kind: 'hotspot', hotLines: 8, hotShare: 0.05 } };
    const schemes = await schemesOf(
      campaign(params, { none: { kind: 'none' }, ideal: { kind: 'ideal' } }, undefined, 200),
    );
    for (const { lifetimeWrites } of Object.values<any>(schemes))
      expectNear(lifetimeWrites, lifetimeWrites.closedForm.value);
  },
);

test('drawing from the visit model gives its mean', async () => {
  const params = { lines: 4096, endurance: 1e6, engine: 'visit-model' };
  const { refresh } = await schemesOf(
    campaign(params, { refresh: { kind: 'security-refresh', interval: 4 } }, undefined, 200),
  );
  expectNear(refresh.lifetimeWrites, refresh.lifetimeWrites.closedForm.value);
});

test('a scheme gives the same result whichever others are listed', async () => {
  const params = { lines: 256, endurance: 2000, cov: 0.1, workload: { kind: 'loop', targets: 3, randomWrites: 1 } };
  const refresh = { kind: 'security-refresh', interval: 2 };
  const among = await schemesOf(campaign(params, { gap: { kind: 'start-gap', regions: 8 }, refresh }));
  expect(among.refresh).toEqual((await schemesOf(campaign(params, { refresh }))).refresh);
});

test('a life past the budget, or behind a cache that takes everything, is a lower bound', async () => {
  const metrics = ['lifetimeWrites', 'failureProbability'];
  const schemes = {
    none: { kind: 'none' },
    ideal: { kind: 'ideal' },
    cache: { kind: 'isolation', measuredWrites: 1000 },
  };
  const { none, ideal, cache } = await schemesOf(campaign({ lines: 64, maxWrites: 1e9 }, schemes, metrics));
  expect(none).toMatchObject({ lifetimeWrites: { value: 1e8, high: 1e8 }, failureProbability: { value: 1 } });
  for (const outlived of [ideal, cache]) {
    expect(outlived).toMatchObject({
      lifetimeWrites: { value: 1e9, bound: 'lower' },
      failureProbability: { value: 0 },
    });
  }
});

test.each(['fast', 'write-by-write'])('a device with a dead line has no life under the %s engine', async (engine) => {
  const params = {
    lines: 128,
    blockLines: 4,
    endurance: 1000,
    cov: 1,
    negative: 'dead',
    engine,
    workload: { kind: 'zipf' },
  };
  const kinds = ['none', 'ideal', 'start-gap', 'security-refresh', 'statistical', 'isolation', 'ouroboros'];
  const quick = { statistical: { measuredWindows: 1 }, isolation: { measuredWrites: 1000 } };
  const schemes = Object.fromEntries(kinds.map((kind) => [kind, { kind, ...quick[kind] }]));
  const found = await schemesOf(campaign(params, schemes, ['lifetimeWrites', 'maxOverMean']));
  expect(Object.values<any>(found).map(({ lifetimeWrites }) => lifetimeWrites.value)).toEqual(kinds.map(() => 0));
});

test('usage metrics and the histogram describe one hot line', async () => {
  const metrics = ['usageL2', 'usageLinf', 'maxOverMean', 'blockLinf'];
  const [point] = (await run(campaign({ lines: 100, blockLines: 25 }, { none: { kind: 'none' } }, metrics))).points;
  [Math.sqrt(0.01 * 0.99), 0.99e8, 100, 0.75e8].forEach((expected, at) => {
    expectRelative(point.schemes.none[metrics[at]].value, expected, 1e-12);
  });
  const bins = point.curves[0].points.map(({ value }) => value);
  expect([bins[0], bins.at(-1)]).toEqual([0.99, 0.01]);
});

test.each(['fast', 'write-by-write'])('the %s engine counts what a cache and an estimator see', async (engine) => {
  const params = { lines: 1024, maxWrites: 1e5, engine, workload: { kind: 'loop', targets: 5 } };
  const small = { kind: 'isolation', entries: 4, measuredWrites: 1e5 };
  const paced = { kind: 'statistical', population: 4096, measuredWindows: 2 };
  const metrics = [
    'hitShare',
    'memoryWriteShare',
    'worstTargetWear',
    'falseNegativeChance',
    'overwriteDistance',
    'stateBits',
  ];
  const found = await schemesOf(campaign(params, { hot: small, all: { ...small, admit: 'all' }, paced }, metrics));
  // LRU misses every write of a cycle one longer than itself; the classifier lets one target in five through.
  expect([found.all.hitShare.value, found.paced.overwriteDistance.value]).toEqual([0, 4]);
  expectRelative(found.all.worstTargetWear.value, 5, 1e-3);
  expectRelative(found.hot.hitShare.value + found.hot.memoryWriteShare.value, 1, 1e-3);
  // Each eviction costs one early miss more, in about 22.
  expectRelative(found.hot.memoryWriteShare.value, 1 / 5, 0.05);
  expectRelative(found.hot.falseNegativeChance.value, 5 * (24 / 256) ** 16, 1e-9);
  expect(found.hot.stateBits.value - found.all.stateBits.value).toBe(16 * (10 + 4 * 9));
});

describe('where the fast engine could be biased', () => {
  const noisy = { lines: 32, endurance: 2000, workload: { kind: 'uniform' } };
  const gap = { gap: { kind: 'start-gap' } };
  const warningsOf = async (...given: Parameters<typeof campaign>) =>
    (await run(campaign(...given))).assumptions.filter((sentence) => sentence.startsWith('Warning'));

  test('a small device is run write by write, and the fast engine states a bias that covers the gap', async () => {
    const [auto, literal, fast] = await Promise.all(
      ['auto', 'write-by-write', 'fast'].map((engine) => run(campaign({ ...noisy, engine }, gap, undefined, 8))),
    );
    expect(auto.points[0].schemes).toEqual(literal.points[0].schemes);
    expect(auto.assumptions.join('\n')).toMatch(/gap .* is run write by write/);
    const stated = Number(/life of gap .* up to about ([\d.]+)%/.exec(fast.assumptions.join('\n'))?.[1]) / 100;
    const [quick, slow] = [fast, literal].map(({ points }) => points[0].schemes.gap.lifetimeWrites.value);
    expect(quick / slow - 1).toBeLessThan(stated);
    expect(quick / slow - 1).toBeGreaterThan(stated / 3);
  });

  test('a larger one is warned of, but not at a real endurance or without noise', async () => {
    const large = { ...noisy, lines: 4096, endurance: 1e5 };
    expect(await warningsOf(large, gap)).toEqual([expect.stringMatching(/uniform, 4096 lines, endurance 100000/)]);
    expect(await warningsOf({ ...large, endurance: 1e8 }, gap)).toEqual([]);
    expect(await warningsOf({ ...large, workload: { kind: 'repeat' } }, gap)).toEqual([]);
    expect(await warningsOf(large, gap, ['usageL2'])).toEqual([expect.stringMatching(/usage metrics of gap/)]);
  });

  test('so is a device too large to follow the hot lines within its blocks', async () => {
    const params = { lines: 2 ** 25, maxWrites: 1e9, workload: { kind: 'loop', targets: 4 } };
    expect(await warningsOf(params, { blocks: { kind: 'russ' } })).toEqual([expect.stringMatching(/life of blocks/)]);
  });
});

test('the bursts of a trace are those of its phases', () => {
  // Two lines, 100 writes each in turn. A window of 100 holds from 0 to 100 of either, all about equally often.
  const bursts = loopBursts((position) => Math.floor(position / 100), 200, 8);
  expect(bursts.lead).toBe(50);
  expectRelative(bursts.dispersion(100), (2 * 100 ** 2) / 12 / 100, 1e-3);
  expectRelative(bursts.dispersion(1), 2 * 0.25, 1e-12);
  expect(loopBursts((position) => position % 2, 200, 8).dispersion(10)).toBe(0);
});

describe('a trace', () => {
  // Line 3 takes two of every five writes, once through an address beyond the device.
  const turn = (at) => [3, 67, 8 + (at % 4), 12 + (at % 4), 16 + (at % 4)];
  const records = range(40)
    .flatMap(turn)
    .map((line, at) => `0x${(64 * line).toString(16)} WRITE ${20 * at}\n0x0 READ ${20 * at + 10}\n`);
  const workload = { kind: 'trace', file: 'writes.trace', format: 'dramsim3', clockGHz: 1 };
  const params = { lines: 64, endurance: 4000, blockLines: 1, epochWrites: 100, workload };

  test('is looped, folded into the device, and timed by its own clock', async () => {
    const folder = scratch({ 'writes.trace': records.join('') });
    const schemes = {
      none: { kind: 'none' },
      gap: { kind: 'start-gap', interval: 5 },
      blocks: { kind: 'ouroboros', localInterval: 5 },
    };
    const metrics = ['lifetimeWrites', 'lifetimeYears'];
    const fast = await run(campaign({ ...params, engine: 'fast' }, schemes, metrics), { folder });
    const literal = await schemesOf(campaign({ ...params, engine: 'write-by-write' }, schemes, metrics), { folder });
    const { none } = fast.points[0].schemes;
    expect([none.lifetimeWrites.value, literal.none.lifetimeWrites.value]).toEqual([9997, 9997]);
    expectRelative(none.lifetimeYears.value * 8760 * 3600, 9997 * 20e-9, 1e-9);
    for (const name of ['gap', 'blocks']) {
      expectRelative(fast.points[0].schemes[name].lifetimeWrites.value, literal[name].lifetimeWrites.value, 0.01);
    }
    expect(fast.assumptions.join('\n')).toMatch(/200 writes to memory repeat[^]*modulo its 64 lines/);
  });

  test('with no writes is refused', async () => {
    const folder = scratch({ 'writes.trace': '0x40 READ 1\n' });
    await expect(run(campaign(params, { none: { kind: 'none' } }), { folder })).rejects.toThrow(
      /no write of the trace/,
    );
  });
});

test.each([
  [{ lines: 1000 }, { kind: 'security-refresh' }, /lines.*power of two, such as 1024/],
  [{ lines: 1024 }, { kind: 'security-refresh', inner: {} }, /regionLines.*must split/],
  [{ lines: 1000 }, { kind: 'start-gap', regions: 3 }, /regions.*must split/],
  [{ lines: 2 ** 26 }, { kind: 'start-gap' }, /lines.*at most 16777216/],
  [{ lines: 1000 }, { kind: 'ouroboros' }, /blockLines.*must split/],
  [{ lines: 4096 }, { kind: 'ouroboros' }, /hotBlocks.*a third of the 8 blocks/],
  [{ engine: 'write-by-write' }, { kind: 'none' }, /engine.*use fast, or set maxWrites/],
  [{ engine: 'visit-model', cov: 0.1 }, { kind: 'security-refresh' }, /engine.*needs cov 0/],
  [{ engine: 'visit-model' }, { kind: 'security-refresh' }, /visit model needs hot lines/],
  [{ lines: 64, workload: { kind: 'hotspot' } }, { kind: 'none' }, /hotLines.*the device has 64/],
  [{ workload: { kind: 'loop', targets: 1000, retarget: true } }, { kind: 'security-refresh' }, /use fewer/],
  [{}, { kind: 'statistical', epsilon: 4000 }, /epsilon.*below cutOff/],
  [{}, { kind: 'statistical', population: 100 }, /population.*900 samples/],
  [{}, { kind: 'isolation', counters: 3 }, /counters.*power of two/],
])('%j with %j is refused', async (params, scheme, message) => {
  await expect(run(campaign(params, { scheme }))).rejects.toThrow(message);
});
