import fc from 'fast-check';
import { expect, test } from 'vitest';
import { placementOf } from './dram-field/bitmap.js';
import { Fault } from '../../../dist/models/parts/dram/region.js';
import { zonesOf } from '../../../dist/models/dram/raim/allocation.js';
import { Frames } from '../../../dist/models/dram/raim/frames.js';
import { GroupedJudge } from '../../../dist/models/dram/raim/reliability/grouped.js';
import { forEachOverlap } from '../../../dist/models/dram/raim/reliability/judge.js';
import { NodeLife } from '../../../dist/models/dram/raim/reliability/node-life.js';
import { StripedJudge } from '../../../dist/models/dram/raim/reliability/striped.js';
import { paramsSchema, schemeSchema } from '../../../dist/models/dram/raim/schema.js';
import { ParityCache } from '../../../dist/models/dram/raim/traffic/parity-cache.js';
import { range, sum } from '../../../dist/shared/numerics/arrays.js';
import { poissonAtLeast } from '../../../dist/shared/numerics/discrete.js';
import { seededRandom } from '../../../dist/shared/random/keys.js';
import cases from '../../../validation/cases/raim.js';
import { run } from '../../support/in-process.js';
import { expectAgreement, expectNear, testReferenceCases } from '../../support/reference.js';

testReferenceCases(cases);

const ONE_CHIP = { kind: 'reed-solomon', n: 9, k: 7, symbolBits: 8, t: 1 };
const pointOf = async (params, schemes, metrics, rest = {}) => {
  const named = schemes.map((scheme, index) => ({ name: `s${index}`, ...scheme }));
  return (await run({ model: 'raim', params, schemes: named, metrics, stop: { trials: 20_000 }, ...rest })).points[0];
};

test('line 70 is on channel 2, and its parity is line 261 on channel 4', () => {
  const frames = new Frames(4, 64);
  expect([frames.placeOf(70).channel, frames.groupOf(70), frames.placeOf(261).channel]).toEqual([
    2,
    [68, 69, 70, 71, 261],
    4,
  ]);
});

test('the mapping is one-to-one, and groups divide memory with one line on each channel', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 16 }),
      fc.integer({ min: 1, max: 64 }),
      fc.nat(2 ** 30),
      (size, groups, line) => {
        const frames = new Frames(size, size * groups);
        const place = frames.placeOf(line);
        expect(frames.physicalAt(place.channel, place.line)).toBe(line);
        expect(frames.placeOf(frames.physicalAt(line % (size + 1), line))).toEqual({
          channel: line % (size + 1),
          line,
        });
        const group = frames.groupOf(line);
        expect(group).toContain(line);
        expect(new Set(group.map((member) => frames.placeOf(member).channel)).size).toBe(size + 1);
        for (const member of group) expect(frames.groupOf(member)).toEqual(group);
      },
    ),
    { seed: 1 },
  );
});

test('a loss is found exactly where marking every line finds one', () => {
  const kinds = fc.constantFrom('page-interleaved', 'high-gcp', 'high-gcp', 'raim-3');
  const shapes = fc.record({
    dataChannels: fc.integer({ min: 1, max: 5 }),
    pageLines: fc.constantFrom(1, 4, 64),
    columns: fc.constantFrom(8, 32, 128),
    extents: fc.constantFrom('full', 'subarray'),
  });
  const seen = new Set();
  fc.assert(
    fc.property(
      shapes,
      kinds,
      fc.boolean(),
      fc.constantFrom(1, 1, 0.5),
      fc.nat(),
      (shape, kind, strong, protect, seed) => {
        fc.pre(kind !== 'raim-3' || [1, 2, 4].includes(shape.dataChannels));
        const params = paramsSchema.parse({ ...shape, ranks: 2, banks: 2, rows: 12 });
        const given =
          kind === 'raim-3'
            ? { kind, extraChips: Number(strong) }
            : { kind: 'raim-5', mapping: kind, protect, code: strong ? ONE_CHIP : 'secded-72' };
        const scheme = schemeSchema.parse(given);
        const frames = Frames.of(params);
        const zones = zonesOf(scheme, params, frames, []);
        const judge =
          kind === 'raim-3' ? new StripedJudge(scheme, params) : new GroupedJudge(scheme, params, frames, []);
        const node = new NodeLife(judge, zones, params);
        const [random, placement] = [seededRandom(`${seed}`), placementOf(params, params.extents)];
        const rowLines = params.columns / 8;
        const faults: any[] = [];
        const inWord = (channel, line, beat) =>
          faults.filter((fault) => {
            const [column, slot] = [8 * (line % rowLines) + beat, Math.floor(line / rowLines)];
            const inBank = (fault.bankMask >> (slot & 1)) & (fault.rankMask >> ((slot >> 1) & 1)) & 1;
            const inRow = fault.hasRow(slot >> 2) && column >= fault.firstColumn && column <= fault.lastColumn;
            return fault.dimm === channel && inBank && inRow;
          });
        const chipsOf = (found) => new Set(found.map(({ device }) => device)).size;
        const beatsCode = (found) => (strong ? chipsOf(found) > 1 : found.length > 0);
        const isBad = ({ channel, line }) => range(8).some((beat) => beatsCode(inWord(channel, line, beat)));
        const losesAt = (fault, line) => {
          const words = range(8).map((beat) => inWord(fault.dimm, line, beat));
          if (!words.some((found) => found.includes(fault) && (kind === 'raim-3' || beatsCode(found)))) return false;
          const channels = range(frames.channels);
          if (kind === 'raim-3') {
            const chips = channels.map((channel) => chipsOf(range(8).flatMap((beat) => inWord(channel, line, beat))));
            return sum(chips) - Math.max(...chips) > scheme.extraChips;
          }
          if (!zones.findLast(({ firstRow }) => firstRow <= line / rowLines / 4).hasParity) return true;
          const group =
            kind === 'high-gcp'
              ? frames.groupOf(frames.physicalAt(fault.dimm, line)).map((member) => frames.placeOf(member))
              : channels.map((channel) => ({ channel, line }));
          return group.filter(isBad).length > 1;
        };
        for (let count = 0; count < 8; count++) {
          const fault = new Fault();
          fault.dimm = random.below(frames.channels);
          placement.place(fault, 2 * (1 + random.below(strong ? 6 : 4)) + 1, random.below(18), random);
          faults.push(fault);
          const expected = range(48 * rowLines).some((line) => losesAt(fault, line));
          expect(node.arrive(fault).lost).toBe(expected);
          seen.add(`${kind} ${expected}`);
        }
      },
    ),
    { seed: 1, numRuns: 200 },
  );
  expect(seen.size).toBe(6);
});

const hot = { acceleration: 10, nodeFraction: 0.02, dimmFraction: 0.02 };
test.each([{ scale: 20 }, { scale: 5, variation: { ...hot, cv: 0 } }, { scale: 5, variation: { ...hot, cv: 2 } }])(
  'under %j a node without parity is that of dram-field, and plain sampling agrees',
  async (rates) => {
    const params = { rates: 'jaguar', ...rates, devices: 9, width: 8, columns: 1024 };
    const metrics = ['ue', 'sdc'];
    const code = { code: ONE_CHIP, scrub: '1y' };
    const field = await run({
      model: 'dram-field',
      params: { ...params, dimms: 5 },
      schemes: [{ name: 's0', ...code }],
      metrics,
      stop: { trials: 50_000 },
    });
    const schemes = [
      { kind: 'none', ...code },
      { kind: 'raim-5', mapping: 'high-gcp' },
    ];
    const auto = await pointOf({ ...params }, schemes, metrics);
    const plain = await pointOf({ ...params }, schemes, metrics, { estimator: 'plain' });
    for (const metric of metrics) {
      expectAgreement(auto.schemes.s0[metric], field.points[0].schemes.s0[metric]);
      expectAgreement(auto.schemes.s1[metric], plain.schemes.s1[metric]);
    }
  },
);

test('an error that the code misses is silent when optimistic, and when checked only beside an erasure', () => {
  const params = paramsSchema.parse({});
  const verdicts = (settings, devices) => {
    const [scheme, frames] = [
      schemeSchema.parse({ kind: 'raim-5', sdcModel: 'worstCase', ...settings }),
      Frames.of(params),
    ];
    const node = new NodeLife(
      new GroupedJudge(scheme, params, frames, []),
      zonesOf(scheme, params, frames, []),
      params,
    );
    return devices.map(([dimm, device]) => {
      const fault = new Fault();
      placementOf(params, 'full').place(fault, 13, 0, seededRandom('1'));
      const { due, sdc } = node.arrive(Object.assign(fault, { dimm, device }));
      return due ? 'due' : sdc ? 'sdc' : 'rebuilt';
    });
  };
  expect(verdicts({ reads: 'optimistic' }, [[0, 0]])).toEqual(['sdc']);
  expect(
    verdicts({}, [
      [0, 0],
      [1, 0],
    ]),
  ).toEqual(['due', 'due']);
  expect(
    verdicts({}, [
      [0, -1],
      [1, 0],
    ]),
  ).toEqual(['rebuilt', 'sdc']);
  expect(
    verdicts({}, [
      [0, -1],
      [1, -1],
    ]),
  ).toEqual(['rebuilt', 'due']);
  expect(
    verdicts({ detect: 72 }, [
      [2, 0],
      [2, 5],
      [2, -1],
      [2, 1],
    ]),
  ).toEqual(Array(4).fill('rebuilt'));
});

test('among many faults of scattered rows, the fullest row is found', () => {
  const params = paramsSchema.parse({ banks: 1, rows: 512 });
  const [random, placement] = [seededRandom('1'), placementOf(params, 'subarray')];
  const [first, ...others] = range(40).map(() => new Fault());
  for (const fault of [first, ...others]) placement.place(fault, 9, 0, random);
  const found = new Set();
  forEachOverlap(first, [first], others, 1, (_, faults) => found.add(faults.length - 1));
  const counts = [...first.rowList].map((row) => others.filter((other) => other.hasRow(row)).length);
  expect(Math.max(...found)).toBe(Math.max(...counts));
});

test('strata reach a loss of 1e-16', async () => {
  const params = { rates: { permanent: { multiRank: 0.02 } } };
  const { lossProbability } = (await pointOf(params, [{ kind: 'raim-5', code: ONE_CHIP }], ['lossProbability'])).schemes
    .s0;
  const bad = 36 * (0.02e-9 * 6 * 8760) ** 2;
  expectNear(lossProbability, 10 * bad ** 2);
  expect(lossProbability.stderr).toBeLessThan(0.1 * lossProbability.value);
});

test('a named region has its own counts, and parity spares only it', async () => {
  const params = { rates: {}, channelFit: 1000, regions: [{ name: 'heap', from: 0, size: '4 GiB' }] };
  const point = await pointOf(params, [{ kind: 'raim-5', protect: ['heap'] }], ['due']);
  const mean = 5 * 1000e-9 * 6 * 8760;
  const { causes } = point.breakdowns.find(({ name }) => name === 'dueByRegion');
  const [heap, other] = ['heap', 'other'].map((region) => {
    const { value, low, high } = causes.find(({ cause }) => cause === region);
    return { value, stderr: (high - low) / 3.92 };
  });
  // In the heap, the kth fault is harmless if all k are on one channel.
  const harmless = sum(range(20).map((earlier) => 5 ** -earlier * poissonAtLeast(earlier + 1, mean)));
  expectNear(heap, mean - harmless);
  expectNear(other, mean);
  expect(point.storageOverhead.s0).toBeCloseTo((9 / 8) * (20 / 19) - 1, 12);
});

test('transfers equal those of a cache with data attached, whose parity in memory stays right', () => {
  const schemes = fc.record({
    writeback: fc.constantFrom('best', 'recompute', 'patch'),
    gang: fc.boolean(),
    reads: fc.constantFrom('checked', 'optimistic'),
  });
  const accesses = fc.array(fc.tuple(fc.nat(23), fc.boolean()), { minLength: 100, maxLength: 200 });
  fc.assert(
    fc.property(schemes, fc.constantFrom(1, 2), accesses, (scheme, stride, trace) => {
      const fast = new ParityCache({ sets: 2, ways: 4 }, { lines: 4, stride, hasParity: () => true }, scheme);
      const groupOf = (line) => range(4).map((at) => line + stride * (at - (Math.floor(line / stride) % 4)));
      const xor = (values) => values.reduce((all, value) => all ^ value, 0);
      const [memory, parity, cached] = [Array(24).fill(0), Array(24).fill(0), new Map()];
      let [reads, writes] = [0, 0];
      const read = (store, line) => (reads++, store[line]);
      const evict = (line) => {
        const group = groupOf(line);
        const written = group.filter((at) => at === line || (scheme.gang && cached.get(at)?.dirty));
        const isKnown = (at) => written.includes(at) || cached.get(at)?.dirty === false;
        const cheaper = group.filter((at) => !isKnown(at)).length <= written.length + 1 ? 'recompute' : 'patch';
        parity[group[0]] =
          (scheme.writeback === 'best' ? cheaper : scheme.writeback) === 'recompute'
            ? xor(group.map((at) => (isKnown(at) ? cached.get(at).value : read(memory, at))))
            : read(parity, group[0]) ^ xor(written.map((at) => read(memory, at) ^ cached.get(at).value));
        for (const at of written) [memory[at], cached.get(at).dirty] = [cached.get(at).value, false];
        writes += written.length + 1;
        expect(parity[group[0]]).toBe(xor(group.map((at) => memory[at])));
      };
      const install = (line) => {
        const set = [...cached.keys()].filter((at) => at % 2 === line % 2);
        if (set.length === 4 && cached.get(set[0]).dirty) evict(set[0]);
        if (set.length === 4) cached.delete(set[0]);
        cached.set(line, { value: memory[line], dirty: false });
      };
      trace.forEach(([line, write], step) => {
        fast.access(line, write);
        if (!cached.has(line)) {
          reads += scheme.reads === 'checked' ? 5 : 1;
          for (const at of groupOf(line)) if (scheme.reads === 'checked' && at !== line && !cached.has(at)) install(at);
          install(line);
        }
        const entry = cached.get(line);
        cached.delete(line);
        cached.set(line, write ? { value: step + 1, dirty: true } : entry);
      });
      expect([fast.reads, fast.writes]).toEqual([reads, writes]);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('patching costs three transfers for each protected write-back', async () => {
  const regions = [{ name: 'low', from: 0, size: '256 KiB' }];
  const params = {
    llc: { sets: 16, ways: 4 },
    workload: { kind: 'stream', lines: 16384, accesses: 32768, warmup: 16384, writeShare: 1 },
  };
  const patch = { kind: 'raim-5', reads: 'optimistic', writeback: 'patch' };
  const ratios = async (more, shares) =>
    Object.values(
      (
        await pointOf(
          { ...params, ...more },
          shares.map((protect) => ({ ...patch, protect })),
          ['trafficRatio'],
        )
      ).schemes,
    ).map((scheme: any) => scheme.trafficRatio.value);
  expect(await ratios({}, [0, 0.25, 1])).toEqual([1, 1.375, 2.5]);
  expect(await ratios({ regions }, [[], ['low']])).toEqual([1, 1.375]);
});

test.each([
  [{ dataChannels: 3 }, { kind: 'raim-3' }, /power of two/],
  [{ frameLines: 96 }, { kind: 'raim-5' }, /multiple of 64/],
  [{ devices: 18, width: 4 }, { kind: 'raim-5', code: 'chipkill-36' }, /one line of one channel/],
  [{}, { kind: 'raim-5', protect: ['heap'] }, /no regions/],
  [{ regions: [{ name: 'a', from: 0, size: '17 GiB' }] }, { kind: 'raim-5' }, /shrink/],
  [{ regions: [{ name: 'a', from: 0, size: 64 }] }, { kind: 'raim-5', protect: 0.5 }, /list their names/],
  [{ channelFit: 1e9 }, { kind: 'none' }, /limit is 200/],
])('refuses %j with %j', async (params, scheme, message) => {
  await expect(pointOf(params, [scheme], ['due'])).rejects.toThrow(message);
});
