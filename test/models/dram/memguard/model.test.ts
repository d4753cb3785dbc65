import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EventIndex } from '../../../../dist/models/dram/memguard/event-index.js';
import { strikeSource } from '../../../../dist/models/dram/memguard/faults.js';
import { countFalseAlarms } from '../../../../dist/models/dram/memguard/full-replay.js';
import { Guard } from '../../../../dist/models/dram/memguard/guard.js';
import { lineOf, Move, recordHistory } from '../../../../dist/models/dram/memguard/history.js';
import { Judge } from '../../../../dist/models/dram/memguard/judge.js';
import { countScans } from '../../../../dist/models/dram/memguard/scan-counts.js';
import { paramsSchema, schemeSchema } from '../../../../dist/models/dram/memguard/schema.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import cases from '../../../../validation/cases/memguard.js';
import { run } from '../../../support/in-process.js';
import { expectNear, testReferenceCases } from '../../../support/reference.js';
import { accessesOf, workloadOf } from '../../../support/workload.js';
import { runSlowly } from './slow-twin.js';

describe('reference values', () => testReferenceCases(cases));

const anyMachine = fc.record({
  seed: fc.nat(),
  params: fc.record({
    sets: fc.integer({ min: 1, max: 3 }),
    ways: fc.integer({ min: 1, max: 3 }),
    pageBytes: fc.constantFrom(256, 512),
    workload: fc.record({
      kind: fc.constantFrom('uniform', 'zipf'),
      lines: fc.constantFrom(6, 16, 40),
      accesses: fc.constant(60),
      writeShare: fc.constantFrom(0, 0.3),
    }),
  }),
  scheme: fc.record({
    hash: fc.constantFrom('spooky', 'crc32'),
    hashBits: fc.constantFrom(1, 2, 32),
    timestamps: fc.boolean(),
    checkInstructions: fc.constantFrom(7, 30, 125, 300, 1e10),
    scan: fc.constantFrom('resident', 'touched-pages', 'touched-blocks'),
  }),
});

async function build({ seed, params: given, scheme }, fault = {}) {
  const params = paramsSchema.parse({ ...given, fault });
  const workload = await workloadOf(given.workload, { seed });
  const guard = new Guard(schemeSchema.parse({ kind: 'memguard', ...scheme }), params, []);
  const [history, { accesses, summary }] = [await recordHistory(workload, params), await accessesOf(workload)];
  return { params, guard, history, slowly: (faults?) => runSlowly(accesses, summary.cycles, params, guard, faults) };
}

test('no fault gives no alarm, unless evictions are not counted as touches', async () => {
  let carelessAlarms = 0;
  await fc.assert(
    fc.asyncProperty(anyMachine, fc.boolean(), async (machine, careless) => {
      const evictionTouches = !careless || machine.scheme.scan === 'resident';
      const { params, guard, history, slowly } = await build({
        ...machine,
        scheme: { ...machine.scheme, evictionTouches },
      });
      const { checks, scanned, falseAlarms } = slowly();
      expect(countScans(history, guard, params)).toMatchObject({ checks, scanned });
      expect(countFalseAlarms(history, guard, 0)).toBe(falseAlarms);
      if (evictionTouches) expect(falseAlarms).toBe(0);
      else carelessAlarms += falseAlarms;
    }),
    { seed: 1, numRuns: 150 },
  );
  expect(carelessAlarms).toBeGreaterThan(0);
});

test('hashing only the struck blocks gives the verdict and the time of a full replay', async () => {
  const outcomes = new Set();
  const anyFault = fc.constantFrom({ kind: 'cell' }, { kind: 'cell', lasts: '90 s' }, { kind: 'read' });
  const anyDamage = fc.constantFrom([5], [5], [5], [70, 300], [70, 300], [], 'due');
  await fc.assert(
    fc.asyncProperty(
      anyMachine,
      anyFault,
      fc.array(anyDamage, { minLength: 1, maxLength: 3 }),
      async (machine, fault, all) => {
        const { params, guard, history, slowly } = await build(machine, { ...fault, blocks: all.length });
        const judge = new Judge(history, new EventIndex(history, 1), new EventIndex(history, guard.unitBlocks), guard);
        const strikes = strikeSource(history, params, 1)(seededRandom(`${machine.seed}`));
        const damages = all.slice(0, strikes.length);
        const faults = strikes.map(({ block, fill, ...when }, index) => ({
          ...when,
          line: lineOf(history, block),
          damage: damages[index],
          miss: fill && history.events.moves.subarray(0, fill).filter((move) => move === Move.Fill).length,
        }));
        const verdict = judge.judge(strikes, damages, 0);
        outcomes.add(verdict.outcome);
        expect(verdict).toEqual(slowly(faults).verdict);
      },
    ),
    { seed: 2, numRuns: 600 },
  );
  expect(outcomes.size).toBe(4);
});

const SMALL = { sets: 1, ways: 1, workload: { kind: 'stream', lines: 64, accesses: 6400, writeShare: 0 } };
const point = async (params, scheme, metrics) => {
  const schemes = [{ name: 's', kind: 'memguard', ...scheme }];
  const result = await run({
    model: 'memguard',
    params: { ...SMALL, ...params },
    schemes,
    metrics,
    stop: { trials: 4000 },
  });
  return { ...result.points[0].schemes.s, assumptions: result.assumptions.join(' ') };
};

test('a wrong read waits half a period for its alarm', async () => {
  const found = await point({ fault: { kind: 'read' } }, { checkInstructions: 8000 }, [
    'detectionSeconds',
    'missShare',
  ]);
  expectNear(found.detectionSeconds, 4005 / 3e9);
  expect(found.missShare).toMatchObject({ value: 2 ** -128, method: 'approximate' });
});

test('a cell that flips, is read and flips back escapes the published design alone', async () => {
  const params = { fault: { lasts: '1 us' } };
  const published = await point(params, { timestamps: false }, ['miss']);
  // Only a fault within its 3,000 cycles of the end is still there for the check.
  expectNear(published.miss, 1 - 3000 / 64000);
  expect(published.assumptions).toMatch(/without timestamps.*only check/);
  expect((await point(params, {}, ['miss'])).miss.value).toBe(0);
});

test('behind ECC a single flip causes no rollback', async () => {
  const { alarm, harmless } = await point({}, { code: 'secded-72' }, ['alarm', 'harmless', 'missShare']);
  expect([alarm.high, harmless.value]).toEqual([0, 1]);
});

test.each([
  ['hsiao', [0.562, 0.563], [0.9918, 0.9922]],
  ['extended-hamming', [0.59, 0.76], [0.989, 0.992]],
])('%s SEC-DED miscorrects most odd errors and detects most even ones', async (construction, odd, even) => {
  const { points } = await run({
    model: 'memguard',
    params: { ...SMALL, fault: { flips: 3 } },
    schemes: [{ name: 's', kind: 'ecc', code: { kind: 'secded', construction } }],
    metrics: ['missShare'],
    estimator: 'exact',
    sweep: { 'fault.flips': [3, 5, 7, 9, 4, 6, 8, 10] },
  });
  const silent = points.map(({ schemes }) => schemes.s.missShare.value);
  const ends = (shares, digits) => [Math.min(...shares), Math.max(...shares)].map((end) => Number(end.toFixed(digits)));
  const isHsiao = construction === 'hsiao';
  expect(ends(silent.slice(0, 4), isHsiao ? 3 : 2)).toEqual(odd);
  expect(
    ends(
      silent.slice(4).map((share) => 1 - share),
      isHsiao ? 4 : 3,
    ),
  ).toEqual(even);
});

test('the warm-up is left out of the costs', async () => {
  const workload = { ...SMALL.workload, warmup: 3200 };
  const metrics = ['scanTraffic', 'stampTraffic', 'falseAlarms'];
  const found = await point({ workload }, { checkInstructions: 8000, scan: 'resident' }, metrics);
  expect(metrics.map((metric) => found[metric].value)).toEqual([(4 * 63) / 3200, 1, 0]);
});

test.each([
  [{ pageBytes: 100 }, {}, /power of two/],
  [{ fault: { kind: 'read', lasts: '1s' } }, {}, /lasts for one read/],
  [{ pageBytes: 64, fault: { blocks: 2 } }, {}, /only one page/],
  [{ allocatedBytes: 64 }, {}, /touches 4096 bytes/],
  [{ workload: { kind: 'repeat', accesses: 10, warmup: 5 } }, {}, /no access reaches memory/],
  [{}, { hash: 'crc32', hashBits: 64 }, /only 32 bits/],
  [{}, { scan: 'resident', evictionTouches: false }, /touched or not/],
  [{}, { evictionTouches: false }, /say nothing of faults/],
  [{}, { code: 'chipkill-18' }, /works on symbols/],
  [{}, { recovery: { alarmsPerSecond: 10, checkpointSeconds: 1, restartSeconds: 1 } }, /would roll back/],
])('refuses %j with %j', async (params, scheme, reason) => {
  await expect(point(params, scheme, ['miss', 'scanTraffic'])).rejects.toThrow(reason);
});
