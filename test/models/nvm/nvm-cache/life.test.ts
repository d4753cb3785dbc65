import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CacheLife } from '../../../../dist/models/nvm/nvm-cache/life/cache-life.js';
import { meanAvailability, meanReadDelay } from '../../../../dist/models/nvm/nvm-cache/life/closed-forms.js';
import { FRAME_CELLS, HARD_ERROR_NAMES, HARD_ERRORS } from '../../../../dist/models/nvm/nvm-cache/life/hard-errors.js';
import { variationWrites } from '../../../../dist/models/nvm/nvm-cache/wear.js';
import { FaultStream } from '../../../../dist/models/parts/endurance/fault-stream.js';
import { enduranceLaw } from '../../../../dist/models/parts/endurance/law.js';
import { range, sum } from '../../../../dist/shared/numerics/arrays.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { open, run } from '../../../support/in-process.js';
import { expectNear, expectRelative } from '../../../support/reference.js';

const lawOf = (cov) => enduranceLaw({ cov, distribution: 'normal', negative: 'dead', flipProbability: 0.5 });
const cellsOf = (seed) => new FaultStream(FRAME_CELLS, seededRandom(seed));

function lifeOf(name, wear, { seed = 1, cov = 0.2, ...settings }: any = {}) {
  const all = { sets: 1, ways: wear.length, hardErrors: HARD_ERRORS[name], law: lawOf(cov), endurance: 1, ...settings };
  return new CacheLife(all, cellsOf(seed), 0, Float64Array.from(wear));
}

const lossesOf = (life, lines) => range(lines).map((lost) => life.timeAtAvailability((lines - lost - 1) / lines));

function stepRanks(name, faults) {
  const ranks = new Int32Array(HARD_ERRORS[name].steps);
  HARD_ERRORS[name].findSteps(faults, ranks);
  return [...ranks];
}

/** Ages one set from event to event, sharing out its writes anew after each. */
function slowLosses(name, wear, seed) {
  const faults = cellsOf(seed);
  const pooled = name.startsWith('pad');
  const frames = wear.map((writes, frame) => {
    const steps = stepRanks(name, faults.open(0, frame)).map((rank) => lawOf(0.2).wearAt(faults.deadShareAt(rank)));
    return { writes, steps, worn: 0 };
  });
  const lines = () => Math.floor(sum(frames.map(({ steps }) => steps.length)) / (pooled ? 32 : 1));
  const losses: number[] = [];
  for (let time = 0; lines() > 0;) {
    const alive = frames.filter(({ steps }) => steps.length > 0);
    const speed = pooled ? wear.length / lines() : sum(wear) / sum(alive.map(({ writes }) => writes));
    const waits = alive.map(({ steps, worn, writes }) => (steps[0] - worn) / (writes * speed));
    const wait = Math.min(...waits);
    time += wait;
    for (const frame of alive) frame.worn += wait * frame.writes * speed;
    alive[waits.indexOf(wait)].steps.shift();
    if (lines() < wear.length - losses.length) losses.push(time);
  }
  return losses;
}

const anyScheme = fc.constantFrom(...HARD_ERROR_NAMES);
const anyWear = fc.array(fc.integer({ min: 1, max: 50 }), { minLength: 1, maxLength: 6 });

test("redistribution equals sharing out a set's writes event by event", () => {
  fc.assert(
    fc.property(anyScheme, anyWear, fc.nat(), (name, wear, seed) => {
      const losses = lossesOf(lifeOf(name, wear, { seed, redistribute: true }), wear.length);
      slowLosses(name, wear, seed).forEach((time, line) => expectRelative(losses[line], time, 1e-9));
    }),
    { seed: 1 },
  );
});

test('life is proportional to the endurance, and frozen pointers never shorten it', () => {
  fc.assert(
    fc.property(anyScheme, anyWear, fc.nat(), fc.boolean(), (name, wear, seed, redistribute) => {
      const losses = (name, endurance) => lossesOf(lifeOf(name, wear, { seed, redistribute, endurance }), wear.length);
      const [once, frozen] = [losses(name, 1), losses('pad-frozen', 1)];
      losses(name, 1e9).forEach((time, line) => expectRelative(time, 1e9 * once[line], 1e-9));
      losses('pad', 1).forEach((time, line) => expect(frozen[line]).toBeGreaterThanOrEqual(time * (1 - 1e-12)));
    }),
    { seed: 2, numRuns: 50 },
  );
});

test('SEC64 outlasts disable unless a check cell fails first', () => {
  const faults = cellsOf(1);
  const sound = range(200).filter((frame) => faults.open(0, frame).cellAt(0) < 512);
  expect(sound.length).toBeGreaterThan(150);
  for (const frame of sound) {
    expect(stepRanks('sec64', faults.open(0, frame))[0]).toBeGreaterThan(stepRanks('disable', faults)[0]);
  }
});

test('an unwritten frame inherits the writes of a dead one; an unwritten set never dies', () => {
  const losses = (redistribute) =>
    lossesOf(lifeOf('disable', [4, 0, 0, 0], { cov: 0, sets: 2, ways: 2, redistribute }), 4);
  expect(losses(true)).toEqual([expect.closeTo(0.5, 9), expect.closeTo(1, 9), Infinity, Infinity]);
  expect(losses(false)).toEqual([0.5, Infinity, Infinity, Infinity]);
});

test.each(HARD_ERROR_NAMES)('%s: new wear that equals the redistributed wear changes nothing', (name) => {
  const [steady, stepped] = range(2).map(() => lifeOf(name, Array(6).fill(5), { redistribute: true }));
  for (const lines of [5, 2]) {
    const time = stepped.timeAtAvailability(lines / 6);
    const isLost = stepped.lostBy(time);
    stepped.changeWear(
      time,
      Float64Array.from(range(6), (line) => (isLost(line) ? 0 : 30 / lines)),
    );
  }
  lossesOf(stepped, 6).forEach((time, line) => expectRelative(time, lossesOf(steady, 6)[line], 1e-9));
  expectRelative(stepped.writesBy(1), 30, 1e-9);
});

test('the lines that Point-and-Discard promises fit around stuck bytes, and read back', () => {
  fc.assert(
    fc.property(fc.nat(), fc.nat(90), (seed, faultsSoFar) => {
      const faults = cellsOf(seed);
      const random = seededRandom(`data ${seed}`);
      const frames = range(4).map((frame) => {
        faults.open(0, frame);
        const bytes = new Uint8Array(64);
        const stuck = new Set<number>();
        const usable = range(64);
        const pointers: number[] = [];
        for (const byte of range(faultsSoFar).map((rank) => faults.cellAt(rank) >> 3)) {
          if (!usable.includes(byte)) continue;
          stuck.add(byte);
          usable.splice(usable.indexOf(byte), 1);
          pointers.push(usable.pop()!);
          bytes[pointers.at(-1)!] = byte;
        }
        // A reader knows only the pointers.
        const places = range(64).filter((at) => !pointers.some((pointer) => pointer === at || bytes[pointer] === at));
        const taken = stepRanks('pad-frozen', faults).filter((rank) => rank < faultsSoFar).length;
        return { bytes, stuck, places, taken };
      });
      const places = frames.flatMap((frame) => frame.places.map((at) => ({ ...frame, at })));
      const lines = 4 - Math.ceil(sum(frames.map(({ taken }) => taken)) / 32);
      expect(Math.floor(places.length / 64)).toBe(lines);
      const data = range(64 * lines).map(() => random.below(256));
      data.forEach((value, index) => {
        const { bytes, stuck, at } = places[index];
        bytes[at] = stuck.has(at) ? 0xff : value;
      });
      expect(places.slice(0, data.length).map(({ bytes, at }) => bytes[at])).toEqual(data);
    }),
    { seed: 3, numRuns: 40 },
  );
});

const schemes = HARD_ERROR_NAMES.map((name) => ({ name, hardErrors: name }));
const workload = { kind: 'uniform', lines: 256, accesses: 3000 };

function seriesOf(result, scheme, name) {
  const { points } = result.points[0].curves.find((curve) => curve.scheme === scheme && curve.name === name);
  return { x: points.map(({ x }) => x), values: points.map(({ value }) => value) };
}

test('trials agree with the closed forms', async () => {
  const params = { sets: 64, ways: 4, wear: 'even', workload };
  const metrics = ['lifetimeWrites', 'readDelayCycles'];
  const result = await run({ model: 'nvm-cache', params, schemes, metrics, stop: { trials: 48 } });
  const deadShareAt = (writes) => lawOf(0.3).deadShare(writes / 256e11);
  for (const { name } of schemes) {
    const { x, values } = seriesOf(result, name, 'availabilityByWrites');
    x.forEach((writes, cell) => {
      const expected = meanAvailability(HARD_ERRORS[name], 4, deadShareAt(writes));
      // A set's share lies in [0, 1], which bounds its variance.
      const sets = 48 * 64;
      expectNear({ value: values[cell], stderr: Math.sqrt((expected * (1 - expected)) / sets) }, expected, 1 / sets);
      expect(values[cell]).toBeLessThanOrEqual(values[cell - 1] ?? 1);
    });
  }
  const { lifetimeWrites, readDelayCycles } = result.points[0].schemes.pad;
  const delays = range(200).map((step) =>
    meanReadDelay(HARD_ERRORS.pad, deadShareAt(((step + 0.5) / 200) * lifetimeWrites.value)),
  );
  expectNear(readDelayCycles, sum(delays) / 200);
});

test('capacity steps count the extra misses of a shrinking cache', async () => {
  const hitting = { kind: 'stream', lines: 32, accesses: 3200, warmup: 320, writeShare: 0.1 };
  const campaign = (capacitySteps) => ({
    model: 'nvm-cache',
    params: { sets: 1, ways: 32, cov: 0.1, workload: hitting, capacitySteps },
    schemes: [{ name: 'lru' }],
    metrics: ['lifetimeYears', 'firstFailureYears'],
    stop: { trials: 4 },
  });
  const [steady, stepped] = [await run(campaign([])), await run(campaign([0.99]))];
  // A sweep that no longer fits misses every time, and each miss is a write.
  expect(seriesOf(stepped, 'lru', 'missRateByAvailability').values).toEqual([1]);
  const rest = ({ points: [{ schemes }] }) => schemes.lru.lifetimeYears.value - schemes.lru.firstFailureYears.value;
  expect(rest(stepped)).toBeLessThan(rest(steady) / 5);
});

test('a cache with unwritten sets has only a lower bound, and one with dead cells fails at once', async () => {
  const params = { sets: 16, workload: { kind: 'repeat', accesses: 10 } };
  const metrics = ['lifetimeYears', 'firstFailureYears'];
  const result = await run({ model: 'nvm-cache', params, schemes: [{ name: 'lru' }], metrics, stop: { trials: 5 } });
  expect(result.points[0].schemes.lru).toMatchObject({
    lifetimeYears: { bound: 'lower' },
    firstFailureYears: { value: 0 },
  });
  expect(JSON.stringify(result.assumptions)).toContain('dead from the start');
});

test("Wang's formula gives the published gains from the published variations", () => {
  const gain = (before, after) => 100 * (variationWrites(1, before, 0) / variationWrites(1, after / 2, after / 2) - 1);
  const gains = [gain(0.84, 0.05), gain(1.32, 0.24), gain(0.54, 0.15), gain(0.49, 0.15)];
  expect(gains).toEqual([75.2, 87.1, 33.9, 29.6].map((percent) => expect.closeTo(percent, 1)));
});

test('a replayed trial tells when the cache shrinks', async () => {
  const params = { sets: 16, cov: 0, flipProbability: 1, wear: 'even', workload: { kind: 'repeat', accesses: 10 } };
  const campaign = { model: 'nvm-cache', params, schemes: [{ name: 'lru' }], estimator: 'plain' };
  const { job, runner } = await open(campaign);
  const { sampler } = (await runner.prepare(job.points[0].spec)).experiment;
  const events: any[] = [];
  const replay = { trial: 0, log: (event) => events.push(event) };
  const recorder = { set() {}, addToSeries() {}, endTrial() {} };
  await sampler.runBlock({ stratum: 0, firstTrial: 0, trials: 2, random: seededRandom, replay }, recorder);
  // 128 frames of 1e11 writes, at 3e8 writes a second.
  expect(events.at(-1)).toEqual({
    event: 'the usable share of lines falls to 0.5',
    verdicts: ['after 0.001353 years'],
  });
  expect(events).toHaveLength(5);
});
