import { describe, expect, test } from 'vitest';
import { ORGANISATION_NAMES } from '../../../../dist/models/parts/dram/organisations.js';
import { Fault } from '../../../../dist/models/parts/dram/region.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { scratch } from '../../../support/cli.js';
import { open, run } from '../../../support/in-process.js';
import { expectAgreement, expectNear, expectRelative } from '../../../support/reference.js';
import { meanOf } from '../../../support/sample.js';
import { hardwareOf, nodeOf } from './bitmap.js';

const campaign = (params, schemes: any[] = [{}], metrics = ['ueProbability'], more = {}) => ({
  model: 'dram-field',
  params,
  schemes: schemes.map((scheme, index) => ({ name: `s${index}`, ...scheme })),
  metrics,
  stop: { trials: 2000 },
  ...more,
});

const WHOLE_ROWS = { columns: 'all', beats: 'all' };
const EXTENTS = {
  cell: {},
  pin: { ...WHOLE_ROWS, rows: 'all', banks: 'all' },
  row: { ...WHOLE_ROWS, pins: 'all' },
  bank: { ...WHOLE_ROWS, pins: 'all', rows: 'all' },
  chip: { ...WHOLE_ROWS, pins: 'all', rows: 'all', banks: 'all' },
  ranks: { ...WHOLE_ROWS, pins: 'all', rows: 'all', banks: 'all', ranks: 'all' },
};
const classes = Object.entries(EXTENTS).map(([name, extent]) => ({ name, permanent: 1, ...extent }));

/** A node that takes permanent faults by name, such as ['bank', { device: 2, bank: 1 }], and says what each did. */
async function scripted(params, scheme) {
  const hardware: any = await hardwareOf({ rates: { classes }, ...params });
  const [node, random] = [nodeOf(hardware, scheme), seededRandom(1)];
  let time = 0;
  const arrive = ([name, { device = 0, rank = 0, bank = 0, row = 0, dimm = 0 } = {}]: any) => {
    const fault = Object.assign(new Fault(), { time: ++time, dimm });
    hardware.placement.place(
      fault,
      2 * Object.keys(EXTENTS).indexOf(name) + 1,
      rank * hardware.params.devices + device,
      random,
    );
    if (fault.bankCount === 1) fault.bankMask = 1 << bank;
    if (fault.rowCount === 1) fault.setRows(row, row);
    const before = { ...node };
    node.arrive(fault);
    const words = {
      hidden: 'hidden',
      corrected: 'CE',
      uncorrectable: 'UE',
      repaired: 'repaired',
      replacements: 'swapped',
    };
    return Object.entries(words)
      .flatMap(([count, word]) => (node[count] > before[count] ? word : []))
      .join(' ');
  };
  const play = (...faults) => (node.reset(), faults.map(arrive));
  return Object.assign(play, { node, arrive });
}

test.each([...ORGANISATION_NAMES, 'ddr5'])('preset %s is valid alone', async (preset) => {
  const { job } = await open(campaign({ preset }));
  expect(job.campaign.schemes[0].verdict).toBe(preset === 'ddr5' ? undefined : 'drawn');
  expect((await open(job.campaign)).job.points).toEqual(job.points);
});

describe('the two models agree on the same event', () => {
  const chip = { kind: 'chip', nonZero: true };
  test.each([
    ['ddr4-x4', { code: 'secded-72' }, ['chip'], [chip]],
    ['ddr4-x4', { code: 'chipkill-18' }, ['chip', 'cell'], [chip, { kind: 'bits' }]],
    ['ddr5-9x4', { preset: 'half-device' }, ['pin', 'pin'], range(2).map(() => ({ kind: 'pin', nonZero: true }))],
    ['hbm2e', { code: 'secded-72' }, ['pin'], [{ kind: 'pin', nonZero: true }]],
    ['ddr4-x8', { preset: 'xed' }, ['chip', 'cell'], [chip, { kind: 'bits' }]],
  ])('%s under %j', async (preset, scheme, faults, pattern) => {
    const play = await scripted({ preset }, scheme);
    const [due, sdc, random, { node }] = [[], [], seededRandom(2), play];
    const { devices } = node.protection.hardware.params;
    for (let trial = 0; trial < 5000; trial++) {
      // A new pair of devices each time, since a binary code treats them differently.
      const first = random.below(devices);
      const second = (first + 1 + random.below(devices - 1)) % devices;
      const before = { uncorrectable: 0, silent: 0 };
      play();
      faults.forEach((name, index) => {
        Object.assign(before, { uncorrectable: node.uncorrectable, silent: node.silent });
        play.arrive([name, { device: index === 0 ? first : second }]);
      });
      sdc.push(node.silent - before.silent);
      due.push(node.uncorrectable - before.uncorrectable - sdc.at(-1));
    }
    const params = { layout: preset, pattern, ...(pattern.length > 1 && { distinctChips: true }) };
    const injected = { model: 'ecc-injection', params, schemes: [{ name: 'a', ...scheme }], estimator: 'plain' };
    const { a } = (await run({ ...injected, stop: { trials: 30_000 } })).points[0].schemes;
    expectAgreement(meanOf(due), a.due);
    expectAgreement(meanOf(sdc), a.sdc);
  });
});

describe('on crowded hardware', () => {
  const crowded = { rates: 'jung-erez', dimms: 1, ranks: 2, banks: 2, rows: 2 ** 15, columns: 64 };
  const histories = (hardware, count) => {
    const random = seededRandom(7);
    return range(count).map(() =>
      range(5).map((index) => {
        const fault = Object.assign(new Fault(), { time: index + random.uniform() });
        const position = random.below(hardware.devicesPerDimm);
        hardware.placement.place(fault, random.below(hardware.rates.length), position, random);
        return fault;
      }),
    );
  };
  const live = (node, faults) => (node.reset(), faults.forEach((fault) => node.arrive(fault)), node);

  test.each([
    ['ddr4-x4', { preset: 'chipkill-history' }],
    ['ddr4-x8', {}],
    ['ddr5-10x4', {}],
    ['ddr5-9x4', { onDieEcc: { spread: true } }],
  ])('drawn never fails before worst: %s %j', async (preset, scheme) => {
    const hardware = await hardwareOf({ preset, ...crowded });
    const [worst, drawn] = ['worst', 'drawn'].map((verdict) => nodeOf(hardware, { ...scheme, verdict, scrub: '2h' }));
    const times = histories(hardware, 300).map((faults) => [
      live(worst, faults).firstFailure,
      live(drawn, faults).firstFailure,
    ]);
    expect(times.filter(([first, second]) => second < first)).toEqual([]);
    expect(times.some(([, second]) => second < Infinity)).toBe(true);
  });

  test.each([
    ['ddr5-10x4', {}],
    ['ddr5-9x4', {}],
    ['ddr5-9x4', { preset: 'duo' }],
    ['ddr5-10x4', { repair: { kind: 'mark' } }],
    ['ddr4-x4', { preset: 'bamboo-qpc' }],
    ['ddr4-x8', { preset: 'xed' }],
    ['hbm3', {}],
  ])('no failure has fewer faults than the bounds say: %s %j', async (preset, scheme) => {
    const hardware = await hardwareOf({ preset, ...crowded });
    const node = nodeOf(hardware, { ...scheme, scrub: 'never' });
    const { bounds } = node.protection;
    let failures = 0;
    for (const faults of histories(hardware, 400).flatMap((all) => [all.slice(0, 1), all.slice(1, 3)])) {
      const modes = faults.map(({ mode }) => mode);
      failures += live(node, faults).uncorrectable;
      expect(node.uncorrectable === 0 || bounds.mayCause('ue', modes)).toBe(true);
      expect(node.silent === 0 || bounds.mayCause('sdc', modes)).toBe(true);
    }
    expect(failures).toBeGreaterThan(0);
  });
});

test('the seven modes as classes, and the old schemes as layers, give the old results', async () => {
  const all = { ...WHOLE_ROWS, pins: 'all' };
  const extents = {
    bit: {},
    word: { pins: 'all' },
    column: { pins: 'all', rows: 'all' },
    row: all,
    bank: { ...all, rows: 'all' },
    multiBank: { ...all, rows: 'all', banks: 'all' },
    multiRank: { ...all, rows: 'all', banks: 'all', ranks: 'all' },
  };
  const rates = Object.fromEntries(Object.keys(extents).map((name, index) => [name, 400 / (index + 1)]));
  const asClasses = Object.entries(extents).map(([name, extent]) => ({
    name,
    transient: rates[name],
    permanent: rates[name],
    ...extent,
  }));
  const system = { dimms: 2, ranks: 2, rows: 8, columns: 32, years: 1 };
  const codes = ['none', 'secded-72', 'chipkill-18', 'double-chipkill-36'];
  const valuesOf = async (given, schemeOf) => {
    const schemes = codes.map((code) => ({ ...schemeOf(code), scrub: '30d', replacement: 'afterUe' }));
    const settings = campaign({ ...system, rates: given }, schemes, ['ue', 'sdc', 'ce', 'replacements'], {
      estimator: 'plain',
    });
    const [point] = (await run({ ...settings, stop: { trials: 400 } })).points;
    return Object.values<any>(point.schemes).map((metrics) => Object.values<any>(metrics).map(({ value }) => value));
  };
  const old = await valuesOf({ transient: rates, permanent: rates }, (code) => ({ code }));
  expect(await valuesOf({ classes: asClasses }, (code) => ({ layers: [{ code }] }))).toEqual(old);
  expect(old.at(-1)![0]).toBeGreaterThan(0);
});

test('where single faults dominate, their formula stands beside the estimate', async () => {
  const rates = { classes: [{ name: 'beat', permanent: 10, pins: 'all' }] };
  const params = { preset: 'ddr5-9x4', rates, years: 5, dimms: 1 };
  const [point] = (await run(campaign(params, [{ onDieEcc: false }], ['ueProbability', 'fleetUe', 'fleetUePerYear'])))
    .points;
  const { ueProbability, fleetUe, fleetUePerYear } = point.schemes.s0;
  // Both halves of the device are wrong in 9 of the 15 patterns of one beat.
  const expected = -Math.expm1(-18 * 10e-9 * 43_800 * 0.6);
  expectNear(ueProbability, expected);
  expect(Math.abs(ueProbability.closedForm.value - expected)).toBeLessThan(ueProbability.closedForm.error);
  expect(ueProbability.closedForm.error).toBeLessThan(0.03 * expected);
  expectRelative(fleetUePerYear.value, fleetUe.value / 5, 1e-12);
});

describe('marking, sparing and retirement', () => {
  const ddr4 = { preset: 'ddr4-x4', ranks: 2, dimms: 2 };
  const bankOn = (device, more = {}) => ['bank', { device, ...more }];

  test('a mark lets a strong code outlast more devices, in the banks touched and up to its limit', async () => {
    const strong = { code: { kind: 'reed-solomon', n: 18, k: 14 } };
    const [plain, marking] = [
      await scripted(ddr4, strong),
      await scripted(ddr4, { ...strong, repair: { kind: 'mark', devices: 2 } }),
    ];
    expect(plain(bankOn(0), bankOn(1), bankOn(2))).toEqual(['CE', 'CE', 'UE']);
    expect(marking(bankOn(0), bankOn(1), bankOn(2), bankOn(3))).toEqual(['CE repaired', 'CE repaired', 'CE', 'UE']);
    expect(marking(['cell'], bankOn(0), ['cell'])).toEqual(['CE', 'CE repaired', 'CE repaired']);
    expect(marking(bankOn(0), bankOn(1), bankOn(2, { rank: 1 }))[2]).toBe('CE repaired');
  });

  test('under single chipkill a mark leaves no correction in its whole bank', async () => {
    const play = await scripted(ddr4, { repair: { kind: 'mark' } });
    const cell = (more) => ['cell', { device: 4, row: 9, ...more }];
    expect(play(['row'], cell({ bank: 1 }), cell({ dimm: 1 }), cell({}))).toEqual(['CE repaired', 'CE', 'CE', 'UE']);
  });

  test('a retry with a marked device acts only after a DUE', async () => {
    const play = await scripted(ddr4, { repair: { kind: 'mark' }, retry: { erase: 'marked' } });
    expect(play(['row'], ['cell', { device: 4, row: 9 }])).toEqual(['CE repaired', 'CE']);
  });

  test('sparing survives a second device, in either rank, but not a third or two at once', async () => {
    const play = await scripted(ddr4, { repair: { kind: 'spare' }, scrub: 'never' });
    expect(play(bankOn(0), bankOn(1), bankOn(2))).toEqual(['CE repaired', 'CE', 'UE']);
    expect(play(bankOn(0), bankOn(0, { rank: 1 }), bankOn(2))).toEqual(['CE repaired', 'CE', 'UE']);
    expect(play(bankOn(0), ['ranks', { device: 3 }])).toEqual(['CE repaired', 'UE']);
    expect(play(bankOn(0), ['ranks', { device: 0 }])).toEqual(['CE repaired', 'CE']);
    // The marked device is erased in its whole bank, which leaves checks for only one other.
    expect(play(['row'], ['row', { device: 1, row: 9 }], ['row', { device: 2, row: 9 }])).toEqual([
      'CE repaired',
      'CE',
      'UE',
    ]);
    const inBank = (bank, device = 0) => bankOn(device, { bank });
    expect(play(inBank(0), inBank(1), inBank(2), ['chip', { device: 1 }])).toEqual([
      'CE repaired',
      'CE repaired',
      'CE',
      'UE',
    ]);
    expect(play(inBank(0), inBank(1), ['chip', { device: 1 }]).at(-1)).toBe('CE');
  });

  test('a fault that was not corrected is not spared or retired', async () => {
    for (const repair of [{ kind: 'spare' }, { kind: 'retire' }])
      expect((await scripted({ preset: 'ddr5-9x4', ranks: 2 }, { repair }))(['row'])).toEqual(['UE']);
  });

  test('retirement counts pages or rows against its budget', async () => {
    // A row is 128 lines; a page holds 32 from each of the two channels.
    const pages = await scripted(ddr4, { repair: { kind: 'retire', budget: '20 KiB' } });
    const at = (row) => ({ row });
    expect(pages(['row'], ['cell'], ['cell', at(1)], ['cell', at(2)])).toEqual([
      'CE repaired',
      'CE repaired',
      'CE repaired',
      'CE',
    ]);
    expect(pages.node.retiredBytes).toBe(5 * 4096);
    const rows = await scripted(ddr4, { repair: { kind: 'retire', unit: 'row', budget: '2 GiB' } });
    expect([rows(['bank'], ['cell', { bank: 1 }]), rows.node.retiredBytes]).toEqual([
      ['CE repaired', 'CE'],
      2 ** 18 * 8192,
    ]);
  });

  test.each([
    [{ kind: 'ppr', groups: 1 }],
    [{ kind: 'relaxfault', capKiB: 0.5 }],
    [{ kind: 'retire', unit: 'row', budget: '8 KiB' }],
    [{ kind: 'mark' }],
    [{ kind: 'spare', regions: 1 }],
  ])('a swap frees what %j held', async (repair) => {
    const play = await scripted(ddr4, { repair, replacement: 'afterPermanent' });
    const rowOf = (device) => ['row', { device, bank: device, row: device }];
    expect(play(rowOf(0), rowOf(1), rowOf(2))).toEqual(['CE repaired', 'CE swapped', 'CE repaired']);
  });

  test('a DDR5 swap replaces both subchannels, and its post-package repair has eight groups', async () => {
    const ddr5 = { preset: 'ddr5-10x4' };
    const swapping = await scripted(ddr5, { replacement: 'afterUe' });
    const verdicts = swapping(bankOn(0), bankOn(1, { rank: 1 }), bankOn(2, { rank: 1 }), bankOn(3));
    expect(verdicts).toEqual(['CE', 'CE', 'UE swapped', 'CE']);
    const ppr = await scripted(ddr5, { repair: { kind: 'ppr' } });
    expect(ppr(...[0, 4, 8].map((bank) => ['row', { bank }]))).toEqual(['CE repaired', 'CE repaired', 'CE']);
  });
});

test('a fault that spoils several accesses takes the silent share of the worst', async () => {
  const play = await scripted({ preset: 'ddr4-x4' }, { verdict: 'worst' });
  play(['row', { device: 1 }], ['row', { device: 2 }], ['row', { device: 3, row: 9 }]);
  const before = play.node.silent;
  play.arrive(['bank']);
  expectRelative(play.node.silent - before, 0.0700961, 1e-6);
});

test('on-die ECC hides a cell, until its device has another fault in the access', async () => {
  const play = await scripted({ preset: 'ddr5-10x4' }, {});
  expect(play(['bank'], ['cell', { device: 1 }], ['cell'])).toEqual(['CE', 'hidden', 'CE']);
});

test('a read of the wrong address is silent on HBM3, unless the CRC covers the address', async () => {
  const outcomeOf = async (params, scheme) => {
    const play = await scripted({ preset: 'hbm3', ...params }, scheme);
    return [play(['row'])[0], play.node.silent];
  };
  expect(await outcomeOf({}, {})).toEqual(['UE', 0]);
  expect(await outcomeOf({ wrongAddress: true }, {})).toEqual(['UE', 1]);
  expect(await outcomeOf({ wrongAddress: true }, { coversAddress: true })).toEqual(['UE', 0]);
});

describe('classes from a file', () => {
  const params = { preset: 'ddr5-9x4', rates: { classes: { file: 'classes.csv' } } };
  const from = (text) => run(campaign(params), { folder: scratch({ 'classes.csv': text }) });

  test('give the result of the same classes in the campaign', async () => {
    const text =
      'Class;Transient FIT;Permanent FIT;Share;Rows;Columns;Pins;Beats\nrow;1,5;8;0,75;;all;2;ALL\nrow;1,5;8;0,25;4 + top;all;all;all\n';
    const inline = {
      name: 'row',
      transient: 1.5,
      permanent: 8,
      ...WHOLE_ROWS,
      pins: 2,
      variants: [{ share: 0.25, rows: '4 + top', pins: 'all' }],
    };
    const expected = await run(campaign({ ...params, rates: { classes: [inline] } }));
    expect((await from(text)).points[0].schemes).toEqual(expected.points[0].schemes);
  });

  test.each([
    ['class,transient,permanent,rows\na,1,1,few', /classes.csv:2: rows expected a number, all/],
    ['class,transient,permanent,pins\na,-1,1,2', /classes.csv:2: transient must be at least 0/],
    ['mode,transient,permanent\nbank,1,1', /each would be one cell.*rates: \{ file: classes.csv \}/],
  ])('%j is refused', async (text, message) => await expect(from(text)).rejects.toThrow(message));
});

test.each([
  [{ preset: 'ddr5-9x4' }, { code: 'chipkill-10' }, /does not fit 9 x4 chips/],
  [{ preset: 'ddr5-9x4' }, { preset: 'duo', verdict: 'worst' }, /cannot judge a retry; set verdict: drawn/],
  [{ preset: 'ddr5-10x4' }, { repair: { kind: 'spare' } }, /set ranks: 2/],
  [{ preset: 'ddr5-5x8', ranks: 2 }, { repair: { kind: 'spare' } }, /needs x4 devices/],
  [{ preset: 'ddr4-x8' }, { repair: { kind: 'mark' } }, /cannot rebuild a marked device/],
  [{ preset: 'ddr4-x4' }, { repair: { kind: 'mark', devices: 3 } }, /can rebuild only 2/],
  [{ preset: 'hbm3' }, { repair: { kind: 'relaxfault' } }, /use retire or ppr/],
  [{ preset: 'hbm3', banks: 48 }, {}, /multiple of 32/],
  [{ preset: 'ddr4-x4', rows: 1000 }, {}, /must be a power of two, since class/],
  [{ preset: 'ddr4-x4', dimms: 3 }, { code: 'chipkill-36' }, /spans 2 DIMMs in lockstep/],
  [{ preset: 'ddr4-x4' }, { faultsimQuirks: true }, /FaultSim has only the seven fault modes/],
])('%j with %j is refused', async (params, scheme, message) => {
  await expect(open(campaign(params, [scheme]))).rejects.toThrow(message);
});
