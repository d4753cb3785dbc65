import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MODES, placeFault } from '../../../dist/models/dram/fault-alignment/faults.js';
import { Memory } from '../../../dist/models/dram/fault-alignment/memory.js';
import { latinStates } from '../../../dist/models/dram/fault-alignment/repairs/latin-squares.js';
import { createRepair } from '../../../dist/models/dram/fault-alignment/repairs/repairs.js';
import { paramsSchema, schemeSchema } from '../../../dist/models/dram/fault-alignment/schema.js';
import { System } from '../../../dist/models/dram/fault-alignment/system.js';
import { range } from '../../../dist/shared/numerics/arrays.js';
import { seededRandom } from '../../../dist/shared/random/keys.js';
import cases from '../../../validation/cases/fault-alignment.js';
import { run } from '../../support/in-process.js';
import { expectNear, expectRelative, testReferenceCases } from '../../support/reference.js';

testReferenceCases(cases);

const TINY = paramsSchema.parse({ cards: 3, columnsPerCard: 2, rows: 4, wordLines: 4, bitLines: 3, pageWordLines: 2 });
const PAPER = paramsSchema.parse({});
const kill = (column, row) => placeFault(column, row, 'chipKill', PAPER, seededRandom('unused'));
const faultsOf = (params, count, random) =>
  range(count).map(() => {
    const column = random.below(params.cards * params.columnsPerCard);
    return placeFault(column, random.below(params.rows), MODES[random.below(4)], params, random);
  });
const systemOf = (settings, params) => {
  const scheme = schemeSchema.parse(settings);
  return new System(params, scheme, createRepair(scheme, params, []));
};
const schemesOf = async (params, schemes, metrics, rest = {}) => {
  const named = schemes.map((scheme, index) => ({ name: `s${index}`, ...scheme }));
  const campaign = { model: 'fault-alignment', params, schemes: named, metrics, stop: { trials: 1000 }, ...rest };
  return Object.values<any>((await run(campaign)).points[0].schemes);
};

/** Reads every word of a tiny memory. */
function badPages({ faults, registers, corrects }) {
  const isBad = (row, wordLine, bitLine) => {
    const hits = faults.filter(
      (fault) =>
        fault.row === (row ^ registers[fault.column]) &&
        [-1, wordLine].includes(fault.wordLine) &&
        [-1, bitLine].includes(fault.bitLine),
    );
    return new Set(hits.map(({ column }) => column)).size > corrects;
  };
  return range(8).filter((page) => range(6).some((word) => isBad(page >> 1, 2 * (page & 1) + (word & 1), word >> 1)))
    .length;
}

test("the registers of the paper's figure 4 bring four chips to address 00111", () => {
  const memory = new Memory(PAPER, 1);
  memory.registers.set([0b01010, 0b11011, 0b00100, 0b00000]);
  [0b01101, 0b11100, 0b00011, 0b00111].forEach((row, column) => memory.add(kill(column, row)));
  expect([memory.alignments.length, memory.lostPages]).toEqual([6, 32]);
});

test('lost pages are those with a bad word, and a constant in all registers changes nothing', () => {
  fc.assert(
    fc.property(fc.nat(), fc.nat(20), fc.constantFrom(1, 2), fc.nat(3), (seed, count, corrects, constant) => {
      const [random, memory] = [seededRandom(`${seed}`), new Memory(TINY, corrects)];
      memory.registers.set(range(6).map(() => random.below(4)));
      for (const fault of faultsOf(TINY, count, random)) memory.add(fault);
      const expected = badPages(memory);
      expect(memory.lostPages).toBe(expected);
      memory.registers.set(memory.registers.map((value) => value ^ constant));
      memory.review();
      expect(memory.lostPages).toBe(expected);
    }),
    { seed: 1 },
  );
});

test.each([
  ...['exact', 'five', 'three'].map((map) => ({ kind: 'search', map })),
  { kind: 'search', corrects: 2, avoidDoubles: true, map: 'five' },
  { kind: 'search', corrects: 2, registerPer: 'card' },
  { kind: 'latin-squares' },
  { kind: 'card-swap' },
  { kind: 'fixed-skew' },
])('a success of %j leaves no bad word, and a failure changes nothing', (scheme) => {
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 2, max: 24 }), (seed, count) => {
      const [random, system] = [seededRandom(`${seed}`), systemOf(scheme, TINY)];
      const faults = [faultsOf(TINY, count, random), faultsOf(TINY, 2, random)];
      const parted = system.separates(faults, random);
      const [memory] = system.modules;
      outcomes.add(parted);
      expect(badPages(memory) === 0).toBe(parted);
      if (!parted) expect(memory.faults).toEqual(faults[0]);
      expect(system.modules.flatMap((module) => module.faults)).toHaveLength(count + 2 * (system.modules.length - 1));
    }),
    { seed: 1 },
  );
  expect(outcomes.size).toBe(2);
});

test('backtracking succeeds exactly when some registers exist, and greedy misses some', () => {
  let missed = 0;
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = seededRandom(`${seed}`);
      const faults = faultsOf(TINY, 7, random);
      const exists = range(32).some(
        (bits) => badPages({ faults, registers: range(6).map((at) => (bits >> at) & 1), corrects: 1 }) === 0,
      );
      const solves = (backtracks) =>
        systemOf({ kind: 'search', registerBits: 1, backtracks }, TINY).separates([faults], random);
      expect(solves(1000)).toBe(exists);
      if (exists && !solves(0)) missed++;
    }),
    { seed: 1, numRuns: 300 },
  );
  expect(missed).toBeGreaterThan(0);
});

test('five bits part any 11 faults; two bits never part five dead chips in four rows', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = seededRandom(`${seed}`);
      // Placed faults times the faults of a column is at most 5 x 6, which leaves a free value.
      const crowded = faultsOf({ ...PAPER, cards: 1 }, 11, random);
      expect(systemOf({ kind: 'search' }, PAPER).separates([crowded], random)).toBe(true);
      const five = range(5).map((column) => kill(column, 8 + random.below(4)));
      expect(systemOf({ kind: 'search', registerBits: 2, backtracks: 1000 }, PAPER).separates([five], random)).toBe(
        false,
      );
    }),
    { seed: 1 },
  );
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  'Latin squares of %i bits give two columns each offset once, until they repeat',
  (bits) => {
    const period = 2 ** bits - 1;
    const states = latinStates({ bits, columns: 1 }, period + 1);
    const offsets = (first, second) => new Set(states.map((state) => state[first] ^ state[second])).size;
    for (let second = 1; second < period; second++) expect(offsets(second >> 1, second)).toBe(2 ** bits);
    expect(offsets(0, period)).toBe(1);
  },
);

test('only a register for each column parts faults on one card', () => {
  const parts = (scheme) => systemOf(scheme, PAPER).separates([[kill(0, 3), kill(1, 3)], []], seededRandom('1'));
  const schemes = [
    { kind: 'search' },
    { kind: 'search', registerPer: 'card' },
    { kind: 'fixed-skew' },
    { kind: 'card-swap' },
  ];
  expect(schemes.map(parts)).toEqual([true, false, false, false]);
});

test('registers of no bits equal no repair, and other schemes change no result', async () => {
  const partial = { kind: 'search', registerBits: 2, map: 'three' };
  const [none, noBits, , among] = await schemesOf(
    {},
    [{ kind: 'none' }, { kind: 'search', registerBits: 0 }, { kind: 'card-swap' }, partial],
    ['ue', 'replacements'],
  );
  expect(noBits).toEqual(none);
  expect(none.replacements.closedForm.value).toBeCloseTo(0.204, 3);
  expect(await schemesOf({}, [partial], ['ue', 'replacements'])).toEqual([among]);
});

test('the exact chance of no alignment matches a product and the sampler', async () => {
  const [full] = await schemesOf({ chipKills: 32 }, [{ kind: 'none' }], ['separable']);
  expectRelative(
    full.separable.value,
    range(32).reduce((all, dead) => (all * (32 - dead) * 72) / (2304 - dead), 1),
    1e-10,
  );
  const [double] = await schemesOf({ chipKills: 16 }, [{ kind: 'none', corrects: 2 }], ['separable'], {
    stop: { trials: 10_000 },
  });
  expectNear(double.separable, double.separable.exact);
});

test('rates step with age', async () => {
  const steps = [
    { fromHours: 0, fit: 1e4 },
    { fromHours: 1000, fit: 0 },
    { fromHours: 30_000, fit: 500 },
  ];
  const [{ replacements }] = await schemesOf({ chipFit: 0, cardFit: steps }, [{ kind: 'none' }], ['replacements'], {
    stop: { trials: 20_000 },
  });
  expectNear(replacements, 18e-9 * (1e4 * 1000 + 500 * 10_000));
});

test("the paper's rate taken literally replaces hundreds of cards", async () => {
  const [{ replacements }] = await schemesOf(
    { chipFit: 20_000, cardFit: 20_000 },
    [{ kind: 'none' }],
    ['replacements'],
    { stop: { trials: 10 } },
  );
  expectRelative(replacements.value, 500, 0.1);
});

test.each([
  [{ rows: 24 }, { kind: 'none' }, /power of two/],
  [{ rows: 8 }, { kind: 'search', registerBits: 5 }, /only 3 address bits/],
  [{ pageWordLines: 5 }, { kind: 'none' }, /divide wordLines/],
  [{ modes: {} }, { kind: 'none' }, /at least one mode/],
  [{ chipFit: [{ fromHours: 5, fit: 1 }] }, { kind: 'none' }, /start at 0/],
  [{ chipFit: 1e6 }, { kind: 'none' }, /limit is 2500/],
  [{ maxLostPages: 1024 }, { kind: 'none' }, /never be repaired/],
  [{}, { kind: 'search', avoidDoubles: true }, /corrects: 2/],
])('refuses %j with %j', async (params, scheme, message) => {
  await expect(schemesOf(params, [scheme], ['ue'])).rejects.toThrow(message);
});
