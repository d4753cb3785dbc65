import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { PagedMemory } from '../../../dist/models/dram/interleaved-memory/degradation/paging.js';
import { bankSetsOf, translate } from '../../../dist/models/dram/interleaved-memory/degradation/translation.js';
import { Deaths } from '../../../dist/models/dram/interleaved-memory/lifetime/deaths.js';
import { Machine } from '../../../dist/models/dram/interleaved-memory/lifetime/machine.js';
import { paramsSchema, schemeSchema } from '../../../dist/models/dram/interleaved-memory/schema.js';
import { camRemap } from '../../../dist/models/dram/interleaved-memory/spares/cam.js';
import { designOf } from '../../../dist/models/dram/interleaved-memory/spares/design.js';
import { shiftRemap, shiftsFor } from '../../../dist/models/dram/interleaved-memory/spares/shift.js';
import { statusWordRemap } from '../../../dist/models/dram/interleaved-memory/spares/status-word.js';
import { range } from '../../../dist/shared/numerics/arrays.js';
import { popCount } from '../../../dist/shared/numerics/bits.js';
import { binomialAtLeast } from '../../../dist/shared/numerics/discrete.js';
import { seededRandom } from '../../../dist/shared/random/keys.js';
import cases from '../../../validation/cases/interleaved-memory.js';
import { run } from '../../support/in-process.js';
import { expectNear, expectRelative, testReferenceCases } from '../../support/reference.js';

testReferenceCases(cases);

const pointOf = async (params, schemes, metrics, rest = {}, options = {}) => {
  const named = schemes.map((scheme, index) => ({ name: `s${index}`, ...scheme }));
  const campaign = { model: 'interleaved-memory', params, schemes: named, metrics, stop: { trials: 4000 }, ...rest };
  return (await run(campaign, options)).points[0];
};
const schemesOf = async (...given: Parameters<typeof pointOf>) => Object.values<any>((await pointOf(...given)).schemes);

test("ERFTIM's registers are those of the paper's examples", () => {
  // Its units 1 and 3 are our 0 and 2, since it counts the spare at the bottom.
  expect([shiftsFor(4, 2, [2]), shiftsFor(4, 2, [0, 2])]).toEqual([
    [0, 2],
    [1, 2],
  ]);
});

test.each([
  ['shift', shiftRemap, 2],
  ['status word', statusWordRemap, 6],
  ['CAM', camRemap, 6],
])('the %s map is one-to-one onto healthy units', (_, remap, mostSpares) => {
  const histories = fc
    .tuple(fc.constantFrom(1, 2, 4, 16), fc.nat(mostSpares))
    .chain(([working, spares]) =>
      fc.tuple(
        fc.constant(working),
        fc.constant(spares),
        fc.shuffledSubarray(range(working + spares), { maxLength: spares }),
      ),
    );
  fc.assert(
    fc.property(histories, ([working, spares, dead]) => {
      const parts = range(working).map(remap(working, spares, dead).partOf);
      const healthy = range(working + spares).filter((part) => !dead.includes(part));
      expect(new Set(parts).size).toBe(working);
      expect(healthy).toEqual(expect.arrayContaining(parts));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('in every trial, designs of a class fail together, and freer or more spares last no less', () => {
  const params = paramsSchema.parse({ groups: 2, banks: 4, unitsPerBank: 4 });
  const designs = [
    ...['sbftim-1', 'cbftim-1', 'erftim', 'sbftim-2'].map((kind) => ({ kind })),
    ...[8, 9].map((pooledUnits) => ({ kind: 'cbftim-2', pooledUnits })),
    { kind: 'sbftim-2', spareUnits: 3 },
    { kind: 'sbftim-2', spareUnits: 3, spareBanks: 1 },
  ].map((scheme) => designOf(schemeSchema.parse(scheme), params, []));
  const deaths = new Deaths(params, designs);
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const [status, cam, shift, perBank, pool, largerPool, moreUnits, moreBanks] = designs.map((design) => {
        const machine = new Machine(design, params, 0, seededRandom('cold'));
        deaths.startBlock({ random: (purpose) => seededRandom(`${seed} ${purpose}`) });
        deaths.startTrial(0);
        while (machine.survives(deaths.next()));
        return machine.steps[0];
      });
      expect([cam, shift]).toEqual([status, perBank]);
      for (const ages of [
        [status, perBank, pool, largerPool],
        [perBank, moreUnits, moreBanks],
      ])
        expect(ages).toEqual([...ages].sort((first, second) => first - second));
    }),
    { seed: 1, numRuns: 50 },
  );
});

test.each([
  [{}, {}],
  [
    { groups: 2, banks: 2, minBanks: 1 },
    { coverage: 0.9, degradation: 'graceful' },
  ],
  [{ weibullShape: 2.5, maxSlowdown: 4 }, { degradation: 'uninterleaved' }],
  [{ weibullShape: 0.7 }, { coverage: 0.95 }],
  [{ groups: 2 }, { coldSpares: true, coverage: 0.97 }],
  [{}, { coldSpares: true, degradation: 'power-of-two' }],
])('the sampler agrees with the exact law under %j and %j', async (given, settings: any) => {
  const params = {
    banks: 4,
    unitsPerBank: 4,
    unitFit: 1e9,
    years: 0.25 / 8760,
    workload: { kind: 'stride', references: 2000, words: 100 },
    ...given,
  };
  const schemes = [
    { kind: 'spare-banks' },
    { kind: 'erftim', narrowRegisters: !settings.coldSpares },
    { kind: 'sbftim-2', spareUnits: 1, spareBanks: settings.coldSpares && settings.degradation ? 0 : 2 },
    { kind: 'cbftim-1', spareBanks: 1 },
    { kind: 'cbftim-2', pooledUnits: 5 },
  ].map((scheme) => ({ ...scheme, ...settings }));
  const metrics = ['mttfHours', 'workHours', 'missionWorkHours', 'uptimeHours', 'failureProbability'];
  for (const scheme of await schemesOf(params, schemes, metrics, { estimator: 'plain' })) {
    for (const metric of metrics) {
      const { exact, value, low, high } = scheme[metric];
      // The interval still has a width when no trial failed.
      expectNear({ value, stderr: (high - low) / 3.92 }, exact);
    }
  }
});

test('cold Weibull spares add whole lives, and have sampled curves but no exact value', async () => {
  const params = { banks: 1, unitsPerBank: 1, unitFit: 1e9, weibullShape: 2 };
  const schemes = [{ kind: 'sbftim-2', spareUnits: 2, spareBanks: 1, coldSpares: true }];
  const point = await pointOf(params, schemes, ['mttfHours', 'faultsAbsorbed']);
  expectNear(point.schemes.s0.mttfHours, 3 * Math.sqrt(Math.PI));
  expect(point.schemes.s0.faultsAbsorbed.value).toBe(5);
  expect(point.curves.map(({ name }) => name)).toContain('survival');
  await expect(pointOf(params, schemes, ['mttfHours'], { estimator: 'exact' })).rejects.toThrow(/no exact value/);
});

test('tiny chances keep their digits, and so do long chains', async () => {
  const pools = [10, 2000].map((pooledUnits) => ({ kind: 'cbftim-2', pooledUnits }));
  const [small, large] = await schemesOf({ unitFit: 10 }, pools, ['failureProbability', 'mttfHours'], {
    estimator: 'exact',
  });
  expectRelative(small.failureProbability.value, binomialAtLeast(11, 266, -Math.expm1(-10e-9 * 5 * 8760)), 1e-10);
  expect(small.failureProbability.value).toBeLessThan(1e-16);
  expectRelative(
    large.mttfHours.value,
    range(2001).reduce((life, left) => life + 1e8 / (256 + left), 0),
    1e-8,
  );
});

test('narrow registers lose 2 of the 15 pairs among 6 units', async () => {
  const params = { banks: 1, unitsPerBank: 4, unitFit: 1e9 };
  const [narrow] = await schemesOf(params, [{ kind: 'erftim', narrowRegisters: true }], ['mttfHours'], {
    estimator: 'exact',
  });
  expectRelative(narrow.mttfHours.value, 1 / 6 + 1 / 5 + 13 / 15 / 4, 1e-9);
});

test('a life scales with the rate, and no other scheme changes it', async () => {
  const own = { kind: 'sbftim-2', spareUnits: 1, coverage: 0.9 };
  const [alone] = await schemesOf({ unitFit: 100 }, [own], ['mttfHours']);
  const [, among] = await schemesOf({ unitFit: 400 }, [{ kind: 'cbftim-1', spareBanks: 3 }, own], ['mttfHours']);
  expectRelative(4 * among.mttfHours.value, alone.mttfHours.value, 1e-12);
});

test('costs count every table and spare', async () => {
  const kinds = ['erftim', 'sbftim-1', 'sbftim-2', 'cbftim-1'];
  const point = await pointOf(
    { groups: 2 },
    [...kinds.map((kind) => ({ kind, spareBanks: 1 })), { kind: 'cbftim-2' }],
    ['remapBits'],
  );
  const perGroup = [17 * 2 * 5 + 5, 18 + 17, 17 * 18 + 17, 18 * 5 + 17, 266 * 9];
  expect(Object.values<any>(point.schemes).map(({ remapBits }) => remapBits.value / 2)).toEqual(perGroup);
  expect([point.storageOverhead.s0, point.storageOverhead.s4]).toEqual([50 / 256, 10 / 256]);
});

test('translation is a bijection onto the words of healthy banks', () => {
  fc.assert(
    fc.property(fc.subarray(range(16), { minLength: 1 }), fc.constantFrom(1, 2, 8), (healthy, words) => {
      const places = range(healthy.length * words).map((address) => translate(address, healthy, words));
      const numbers = places.map(({ physicalBank, word }) => physicalBank * words + word);
      expect(numbers.sort((first, second) => first - second)).toEqual(
        healthy.flatMap((bank) => range(words).map((word) => bank * words + word)),
      );
      expect(translate(healthy.length * words, healthy, words)).toBeUndefined();
      expect(bankSetsOf(healthy.length)).toHaveLength(popCount(healthy.length));
    }),
    { seed: 1 },
  );
  expect(translate(0x1234, range(16), 1024)).toEqual({ logicalBank: 4, physicalBank: 4, word: 0x123 });
});

test("the largest addresses have the top bits of the paper's Table I", () => {
  const topBits = (dead) => range(16).findLast((top) => translate(top * 4096 + 4095, range(8 - dead), 8192));
  expect(range(8).map(topBits)).toEqual([0b1111, 0b1101, 0b1011, 0b1001, 0b0111, 0b0101, 0b0011, 0b0001]);
});

test('paging equals a plain list, and faults never fall as banks do', () => {
  fc.assert(
    fc.property(
      fc.array(fc.nat(99), { minLength: 50, maxLength: 200 }),
      fc.integer({ min: 8, max: 20 }),
      fc.constantFrom(2, 99),
      (trace, frames, maxIssue) => {
        const params = paramsSchema.parse({ banks: 8, pageWords: 8, frames, maxIssue });
        let faultsBefore = 0;
        for (let healthy = 8; healthy > 0; healthy--) {
          const free = bankSetsOf(healthy).flatMap((set) => Array(Math.floor((frames * set.size) / 8)).fill(set));
          const resident: any[] = [];
          let [cycles, faults, busy] = [1, -1, [] as number[]];
          for (const word of trace) {
            const at = resident.findIndex(({ page }) => page === word >> 3);
            if (at < 0) faults++;
            const set = at >= 0 ? resident.splice(at, 1)[0].set : (free.shift() ?? resident.shift().set);
            resident.push({ page: word >> 3, set });
            const bank = set.first + (word % set.size);
            if (busy.includes(bank) || busy.length === maxIssue) [cycles, busy] = [cycles + 1, []];
            busy.push(bank);
          }
          const memory = new PagedMemory(healthy, params);
          memory.play(Float64Array.from(trace), trace.length);
          expect([memory.cycles, memory.pageFaults]).toEqual([cycles, faults]);
          expect(faults).toBeGreaterThanOrEqual(faultsBefore);
          expect(cycles * healthy).toBeGreaterThanOrEqual(trace.length);
          faultsBefore = faults;
        }
      },
    ),
    { seed: 1, numRuns: 40 },
  );
});

test('a list of addresses and a trace equal the sweep that they hold', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const bytes = range(9000).map((step) => 4 * ((3 * step) % 12288));
  writeFileSync(
    join(folder, 'list.txt'),
    `# a sweep\r\n\r\n${bytes.map((byte) => (byte % 8 ? byte : `0x${byte.toString(16)}`)).join('\r\n')}`,
  );
  writeFileSync(join(folder, 'app.lackey'), bytes.map((byte) => `I  00400000,4\n L ${byte.toString(16)},4\n`).join(''));
  writeFileSync(join(folder, 'bad.txt'), '12\n\n7f00\n');
  writeFileSync(join(folder, 'empty.txt'), '# nothing\n');
  const workOf = async (workload) =>
    (
      await schemesOf(
        { workload },
        [{ kind: 'none', degradation: 'graceful' }],
        ['workHours'],
        { estimator: 'exact' },
        { folder },
      )
    )[0].workHours.value;
  const expected = await workOf({ kind: 'stride', stride: 3, references: 9000 });
  expect(await workOf({ kind: 'addresses', file: 'list.txt' })).toBe(expected);
  expect(await workOf({ kind: 'trace', file: 'app.lackey' })).toBe(expected);
  await expect(workOf({ kind: 'addresses', file: 'bad.txt' })).rejects.toThrow(/bad.txt:3: expected one address/);
  await expect(workOf({ kind: 'addresses', file: 'empty.txt' })).rejects.toThrow(/no data references/);
});

const graceful = { kind: 'none', degradation: 'graceful' };
const nroff = { kind: 'program', program: 'nroff' };
test.each([
  [{ banks: 12 }, { kind: 'none' }, /power of two/],
  [{}, { kind: 'erftim', spareUnits: 3 }, /at most 2/],
  [{}, { kind: 'erftim', spareUnits: 1, narrowRegisters: true }, /two hot spares/],
  [{ groups: 256, banks: 256, unitsPerBank: 32 }, { kind: 'none' }, /more than 1048576/],
  [{ minBanks: 17 }, graceful, /only 16 banks/],
  [{ minBanks: 1, frames: 8 }, graceful, /no page frame/],
  [{ banks: 8, workload: nroff }, graceful, /for 16 banks/],
  [{ minBanks: 7, workload: nroff }, graceful, /ends at 8 banks/],
  [
    { banks: 2, workload: { kind: 'profile', references: 9, bandwidth: [2, 2], pageFaults: [0, 0] } },
    graceful,
    /cannot serve/,
  ],
  [{ translate: { deadBanks: [16], addresses: [0] } }, graceful, /0 to 15/],
])('refuses %j with %j', async (params, scheme, message) => {
  await expect(pointOf(params, [scheme], ['mttfHours'])).rejects.toThrow(message);
});
