import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fragmentsOf, pagesFrom } from '../../../dist/models/dram/page-remapping/fragmentation.js';
import { memoryOf } from '../../../dist/models/dram/page-remapping/memory.js';
import { PageSet } from '../../../dist/models/dram/page-remapping/page-set.js';
import { designRemap } from '../../../dist/models/dram/page-remapping/remap-design.js';
import { RemapTable } from '../../../dist/models/dram/page-remapping/remap-table.js';
import { paramsSchema } from '../../../dist/models/dram/page-remapping/schema.js';
import { Recycler } from '../../../dist/models/dram/page-remapping/swap/recycler.js';
import { range, sum } from '../../../dist/shared/numerics/arrays.js';
import { seededRandom } from '../../../dist/shared/random/keys.js';
import cases from '../../../validation/cases/page-remapping.js';
import { run } from '../../support/in-process.js';
import { expectNear, expectRelative, testReferenceCases } from '../../support/reference.js';

const resultOf = async (params, schemes, metrics, rest = {}) => {
  const named = Object.entries<any>(schemes).map(([name, scheme]) => ({ name, ...scheme }));
  return (await run({ model: 'page-remapping', params, schemes: named, metrics, ...rest })).points[0].schemes;
};
const plain = (trials) => ({ estimator: 'plain', stop: { trials } });
const memories = fc
  .tuple(fc.integer({ min: 64, max: 700 }), fc.integer({ min: 0, max: 40 }), fc.nat())
  .map(([pages, percent, seed]) => new PageSet(pages).draw(seededRandom(seed), percent / 100));

describe('reference values', () => {
  testReferenceCases(cases);

  test('the sizing of the table, and the checks of an object', async () => {
    const memory = await memoryOf(paramsSchema.parse({ criticalBytes: '256 MiB', badPageRate: 0.1 }), undefined);
    expect(designRemap({ entry: 'page', overflowTarget: 1e-50 }, memory, [])).toMatchObject({
      mostBadPages: 7729,
      entries: 2 ** 14,
      publishedBytes: 71_680,
    });
    expect(new Recycler({ kind: 'crc-first', t: 2 }, memory, []).overhead).toBeCloseTo(62 / 16_384, 12);
  });
});

describe('the remap table', () => {
  const tables = fc.tuple(memories, fc.integer({ min: 0, max: 63 }), fc.constantFrom(8, 16, 32, 64));

  test('is its own inverse, moves only what it must, and makes every critical page good', () => {
    let built = 0;
    const property = fc.property(tables, ([bad, critical, entries]) => {
      const table = new RemapTable(entries, false);
      if (!table.build(bad, critical)) return;
      built++;
      const places = range(bad.pages).map((page) => table.translate(page));
      expect(places.map((place) => places[place])).toEqual(range(bad.pages));
      expect(places.slice(0, critical).some((place) => bad.has(place))).toBe(false);
      const victims = range(critical).filter((page) => bad.has(page));
      expect(places.filter((place, page) => place !== page)).toHaveLength(2 * victims.length);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
    expect(built).toBeGreaterThan(150);
  });

  test('a survey equals looking up every page, in both forms', () => {
    let misdirected = 0;
    const property = fc.property(tables, fc.boolean(), ([bad, critical, entries], isTagged) => {
      const [table, sound] = [new RemapTable(entries, isTagged), new RemapTable(entries, false)];
      if (!table.build(bad, critical) || !sound.build(bad, critical)) return;
      const cycles = range(bad.pages).map((page) => (table.translate(page), table.cycles));
      const wrong = range(bad.pages).filter((page) => table.translate(page) !== sound.translate(page)).length;
      const expected = { cycles: sum(cycles), worstCycles: Math.max(...cycles), misdirected: wrong };
      expect(table.survey(bad.pages)).toMatchObject(expected);
      misdirected += wrong;
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
    expect(misdirected).toBeGreaterThan(0);
  });

  test('simulated memories meet the closed forms', async () => {
    const params = { capacityBytes: '16 MiB', criticalBytes: '600 KiB', badPageRate: 0.05, blockOrder: 4 };
    const schemes = { retire: {}, small: { remap: { entries: 16 } }, large: { remap: { entries: 128 } } };
    const metrics = ['overflowProbability', 'yield', 'missCycles', 'contiguousShare', 'capacityLost'];
    const { retire, small, large } = await resultOf(params, schemes, metrics, plain(6000));
    expect(small.overflowProbability.exact).toBeGreaterThan(0.2);
    const estimates = [
      small.overflowProbability,
      small.yield,
      large.missCycles,
      retire.contiguousShare,
      retire.capacityLost,
    ];
    for (const estimate of estimates) expectNear(estimate, estimate.exact);
  });
});

describe('fragmentation', () => {
  test('free blocks hold every good page, and are those of a recursive buddy split', () => {
    const property = fc.property(memories, fc.integer({ min: 0, max: 6 }), (bad, top) => {
      const expected = range(top + 1).fill(0);
      const split = (start, order) => {
        if (range(2 ** order).every((at) => start + at < bad.pages && !bad.has(start + at))) expected[order]++;
        else if (order > 0) [0, 2 ** (order - 1)].forEach((half) => split(start + half, order - 1));
      };
      for (let start = 0; start < bad.pages; start += 2 ** top) split(start, top);
      const { blocks } = fragmentsOf(bad, top);
      expect([...blocks]).toEqual(expected);
      expect(pagesFrom(blocks, 0)).toBe(bad.pages - bad.size());
    });
    fc.assert(property, { seed: 3 });
  });

  test('a higher rate keeps the bad pages of a lower one', () => {
    const [few, many] = [0.05, 0.2].map((rate) => new PageSet(4096).draw(seededRandom('nested'), rate));
    expect(range(4096).filter((page) => few.has(page) && many.has(page))).toHaveLength(few.size());
  });

  test('every 16th page leaves runs of 15, until the critical region is remapped', async () => {
    const params = { capacityBytes: '64 MiB', criticalBytes: '1 MiB', badPagePeriod: 16, blockOrder: 3 };
    const found = await resultOf(params, { retire: {}, remap: { remap: {} } }, [
      'longestCleanRun',
      'freeBlocks',
      'yield',
    ]);
    expect(Object.values<any>(found.retire).map(({ value }) => value)).toEqual([15, 1024, 0]);
    expect([found.remap.longestCleanRun.value, found.remap.yield.value]).toEqual([256 + 15, 1]);
  });
});

describe('recycling', () => {
  const recycled = (kind, more = {}) => ({ recycle: { kind, ...more } });
  const schemes = {
    bch: recycled('bch-only'),
    once: recycled('crc-first', { recheck: false }),
    twice: recycled('crc-first'),
  };
  const objectSizes = [{ bytes: 700, share: 2 }, { bytes: 2048 }, { bytes: 3500 }];
  const params = { badPageRate: 0.6, activation: 0.8, softErrorRate: 2e-6, objectSizes, capacityBytes: '1 GiB' };

  test.each(['auto', 'plain'])('objects that straddle pages meet the closed forms under %s', async (estimator) => {
    const metrics = ['objectFailure', 'objectSdc', 'decodedShare', 'contiguousShare'];
    const found = await resultOf({ ...params, blockOrder: 1 }, schemes, metrics, { estimator, stop: { trials: 8000 } });
    for (const { objectFailure } of Object.values<any>(found)) {
      // The strata leave out a millionth.
      expectNear(objectFailure, objectFailure.exact, 1e-6 * objectFailure.exact);
    }
    expectNear(found.once.decodedShare, found.once.decodedShare.exact);
    expectNear(found.bch.contiguousShare, 0.4 ** 2);
    expect(found.once.objectSdc.low).toBeGreaterThan(0);
    expect(found.twice.objectSdc.value).toBe(0);
    expect(found.twice.objectFailure.value).toBe(found.once.objectFailure.value);
  });

  test('with no active error a read costs only its CRC', async () => {
    const quiet = { activation: 0, softErrorRate: 0 };
    const metrics = ['decodedShare', 'readMicroseconds', 'writeMicroseconds', 'capacityRegained'];
    const found = await resultOf({ ...quiet, badPageRate: 0.08 }, schemes, metrics, { stop: { trials: 100 } });
    expect(found.twice.decodedShare.value).toBe(0);
    expectRelative(found.twice.readMicroseconds.value, 0.54, 1e-12);
    expectRelative(found.twice.writeMicroseconds.value, 0.54 + 3.48, 1e-12);
    expectRelative(found.bch.readMicroseconds.value, 3.84, 1e-12);
    expectRelative(found.twice.capacityRegained.value, (0.08 * 7) / 8, 1e-12);
  });
});

test.each([
  [{ weakRate: 1e-6, badPageRate: 0.1 }, {}, 'yield', /keep one/],
  [{ weakRate: 1e-3 }, {}, 'yield', /over 99%/],
  [{ criticalBytes: '4 GiB' }, {}, 'yield', /less than capacityBytes/],
  [{ blockOrder: 11 }, {}, 'yield', /at most topOrder/],
  [{}, { remap: { entries: 1000 } }, 'yield', /power of two/],
  [{ groupPages: 1, rawAboveBytes: 0 }, { recycle: { kind: 'bch-only' } }, 'objectFailure', /do not fit one page/],
  [{ badPageRate: 0 }, { recycle: { kind: 'bch-only' } }, 'objectFailure', /no page is bad/],
  [{}, { recycle: { kind: 'crc-first', t: 6 } }, 'readMicroseconds', /only for t from 2 to 4/],
])('refuses %j with %j', async (params, scheme, metric, reason) => {
  await expect(resultOf(params, { it: scheme }, [metric])).rejects.toThrow(reason);
});
