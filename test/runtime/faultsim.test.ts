import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { importFaultSim } from '../../dist/runtime/import/faultsim/import.js';
import { InputError } from '../../dist/shared/errors.js';
import { faultSimFile, importedCampaign } from '../../validation/faultsim-file.js';
import { faultline, scratch } from '../support/cli.js';

const imported = (changes, more = '', withQuirks = false) => importedCampaign(faultSimFile(changes, more), withQuirks);
const notesOf = async (changes, withQuirks = false) =>
  (await importFaultSim(faultSimFile(changes), 'job.ini', withQuirks)).notes.join('\n');
const IECC = '[ECC.iecc]\ndataword = 128\ncodeword = 136';

test('the command prints the campaign, says how FaultSim differs, and reads a file from Windows', async () => {
  const text = faultSimFile({ fit_factor: '"1,0" ; as shipped' }).toUpperCase().replaceAll('\n', '\r\n');
  const folder = scratch({ 'job.ini': Buffer.from(`\ufeff${text}`, 'utf16le') });
  const { status, stdout, stderr } = await faultline(['import', 'faultsim', join(folder, 'job.ini')]);
  expect(status).toBe(0);
  expect(stderr).toMatch(/correct model[^]*never scrubs[^]*--quirks/);
  expect(parse(stdout)).toEqual({
    name: 'job',
    model: 'dram-field',
    params: {
      ...{ rates: 'jaguar', scale: 1, extents: 'full', years: 7, dimms: 1 },
      ...{ ranks: 1, devices: 18, width: 4, banks: 8, rows: 16384, columns: 2048 },
    },
    schemes: [{ name: 'chipkill', code: 'chipkill-18', detect: 2, sdcModel: 'worstCase', scrub: '3h' }],
    metrics: ['ueProbability', 'sdcProbability'],
    stop: { trials: 200_000 },
  });
});

test('a 3D stack is refused by name, with no campaign', async () => {
  const cwd = scratch({ 'stack.ini': faultSimFile({ organization: 1 }) });
  const { status, stdout, stderr } = await faultline(['import', 'faultsim', 'stack.ini', '--quirks'], { cwd });
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/stack.ini:14: .*3D stacks/);
});

test.each([
  [{ repairmode: 0 }, '', { code: 'none' }],
  [{ repairmode: 2, chips_per_rank: 36 }, '', { code: 'double-chipkill-36', detect: 4 }],
  [{ repairmode: 3, chips_per_rank: 9, chip_bus_bits: 8 }, '', { code: 'secded-72', detect: 2 }],
  [{ repairmode: 3, chips_per_rank: 16 }, '', { code: { kind: 'secded', dataBits: 57 } }],
  [{ repairmode: 4 }, '', { code: { kind: 'bch', dataBits: 256, t: 3 }, detect: 4 }],
  [{ repairmode: 5 }, '', { code: { kind: 'bch', dataBits: 512, t: 6 }, detect: 7 }],
  [{ chip_bus_bits: 16 }, '', { code: { n: 18, k: 16, symbolBits: 16 } }],
  [{ repairmode: 'DDC', organization: 'DIMM' }, '', { code: 'chipkill-18', beats: 8, detect: 2 }],
  [{ repairmode: 'bch' }, '[ecc]\ncorrect = 6\ndetect = 7\nsw_tol = 0 0', { name: '6ec7ed' }],
  [{ repairmode: 'IECC + DDC' }, IECC, { code: 'chipkill-18', onDieEcc: true }],
  [{ repairmode: 'iecc' }, IECC, { code: 'none', onDieEcc: true }],
])('%j becomes its code', async (changes, more, scheme) => {
  expect((await imported(changes, more)).schemes).toMatchObject([scheme]);
});

test('fault modes, switches and factors become rates', async () => {
  expect((await imported({ faultmode: 0, enable_transient: 0, fit_factor: 4 })).params).toMatchObject({
    rates: { permanent: { bit: 33.05 } },
    scale: 4,
  });
  expect((await imported({ enable_permanent: 0 })).params.rates.permanent).toEqual({});
  const manual = '[Fault]\nscf_factor = 10\nfit_transient = 1 2 3 4 5 6 7\nfit_permanent = 0.3, 0, 0, 0, 0, 0, 9';
  expect((await imported({ faultmode: 'Manual', repairmode: 'none' }, manual)).params.rates).toEqual({
    transient: { bit: 10, word: 2, column: 3, row: 4, bank: 5, multiBank: 6, multiRank: 7 },
    permanent: { bit: 3, word: 0, column: 0, row: 0, bank: 0, multiBank: 0, multiRank: 9 },
  });
});

describe('--quirks', () => {
  test("keeps FaultSim's one rank of faults, and its early stop", async () => {
    const changes = { ranks: 4, continue_running: 0 };
    const [correct, quirky] = [await imported(changes), await imported(changes, '', true)];
    expect([correct.params.scale, correct.schemes[0].faultsimQuirks]).toEqual([1, undefined]);
    expect([quirky.params.scale, quirky.schemes[0].faultsimQuirks]).toEqual([0.25, 'stopAtFirstUe']);
    expect(await notesOf(changes)).toMatch(/continue_running = 0[^]*4 times the chips/);
  });

  test('the notes say which reading is applied', async () => {
    expect(await notesOf({ repairmode: 3 })).toMatch(/correct model[^]*sdcProbability is 0/);
    expect(await notesOf({ repairmode: 3 }, true)).toMatch(/repeats FaultSim's quirks/);
    expect(await notesOf({ repairmode: 0 })).toMatch(/changes nothing/);
  });
});

test.each([
  [faultSimFile({ repairmode: 'RAID' }), /RAID is not modelled/],
  [faultSimFile({ repairmode: 'IECC+VECC' }), /VECC is not modelled/],
  [faultSimFile({ repairmode: 6 }), /job.ini:5: .*from 0 to 5/],
  [faultSimFile({ repairmode: 'IECC' }, IECC.replace('136', '144')), /only IECC that is modelled/],
  [faultSimFile({}, '[ECC]\nsw_tol = 0 0.5'), /software tolerance/],
  [faultSimFile({ faultmode: 'manual' }, '[Fault]\nfit_transient = 1 2'), /expected 7 rates/],
  [faultSimFile({ rows: '16,384' }), /ambiguous/],
  [faultSimFile({ scrub_s: 0 }), /scrub_s = "0"/],
  [faultSimFile({ fit_factor: 1e9 }), /job.ini: the campaign would not run: .*lower the rates/],
  [faultSimFile({}, 'n_sims = 5'), /also set on line 26/],
  [faultSimFile({}, 'n_sims 5'), /job.ini:28: expected \[Section\] or key = value/],
  [faultSimFile().replace(/^banks.*/m, ''), /banks is missing; add it under \[Org\]/],
])('mistake %# is named', async (text, message) => {
  await expect(importedCampaign(text)).rejects.toThrow(message);
});

test('any damage to a file gives a campaign or an InputError', async () => {
  const lines = faultSimFile({}, `${IECC}\n[ECC]\ncorrect = 1\ndetect = 2`).split('\n');
  const words = [
    '',
    '-1',
    '1e308',
    '1e-320',
    '0x10',
    'NaN',
    'DDC',
    'BCH',
    'IECC',
    'manual',
    'constructor',
    '__proto__',
  ];
  const value = fc.oneof(
    fc.nat(6).map(String),
    fc.nat(300).map(String),
    fc.constantFrom(...words),
    fc.string({ unit: 'binary' }),
  );
  const edits = fc.array(fc.tuple(fc.nat(lines.length - 1), value, fc.nat(9)), { maxLength: 4 });
  const outcomes = new Set();
  const property = fc.asyncProperty(edits, fc.boolean(), async (changes, withQuirks) => {
    const damaged = [...lines];
    for (const [line, text, how] of changes)
      damaged[line] = how ? damaged[line].replace(/=.*/, () => `= ${text}`) : text;
    const outcome = await importedCampaign(damaged.join('\n'), withQuirks).then(
      ({ model }) => model,
      (error) => (error instanceof InputError ? 'refused' : error),
    );
    outcomes.add(outcome);
    expect(['dram-field', 'refused']).toContain(outcome);
  });
  await fc.assert(property, { seed: 1, numRuns: 600 });
  expect(outcomes.size).toBe(2);
});
