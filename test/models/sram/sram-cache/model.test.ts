import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cache } from '../../../../dist/models/parts/cache/cache.js';
import { createBatch, Op } from '../../../../dist/models/parts/traces/batch.js';
import { Entry, FaultMap } from '../../../../dist/models/sram/sram-cache/fault-map.js';
import { EVENTS, Hierarchy } from '../../../../dist/models/sram/sram-cache/hierarchy.js';
import { binomialAtMost } from '../../../../dist/shared/numerics/discrete.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { SCHEMES } from '../../../../validation/cases/sram-cache.js';
import { scratch } from '../../../support/cli.js';
import { open, run } from '../../../support/in-process.js';
import { expectNear } from '../../../support/reference.js';
import { meanOf } from '../../../support/sample.js';
import { TwinHierarchy } from './twin.js';

const model = 'sram-cache';
const workload = { kind: 'multicore', cores: 4, hotLines: 8, warmLines: 60, sharedLines: 16, accesses: 5000 };
const small = { sets: 16, ways: 8, l1: { sets: 2, ways: 4 }, workload };
const schemesOf = async (campaign, options?) =>
  (await run({ model, schemes: SCHEMES, stop: { trials: 2 }, ...campaign }, options)).points[0].schemes;

test('every count equals that of a twin in which each read returns the last value written', () => {
  const seen = new Set();
  const geometry = fc.record({
    sets: fc.integer({ min: 1, max: 5 }),
    ways: fc.constantFrom(2, 4, 6),
    l1: fc.record({ sets: fc.integer({ min: 1, max: 3 }), ways: fc.integer({ min: 1, max: 3 }), split: fc.boolean() }),
    forceOneWay: fc.boolean(),
  });
  const failures = fc.constantFrom(5e-4, 2e-3, 5e-3, 2e-2);
  const property = fc.property(
    geometry,
    fc.constantFrom(...SCHEMES),
    failures,
    fc.nat(),
    (params, given, failure, seed) => {
      const scheme = { replacement: 'nru', ...given };
      const random = seededRandom(seed);
      const entries = new FaultMap(params, random).entries(scheme.kind, failure, params.forceOneWay);
      const fast = new Hierarchy(params, scheme, entries, seededRandom('ties'));
      const twin = new TwinHierarchy(params, scheme, entries, seededRandom('ties'));
      const batch = { ...createBatch(500, false), count: 500 };
      for (let access = 0; access < batch.count; access++) {
        const [core, op, line] = [random.below(3), random.below(3), 2 ** 40 + random.below(1 + random.below(60))];
        [batch.core[access], batch.op[access], batch.line[access]] = [core, op, line];
        twin.access(`${core} ${params.l1.split && op === Op.Fetch}`, line, op === Op.Write);
      }
      twin.checkDirectory();
      fast.play(batch);
      const counts = Object.fromEntries(EVENTS.map((event, at) => [event, fast.counts[at]]));
      expect(counts).toEqual(twin.counts);
      expect(counts.l1Misses).toBe(counts.llcHits + counts.transfers + counts.misses);
      for (const event of EVENTS) if (counts[event] > 0) seen.add(event);
    },
  );
  fc.assert(property, { seed: 2, numRuns: 150 });
  expect(seen).toEqual(new Set(EVENTS));
});

test('with no faults, disabling and tags change nothing and nothing is promoted', async () => {
  const metrics = ['misses', 'writebacks', 'promotions', 'capacity'];
  const found = await schemesOf({ params: { ...small, cellFailure: 0 }, metrics });
  const values = (name) => metrics.map((metric) => found[name][metric].value);
  expect(values('block')).toEqual(values('robust'));
  expect(values('tags-nru')).toEqual(values('robust'));
  expect(values('fault-aware')).toEqual(values('tags-nrr'));
  expect([found['fault-aware'].promotions.value, found.word.capacity.value]).toEqual([0, 0.5]);
});

test('a scheme gives the same alone, with misses relative to a robust cache that need not be listed', async () => {
  const campaign = { params: small, metrics: ['misses', 'relativeMisses'] };
  const all = await schemesOf(campaign);
  expect((await schemesOf({ ...campaign, schemes: [SCHEMES[1]] })).block).toEqual(all.block);
  expect(all.block.relativeMisses.value).toBeCloseTo(all.block.misses.value / all.robust.misses.value, 12);
});

test('fault maps have the published shares of usable entries', async () => {
  const params = { cell: 'C2', sets: 512, forceOneWay: false, workload: { ...workload, accesses: 10 } };
  const schemes = [...SCHEMES.slice(1, 3), { name: 'large', kind: 'block-disable', cell: 'C6', gateFaulty: true }];
  const found = await schemesOf({ params, schemes, metrics: ['capacity', 'poweredArea'], stop: { trials: 30 } });
  expectNear(found.block.capacity, 0.099);
  expectNear(found.word.capacity, 7.945 / 16, 0.0005 / 16);
  expectNear(found.large.poweredArea, 1.58 * 0.599);
  expect(found.block.poweredArea.value).toBeCloseTo(1.12, 12);
});

test('a lone LRU cache on these maps misses as its stack distances predict', () => {
  const [ways, cellFailure] = [8, 1e-3];
  const random = seededRandom('stack');
  const lines = Array.from({ length: 300 }, () => random.below(12));
  const stack: number[] = [];
  let expected = 0;
  for (const line of lines) {
    const depth = stack.indexOf(line);
    expected += depth < 0 ? 1 : binomialAtMost(depth, ways, (1 - cellFailure) ** 512);
    if (depth >= 0) stack.splice(depth, 1);
    stack.unshift(line);
  }
  const misses = Array.from({ length: 1000 }, () => {
    const cache = new Cache(1, ways);
    const entries = new FaultMap({ sets: 1, ways }, random).entries('block-disable', cellFailure, false);
    entries.forEach((entry, frame) => entry === Entry.Off && cache.disable(frame));
    return lines.filter((line) => !cache.access(line, false)).length;
  });
  expectNear(meanOf(misses), expected);
});

test("a trace's misses are counted per instruction, and weighted by their costs", async () => {
  // One fetch and one load for each instruction: a miss for the code, and one for each of two lines of data.
  const text = Array.from({ length: 100 }, (_, at) => `I  1000,4\n L ${at % 2 ? '8000' : '9000'},4\n`).join('');
  const campaign = {
    params: { ...small, workload: { kind: 'trace', file: 'a.trace' } },
    schemes: [SCHEMES[0]],
    metrics: ['mpki', 'misses', 'costPerAccess'],
  };
  const { robust } = await schemesOf(campaign, { folder: scratch({ 'a.trace': text }) });
  expect([robust.mpki.value, robust.misses.value]).toEqual([30, 15]);
  expect(robust.costPerAccess.value).toBeCloseTo(2 + (3 * 58) / 200, 12);
});

test.each<any>([
  [{ params: { cell: 'C2', cellFailure: 0.1 } }, /remove one/],
  [{ params: { ways: 5 } }, /pairs the ways/],
  [{ params: { sets: 2 ** 22 } }, /lower sets or ways/],
  [{ metrics: ['mpki'] }, /counts instructions/],
])('%j is refused', (campaign, message) =>
  expect(open({ model, schemes: SCHEMES, ...campaign })).rejects.toThrow(message),
);
