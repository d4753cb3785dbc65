import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { designOf } from '../../../../dist/models/nvm/nvm-cache/design.js';
import { Countdown } from '../../../../dist/models/nvm/nvm-cache/replay/countdown.js';
import { Liveness } from '../../../../dist/models/nvm/nvm-cache/replay/liveness.js';
import { ObstructionMonitor } from '../../../../dist/models/nvm/nvm-cache/replay/obstruction.js';
import { Machine, replayAll } from '../../../../dist/models/nvm/nvm-cache/replay/replay.js';
import { SwapShift } from '../../../../dist/models/nvm/nvm-cache/replay/swap-shift.js';
import { paramsSchema, schemeSchema } from '../../../../dist/models/nvm/nvm-cache/schema.js';
import { leveled, variationOf } from '../../../../dist/models/nvm/nvm-cache/wear.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { scratch } from '../../../support/cli.js';
import { run } from '../../../support/in-process.js';
import { workloadOf } from '../../../support/workload.js';

const machineOf = (params, scheme, isLost?): any =>
  new Machine(designOf(paramsSchema.parse(params), schemeSchema.parse(scheme), []), { random: seededRandom }, isLost);

test.each([
  [undefined, [2, 1, 1, 1], 2, 0.4],
  [{ kind: 'lf' }, [1, 1, 1, 1], 4, 0],
  [{ kind: 'polf', interval: 2 }, [1, 1, 1, 1], 3, 0],
])("Wang's Figure 5.8 under flush %j", async (flush, expected, misses, withinSets) => {
  const files = {
    figure: 'R0 R1 R2 R3 W1 W0 R4 R5 W0 R1'.replace(
      /(.)(\d) ?/g,
      (_, op, line) => `0x${(64 * line).toString(16)} ${op}\n`,
    ),
  };
  const workload = await workloadOf({ kind: 'trace', file: 'figure', warmup: 4 }, { files });
  const [{ wear, counts }] = await replayAll(workload, [machineOf({ sets: 1, ways: 4 }, { flush })]);
  expect([[...wear], counts.misses]).toEqual([expected, misses]);
  expect(variationOf(wear, 1).withinSets).toBeCloseTo(withinSets, 12);
});

test.each([2, 3, 8])('Swap-Shift over %d sets is a permutation, changes the two it names, and comes round', (sets) => {
  const leveler = new SwapShift(sets);
  const map = () => range(sets).map((set) => leveler.physical(set));
  for (let swap = 0; swap < sets * (sets - 1); swap++) {
    const before = map();
    const pair = leveler.swap();
    expect(map().sort()).toEqual(range(sets));
    expect(
      map()
        .filter((set, at) => set !== before[at])
        .sort(),
    ).toEqual(pair.sort());
  }
  expect(map()).toEqual(range(sets));
});

test('a randomized interval covers half to one and a half times its mean', () => {
  const countdown = new Countdown({ interval: 10, randomized: true }, seededRandom(1));
  const firings = range(10_000).filter(() => countdown.fires());
  expect(new Set(firings.slice(1).map((at, index) => at - firings[index]))).toEqual(
    new Set(range(11).map((step) => 5 + step)),
  );
});

test.each([
  ['lbm', 0.23, 0.7261],
  ['libquantum', 0.6, 0.753],
  ['gcc', 0.74, 0.7632],
  ['bwaves', 0.32, 0.7326],
])("OAP's threshold for the read share of %s", (_, readShare, threshold) => {
  const verdicts = [-1e-4, 1e-4].map((step) => {
    const latencies = { readCycles: 17, writeCycles: 34, memoryCycles: 200 };
    const monitor = new ObstructionMonitor({ kind: 'oap', periodCycles: 100, sampleCycles: 10 }, latencies);
    for (const at of range(10_000))
      monitor.observe(0, at >= 1e4 * readShare, at >= Math.round(1e4 * (threshold + step)));
    return [monitor.bypasses(0, 10), monitor.bypasses(1, 10), monitor.bypasses(0, 150)];
  });
  expect(verdicts).toEqual([
    [false, false, false],
    [true, false, false],
  ]);
});

test('SOAP needs both a high miss rate and a high load', () => {
  const judge = (requests, misses) => {
    const settings = { kind: 'soap', periodCycles: 1e4, sampleCycles: 1000, missRate: 0.7, utilization: 0.3 } as const;
    const monitor = new ObstructionMonitor(settings, { readCycles: 10, writeCycles: 34, memoryCycles: 200 });
    for (const at of range(requests)) monitor.observe(0, false, at >= misses);
    return monitor.bypasses(0, 1000);
  };
  expect([judge(40, 29), judge(40, 27), judge(29, 29)]).toEqual([true, false, false]);
});

test('the predictor forgets only lines that have left the last level', () => {
  const liveness: any = new Liveness((line) => line === 0);
  liveness.observeEviction(0, 7);
  for (const line of range(20_000)) liveness.observeEviction(line + 1, 8);
  liveness.observeMiss(0, true);
  expect([liveness.score(7), liveness.score(8)]).toEqual([3, 0]);
  expect(liveness.evicted.size).toBeLessThanOrEqual(4096);
});

/** Follows a version of each line through memory, the array and the queue, by watching the calls that move data. */
function shadow(machine) {
  const { array, front } = machine;
  const [latest, memory, stored, queued] = range(4).map(() => new Map<number, number>());
  const watch = (owner, method, before) => {
    const original = owner[method].bind(owner);
    owner[method] = (...args) => (before(...args), original(...args));
  };
  const versionIn = (place, line) => place.get(line) ?? 0;
  let moving = { line: 0, version: 0 };
  let cancelled;
  const move = (line, place) => (moving = { line, version: versionIn(place, line) });
  watch(array, 'write', (line) => stored.set(line, move(line, front.queue ? queued : latest).version));
  watch(array, 'writeAround', () => memory.set(moving.line, moving.version));
  watch(array, 'release', (frame) => {
    const line = array.cache.lines[frame];
    if (array.cache.dirty[frame]) memory.set(line, stored.get(line)!);
  });
  const readBelow = (line) => {
    const source = front.queue?.queuedWrite(line) ? queued : array.find(line) >= 0 ? stored : memory;
    expect(versionIn(source, line)).toBe(versionIn(latest, line));
  };
  if (front.queue) {
    watch(front, 'lookUp', readBelow);
    watch(front, 'send', () => (cancelled = undefined));
    watch(front.queue, 'write', (line) => queued.set(line, versionIn(latest, line)));
    watch(front.queue, 'cancel', (request) => (cancelled = request));
    watch(front.queue, 'bypass', (line) => move(line, cancelled?.line === line ? queued : latest));
  }
  return (line, write, time) => {
    const store = () => write && latest.set(line, time + 1);
    if (!front.queue) {
      readBelow(line);
      store();
      move(line, latest);
    }
    front.access(line, write, line % 2, time, 4 * (line % 3));
    store();
  };
}

const maybe = (...choices) => fc.constantFrom(undefined, ...choices);
const periods = { periodCycles: 60, sampleCycles: 15 };
const anyLeveling = {
  swapShift: maybe({ interval: 1 }, { interval: 7, randomized: true }),
  flush: maybe({ kind: 'lf' }, { kind: 'polf', interval: 3 }, { kind: 'holf', margin: 0 }),
  obstruction: maybe({ kind: 'oap', ...periods }, { kind: 'soap', ...periods, missRate: 0.3 }),
  sramWays: fc.nat(1),
  victim: maybe('oldest', 'empty-first'),
};
const anyHierarchy = fc.tuple(
  fc.record({
    ...anyLeveling,
    writeBypass: maybe({ kind: 'dead' }, { kind: 'wcab', windowCycles: 20, thresholds: [0, 1], queuedWrites: 1 }),
  }),
  fc.constantFrom(
    {},
    { inclusion: 'inclusive' },
    { inclusion: 'lap' },
    { virtualHybrid: {} },
    { inclusion: 'inclusive', virtualHybrid: { keepCopies: false } },
  ),
);
const l2 = { sets: 3, ways: 2, observers: 1, banks: 2, queueEntries: 6 };

test.each([
  ['alone', {}, fc.record(anyLeveling)],
  ['under L2s', { l2, readCycles: 2, writeCycles: 9 }, anyHierarchy.map((parts) => Object.assign({}, ...parts))],
])('under any mix of policies and lost frames, a cache %s returns the latest version', (_, params, schemes) => {
  fc.assert(
    fc.property(schemes, fc.nat(), fc.array(fc.nat(11), { maxLength: 5 }), (scheme, seed, lost) => {
      const access = shadow(machineOf({ sets: 4, ways: 3, ...params }, scheme, (frame) => lost.includes(frame)));
      const random = seededRandom(seed);
      for (let time = 0; time < 1000; time += 2)
        access(random.below(1 + random.below(40)), random.below(3) === 0, time);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([
  [{}, { swapShift: { interval: 1e9 }, flush: { kind: 'polf', interval: 1e9 } }],
  [{}, { obstruction: { kind: 'soap', ...periods, missRate: 1 } }],
  [
    { l2: { ...l2, queueEntries: 64 }, writeCycles: 5, readCycles: 2 },
    { writeBypass: { kind: 'wcab', windowCycles: 100 } },
  ],
])('with %j, an idle %j equals the baseline', async (params, scheme) => {
  const workload = await workloadOf({ kind: 'zipf', lines: 200, accesses: 5000 });
  const machines = [{}, scheme].map((each) => machineOf({ sets: 4, ways: 4, ...params }, each));
  const [baseline, idle] = await replayAll(workload, machines);
  expect(idle).toEqual(baseline);
});

test('an inclusive cache may keep frequently dirty lines above, which spares it writes', async () => {
  const workload = await workloadOf({ kind: 'zipf', lines: 200, accesses: 5000 });
  const machines = [undefined, { keepCopies: false }].map((virtualHybrid) =>
    machineOf({ sets: 16, ways: 4, l2: { ...l2, ways: 4 } }, { inclusion: 'inclusive', virtualHybrid }),
  );
  const [plain, hybrid] = await replayAll(workload, machines);
  expect(hybrid.counts.writeRequests).toBeLessThan(plain.counts.writeRequests);
});

test('wear is fills plus the write hits that were not flushed', async () => {
  const workload = await workloadOf({ kind: 'zipf', lines: 200, accesses: 5000, writeShare: 1 });
  const machine = machineOf({ sets: 4, ways: 4 }, { flush: { kind: 'polf' }, swapShift: { interval: 9 } });
  const [{ wear, counts }] = await replayAll(workload, [machine]);
  expect(variationOf(wear, 4).total).toBe(5000 - Math.floor((5000 - counts.misses) / 10));
});

test('ideal leveling keeps the total, and leaves no variation', () => {
  const wear = Float64Array.of(3, 1, 0, 0, 10, 10);
  expect([...leveled(wear, 3, 'sets')]).toEqual([6, 2, 4, 4, 4, 4]);
  expect([...leveled(wear, 3, 'sets', (frame) => frame === 2 || frame === 3)]).toEqual([9, 3, 0, 0, 6, 6]);
  expect(variationOf(leveled(wear, 3, 'frames'), 3)).toEqual({ total: 24, most: 4, betweenSets: 0, withinSets: 0 });
});

test('a gzip trace runs through a campaign, with its energy and warnings', async () => {
  const folder = scratch({ 'app.gz': gzipSync('0x0 W\n0x40 R\n0x0 R\n0x0 W\n') });
  const params = { sets: 1, ways: 2, workload: { kind: 'trace', file: 'app.gz', clockGHz: 1 } };
  const schemes = [{ name: 'nvm' }, { name: 'hybrid', sramWays: 1 }];
  const result = await run({ model: 'nvm-cache', params, schemes, metrics: ['energyNanojoules'] }, { folder });
  const { nvm, hybrid } = result.points[0].schemes;
  expect(1000 * nvm.energyNanojoules.value).toBeCloseTo(2 * 17.5 + 3 * 172 + 40 * 0.14, 9);
  expect(1000 * hybrid.energyNanojoules.value).toBeCloseTo(2 * 17.5 + 172 + 2 * 13 + 20 * (0.14 + 14.1), 9);
  expect(JSON.stringify(result.assumptions)).toContain('below the last cache');
});

test.each([
  [{}, { writeBypass: { kind: 'wcab' } }, 'add l2'],
  [{ l2: {} }, { virtualHybrid: {}, inclusion: 'lap' }, 'needs inclusion: exclusive'],
  [{ l2: { sets: 48 } }, {}, 'do not divide'],
  [{}, { sramWays: 8 }, 'non-volatile'],
  [{ sets: 1 }, { swapShift: {} }, 'two sets'],
  [{}, { obstruction: { kind: 'oap', periodCycles: 10 } }, 'below periodCycles'],
  [{ sets: 2 ** 20 }, {}, 'lower sets or ways'],
])('refuses %j with %j', async (params, scheme, message) => {
  await expect(run({ model: 'nvm-cache', params, schemes: [{ name: 'a', ...scheme }] })).rejects.toThrow(message);
});
