import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Fault } from '../../../../dist/models/parts/dram/region.js';
import { createRepair } from '../../../../dist/models/dram/dram-field/repair/repairs.js';
import { fieldParamsSchema, schemeSchema } from '../../../../dist/models/dram/dram-field/schema.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { bitsOf, faultsOf, tiny } from './bitmap.js';

// A RelaxFault line holds 16 columns of these devices.
const geometry = { ...tiny, width: 32, rows: 12, columns: 32, burst: 8, llc: { sets: 32, ways: 16 } };
const narrow = { ...geometry, width: 1 };
const repairOf = (repair, host = geometry) => createRepair(schemeSchema.parse({ repair }).repair, host);
const kinds = fc.array(fc.oneof(fc.nat(7), fc.nat(13)), { minLength: 2, maxLength: 10 });
const settings = fc.record({
  kind: fc.constantFrom('freefault', 'relaxfault'),
  hash: fc.constantFrom('xor', 'none'),
  maxWays: fc.constantFrom(1, 2, 8),
  capKiB: fc.constantFrom(undefined, 1, 4),
});

/** The whole address, packed with BigInt, low fields first. */
function addressOf(bit, kind) {
  const fields =
    kind === 'freefault'
      ? [
          [bit.dimm, 1],
          [bit.column >> 3, 2],
          [bit.bank, 2],
          [bit.rank, 1],
          [bit.row, 4],
        ]
      : [
          [bit.column >> 4, 1],
          [bit.row, 4],
          [bit.bank, 2],
          [bit.dimm, 1],
          [bit.rank, 1],
          [bit.device, 2],
        ];
  return fields.reduceRight((address, [value, bits]) => (address << BigInt(bits)) | BigInt(value), 0n);
}

const setOf = (address, hash) =>
  Number(address & 31n) ^ (hash === 'xor' && address > 31n ? setOf(address >> 5n, hash) : 0);

test('locked lines equal those of a twin that lists every address, through refusals and swaps', () => {
  const property = fc.property(kinds, fc.nat(), settings, fc.nat(10), (list, seed, chosen, swapAt) => {
    const repair = repairOf(chosen);
    let locked = new Map();
    const occupancyOf = (lines) =>
      [...lines.keys()].reduce(
        (sets, address) => sets.with(setOf(address, chosen.hash), sets[setOf(address, chosen.hash)] + 1),
        Array(32).fill(0),
      );
    faultsOf(geometry, list, seed).forEach((fault, index) => {
      const after = new Map([
        ...locked,
        ...bitsOf({ ...fault, pinMask: 1 }, narrow).map((bit) => [addressOf(bit, chosen.kind), bit.dimm] as const),
      ]);
      const fits = Math.max(...occupancyOf(after)) <= chosen.maxWays && after.size <= 16 * (chosen.capKiB ?? Infinity);
      expect(repair.tryRepair(fault)).toBe(fits);
      if (fits) locked = after;
      if (index === swapAt) {
        repair.release(0);
        locked = new Map([...locked].filter(([, dimm]) => dimm !== 0));
      }
      expect([repair.lockedLines, [...repair.occupancy]]).toEqual([locked.size, occupancyOf(locked)]);
    });
    repair.reset();
    expect(Math.max(...repair.occupancy)).toBe(0);
  });
  fc.assert(property, { seed: 1, numRuns: 120 });
});

test('a covered node stays covered with more ways or capacity', () => {
  const property = fc.property(kinds, fc.nat(), settings, (list, seed, chosen) => {
    const covers = (changes) =>
      faultsOf(geometry, list, seed).every(
        (
          (repair) => (fault) =>
            repair.tryRepair(fault)
        )(repairOf({ ...chosen, ...changes })),
      );
    fc.pre(covers({}));
    expect([covers({ maxWays: chosen.maxWays + 1 }), covers({ capKiB: undefined })]).toEqual([true, true]);
  });
  fc.assert(property, { seed: 2 });
});

test.each(['freefault', 'relaxfault'])("%s's address map is one-to-one", (kind) => {
  // With a set for every address, two lines could only share one by sharing an address.
  const repair = repairOf({ kind, hash: 'none' }, { ...geometry, llc: { sets: 2 ** 11, ways: 1 } });
  const [whole] = faultsOf(geometry, [13], 1);
  for (const dimm of [0, 1])
    for (const device of [0, 1, 2])
      expect(repair.tryRepair(Object.assign(new Fault(), whole, { dimm, device }))).toBe(true);
  expect(repair.lockedLines).toBe(2 * 2 * 3 * 12 * (kind === 'freefault' ? 4 : 2 * 3));
});

test('at full size a row locks 256 or 16 lines, and only unhashed FreeFault fails on a column', () => {
  const host = fieldParamsSchema.parse({});
  const [row, column] = faultsOf(host, [7, 5], 1);
  const linesFor = (fault, chosen) =>
    ((repair) => repair.tryRepair(fault) && repair.lockedLines)(repairOf(chosen, host));
  expect(['freefault', 'relaxfault'].map((kind) => linesFor(row, { kind }))).toEqual([256, 16]);
  expect(
    ['freefault', 'relaxfault'].flatMap((kind) => ['none', 'xor'].map((hash) => linesFor(column, { kind, hash }))),
  ).toEqual([false, 512, 512, 512]);
});

test('data written through the RelaxFault path reads back intact over repaired faults', () => {
  const property = fc.property(kinds, fc.nat(), (list, seed) => {
    const [repair, random] = [repairOf({ kind: 'relaxfault', maxWays: 8 }), seededRandom(seed)];
    const repaired = faultsOf(geometry, list, seed).filter((fault) => repair.tryRepair(fault));
    const cells = repaired.flatMap((fault) => bitsOf({ ...fault, pinMask: 1 }, narrow));
    const repairLines = new Map();
    const placeOf = (cell) => {
      const access = Object.assign(new Fault(), cell, {
        rankMask: 1 << cell.rank,
        bankMask: 1 << cell.bank,
        firstColumn: cell.column,
        lastColumn: cell.column,
      });
      access.setRows(cell.row, cell.row);
      return repair.holds(access) ? `${addressOf(cell, 'relaxfault')} ${cell.column % 16}` : 'the faulty cell';
    };
    const written = new Map(cells.map((cell) => [JSON.stringify(cell), random.int32()]));
    for (const cell of cells) repairLines.set(placeOf(cell), written.get(JSON.stringify(cell)));
    repairLines.delete('the faulty cell');
    expect(cells.map((cell) => repairLines.get(placeOf(cell)))).toEqual(
      cells.map((cell) => written.get(JSON.stringify(cell))),
    );
  });
  fc.assert(property, { seed: 3, numRuns: 30 });
});

test('post-package repair has one spare row for each bank group', () => {
  const host = fieldParamsSchema.parse({});
  const [row, column] = faultsOf(host, [7, 5], 1);
  const at = (bank, device, line) =>
    Object.assign(new Fault(), row, { bankMask: 1 << bank, device, firstRow: line, lastRow: line });
  const faults = [column, at(0, 0, 5), at(0, 0, 5), at(4, 0, 5), at(1, 0, 5), at(4, 1, 9)];
  const outcomes = (scope) =>
    faults.map(
      (
        (repair) => (fault) =>
          repair.tryRepair(fault)
      )(repairOf({ kind: 'ppr', scope }, host)),
    );
  expect(outcomes('rank')).toEqual([false, true, true, false, true, false]);
  expect(outcomes('device')).toEqual([false, true, true, false, true, true]);
});
