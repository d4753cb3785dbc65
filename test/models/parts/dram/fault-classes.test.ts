import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range, sum } from '../../../../dist/shared/numerics/arrays.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { Fault } from '../../../../dist/models/parts/dram/region.js';
import { hardwareOf } from '../../dram/dram-field/bitmap.js';
import { expectNear } from '../../../support/reference.js';
import { meanOf } from '../../../support/sample.js';

const totalFit = ({ modes }) => sum(modes.map(({ transient, permanent }) => transient + permanent));

function placed({ placement }, mode, count, seed = 1) {
  const random = seededRandom(seed);
  return range(count).map(() => {
    const fault = new Fault();
    placement.place(fault, 2 * mode, 0, random);
    return fault;
  });
}

test.each([
  ['ddr4-x4', 99.6],
  ['ddr5-10x4', 197.6],
  ['ddr5-5x8', 197.6],
  ['lpddr5', 181.5],
  ['hbm3', 228.4],
])('the components of %s add up to %d FIT, and are rescaled to 93.8', async (preset, fit) => {
  // The table leaves out 0.03 FIT of a 16 Gb device, and the totals are rounded.
  expectNear({ value: totalFit(await hardwareOf({ preset, totalFit: 'components' })), stderr: 0 }, fit, 0.06 + 0.05);
  expect(totalFit(await hardwareOf({ preset }))).toBeCloseTo(93.8, 9);
});

test.each([
  ['ddr5-9x4', 'wordlinePair', { pins: 2, rowCount: 1, columns: 2048, bankCount: 1 }],
  ['ddr4-x4', 'wordlinePair', { pins: 1, rowCount: 2, columns: 1024, bankCount: 1 }],
  ['hbm2e', 'driverPair', { pins: 4, rowCount: 1024, columns: 128, bankCount: 1 }],
  ['ddr5-9x4', 'senseAmp', { pins: 1, rowCount: 2048, columns: 1, bankCount: 1 }],
  ['ddr5-9x4', 'selectPair', { pins: 1, rowCount: 16384, columns: 2, bankCount: 1 }],
  ['ddr5-9x4', 'selectMany', { pins: 4, rowCount: 16384, columns: 128, bankCount: 1 }],
  ['hbm2e', 'bankControl', { pins: 1, rowCount: 2 ** 15, columns: 8, bankCount: 2 }],
  ['hbm2e', 'multiBank', { pins: 72, rowCount: 2 ** 15, columns: 128, bankCount: 64 }],
  ['lpddr5', 'multiRank', { pins: 4, rowCount: 2 ** 16, columns: 2048, bankCount: 16 }],
])('on %s a %s fault covers %j', async (preset, name, extent) => {
  const hardware = await hardwareOf({ preset });
  const mode = hardware.modes.findIndex((each) => each.name === name);
  for (const fault of placed(hardware, mode, 20)) {
    const { pins, rowCount, bankCount, firstPin } = fault;
    expect({ pins, rowCount, bankCount, columns: fault.wordCount(1) }).toEqual(extent);
    expect(firstPin % pins).toBe(0);
  }
});

test('free row bits are drawn as stated', async () => {
  const hardware = await hardwareOf({ preset: 'ddr5-10x4' });
  const rowsOf = (name) =>
    placed(
      hardware,
      hardware.modes.findIndex((mode) => mode.name === name),
      4000,
    );
  expect(
    rowsOf('rowSelect').every(
      ({ firstRow, lastRow }) => firstRow !== lastRow && ((firstRow ^ lastRow) & ~0xfc00) === 0,
    ),
  ).toBe(true);
  expectNear(meanOf(rowsOf('rowSelect').map(({ rowCount }) => rowCount)), (3 ** 6 - 1) / 63);
  expectNear(meanOf(rowsOf('rowDecoder').map(({ rowCount }) => rowCount)), 1024 * 1.5 ** 5);
});

test('a fault in every rank stays within its subchannel', async () => {
  const hardware = await hardwareOf({ preset: 'ddr5-10x4', ranks: 2 });
  const fault = new Fault();
  const masks = [0, 10, 20, 39].map((position) => {
    hardware.placement.place(fault, 2 * (hardware.modes.length - 1), position, seededRandom(1));
    return fault.rankMask;
  });
  expect([hardware.devicesPerDimm, masks]).toEqual([40, [3, 3, 12, 12]]);
});

test('regions with gaps meet, contain and intersect as their cells do', async () => {
  const extents = [
    {},
    { rows: 'some 1-3', columns: 'all', beats: 'all', banks: 'pair' },
    { rows: '2 + top', columns: 'pair', banks: 'all' },
    { rows: 'all', columns: 'all', banks: 'all' },
    { rows: 8, beats: 2, banks: 'all' },
    { rows: 'scattered', columns: 'all', beats: 'all', banks: 'all' },
  ];
  const classes = extents.map((extent, index) => ({ name: `c${index}`, permanent: 1, ...extent }));
  const hardware = await hardwareOf({ rates: { classes }, banks: 64, rows: 16, columns: 16, burst: 4 });
  const wordsOf = (region, span) => {
    const banks = range(64).filter(
      (bank) => (region.bankMask >>> (bank & 31)) & (region.highBankMask >>> (bank >> 5)) & 1,
    );
    const matching = (first, last) =>
      range(16).filter((at) => (region.isMasked ? ((at ^ first) & ~(first ^ last)) === 0 : first <= at && at <= last));
    const rows = region.rowList.length > 0 ? [...region.rowList] : matching(region.firstRow, region.lastRow);
    const columns = matching(region.firstColumn, region.lastColumn);
    return new Set(
      banks.flatMap((bank) =>
        rows.flatMap((row) => columns.map((column) => bank * 256 + row * 16 + Math.floor(column / span))),
      ),
    );
  };
  const outcomes = new Set();
  const property = fc.property(fc.nat(5), fc.nat(5), fc.nat(), fc.constantFrom(1, 2, 4, 8), (a, b, seed, span) => {
    const [[first], [second]] = [placed(hardware, a, 1, seed), placed(hardware, b, 1, seed + 1)];
    const [own, other] = [wordsOf(first, span), wordsOf(second, span)];
    const shared = [...own].filter((word) => other.has(word));
    expect([first.meets(second, span), first.contains(second, span)]).toEqual([
      shared.length > 0,
      shared.length === other.size,
    ]);
    expect(first.bankCount * first.rowCount * first.wordCount(span)).toBe(own.size);
    expect(range(first.rowCount).map((at) => first.rowAt(at))).toEqual([
      ...new Set([...own].map((word) => (word >> 4) & 15)),
    ]);
    if (shared.length > 0) expect([...wordsOf(first.intersection(second, span), span)]).toEqual(shared);
    outcomes.add(`${shared.length > 0} ${shared.length === other.size}`);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
  expect(outcomes.size).toBe(3);
});
