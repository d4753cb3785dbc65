import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FIELD_STUDY_CAUSES } from '../../../../dist/models/dram/dram-field/causes.js';
import { FaultList } from '../../../../dist/models/parts/dram/fault-list.js';
import { WorstWord } from '../../../../dist/models/parts/dram/worst-word.js';
import { expectRelative } from '../../../support/reference.js';
import { bitsOf, faultsOf, lifeOf, nodeOf, tiny, worstWord } from './bitmap.js';

const kinds = fc.array(fc.oneof(fc.nat(1), fc.nat(9), fc.nat(13)), { minLength: 4, maxLength: 14, size: 'max' });
const extents = fc.constantFrom('full', 'subarray');
const reedSolomon = (n, t) => ({ kind: 'reed-solomon', n, k: n - 2 * t, t });

function live(faults, geometry, settings) {
  const node = nodeOf(geometry, { code: reedSolomon(3, 1), ...settings });
  const { protection } = node;
  for (const fault of faults) node.arrive(fault);
  return Object.assign(node, { twin: { ...protection, ...protection.scheme } });
}

test('the worst codeword of symbolic regions is that of a bitmap', () => {
  const layouts = fc.record({
    lockstep: fc.constant(2),
    beats: fc.constantFrom(1, 2, 4),
    symbol: fc.constantFrom('bit', 'device'),
  });
  const property = fc.property(kinds, fc.nat(), extents, layouts, (list, seed, preset, layout) => {
    const [arriving, ...others] = faultsOf(tiny, list, seed, preset);
    const older = new FaultList();
    for (const fault of others) older.add(fault);
    const all = [arriving, ...others].flatMap((fault) => bitsOf(fault, tiny));
    expect(new WorstWord(layout, tiny.devices).badSymbols(arriving, older)).toBe(
      worstWord(bitsOf(arriving, tiny), all, layout),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a node's life equals a bitmap's, with scrubbing, on-die ECC, lockstep and swaps", () => {
  // Wide devices put two on-die words in a row of eight columns.
  const geometry = { ...tiny, ranks: 1, banks: 2, rows: 2, columns: 16, width: 16 };
  const settings = fc.record({
    code: fc.constantFrom(
      'none',
      ...[reedSolomon(3, 1), reedSolomon(6, 2)].map((code) => ({ ...code, symbolBits: 16 })),
    ),
    scrub: fc.constantFrom('immediate', '3h', 'never'),
    onDieEcc: fc.boolean(),
    replacement: fc.constantFrom('never', 'afterUe', 'afterPermanent'),
  });
  const property = fc.property(kinds, fc.nat(), settings, (list, seed, scheme) => {
    const faults = faultsOf(geometry, list, seed, 'full');
    const node = live(faults, geometry, scheme);
    expect(node).toMatchObject(lifeOf(faults, geometry, node.twin));
    expect(node.hidden + node.corrected + node.uncorrectable).toBe(faults.length);
  });
  fc.assert(property, { seed: 2, numRuns: 150 });
});

test('faults confined to one device never beat chipkill', () => {
  const property = fc.property(kinds, fc.nat(), (list, seed) => {
    const faults = faultsOf(tiny, list, seed).map((fault) => Object.assign(fault, { device: 1 }));
    expect(live(faults, tiny, { scrub: 'never' }).corrected).toBe(faults.length);
  });
  fc.assert(property, { seed: 3 });
});

test('more protection never brings the first UE forward', () => {
  const base = { code: { ...reedSolomon(6, 2), t: 1 }, scrub: '6h' };
  const stronger = fc.constantFrom(
    { code: reedSolomon(6, 2) },
    { onDieEcc: true },
    { scrub: '2h' },
    ...['ppr', 'freefault', 'relaxfault'].map((kind) => ({ repair: { kind } })),
  );
  const property = fc.property(kinds, fc.nat(), stronger, (list, seed, change) => {
    const faults = faultsOf(tiny, list, seed);
    expect(live(faults, tiny, { ...base, ...change }).firstFailure).toBeGreaterThanOrEqual(
      live(faults, tiny, base).firstFailure,
    );
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
});

test('with spread, two exposed bits spoil their whole on-die word', () => {
  const geometry = { ...tiny, dimms: 1, ranks: 1, banks: 1, rows: 1, columns: 32 };
  const at = (fault, device, column) => Object.assign(fault, { device, firstColumn: column, lastColumn: column });
  const [word, first, second] = faultsOf(geometry, [3, 1, 1], 1);
  const faults = [at(word, 0, 30), at(first, 1, 0), at(second, 1, 4)];
  expect([true, { spread: true }].map((onDieEcc) => live(faults, geometry, { onDieEcc }).uncorrectable)).toEqual([
    0, 1,
  ]);
});

test.each([
  [{ code: 'secded-72' }, 4, 0.2054, 1e-4],
  [{ code: 'chipkill-18' }, 2, 16 / 255, 1e-12],
  [{ code: 'chipkill-18' }, 3, 0.070096, 1e-5],
  [{ code: 'chipkill-18', detect: 2 }, 2, 0, 0],
  [{ code: 'chipkill-18', sdcModel: 'worstCase' }, 2, 1, 0],
  [{ code: 'chipkill-36' }, 3, 0, 0],
  [{ code: 'chipkill-36' }, 4, 1.92988e-6, 1e-5],
  [{ code: 'double-chipkill-36' }, 3, 0.00812, 1e-4],
  [{ code: 'double-chipkill-36' }, 4, 0.009471, 1e-4],
])('%j leaves the known share of %i bad symbols silent', (scheme, symbols, share, tolerance) => {
  expectRelative(nodeOf({ ...tiny, devices: 18 }, scheme).protection.silentShare(symbols), share, tolerance);
});

test('a fault that on-die ECC had hidden is repaired once another brings it to light', () => {
  const [first, second] = faultsOf(tiny, [1, 1], 1);
  Object.assign(second, first, { time: 2 }).setPins((first.firstPin + 1) % 4, 1);
  const node = live([first, second], tiny, { onDieEcc: true, repair: { kind: 'ppr' } });
  expect([node.hidden, node.corrected, node.repaired]).toEqual([1, 1, 2]);
});

test('a UE is put down to the modes that met, and the chance of any SDC compounds', () => {
  const faults = faultsOf(tiny, [13, 7, 9], 1).map((fault, device) =>
    Object.assign(fault, { dimm: 0, device, bankMask: 1, rankMask: 1 }),
  );
  faults[2].setRows(0, 11);
  const node = live(faults, tiny, {});
  expect(node.causes.slice(0, 2).map((cause) => FIELD_STUDY_CAUSES.names[cause])).toEqual([
    'multiRank + row',
    'multiRank + bank',
  ]);
  const [two, three] = [2, 3].map((symbols) => node.protection.silentShare(symbols));
  expectRelative(node.anySilent, 1 - (1 - two) * (1 - three), 1e-12);
});

test('a fresh DIMM is spared only the surplus faults of its own slot, and only in this life', () => {
  const faults = faultsOf(tiny, [7, 7, 7, 7], 1).map((fault, index) =>
    Object.assign(fault, { dimm: Number(index === 3), surplus: index !== 2 }),
  );
  const node = live(faults, tiny, { replacement: 'afterPermanent', newDimm: 'fresh' });
  expect(node.faults).toBe(3);
  node.reset();
  node.arrive(faults[1]);
  expect(node.faults).toBe(1);
});
