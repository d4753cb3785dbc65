import { expect, test } from 'vitest';
import model from '../../../../dist/models/dram/dram-field/model.js';
import { sentencesOf, warningsAmong } from '../../../../dist/shared/notes.js';
import { open } from '../../../support/in-process.js';

async function notesOf(params, scheme = {}, metrics = ['ueProbability']) {
  const { job } = await open({ model: 'dram-field', params, schemes: [{ name: 'a', ...scheme }], metrics });
  return sentencesOf((await model.prepare(job.points[0].spec as any)).assumptions);
}

test.each([
  [{}, {}, /8 modules \(dimms\) of 1 rank of 18 x4 devices \(4 Gb, 8 banks\), and serves 6 years/],
  [{}, {}, /Scheme "a": \(18,16\) Reed-Solomon.*verdict: worst, scrub: immediate, repair: none, replacement: never/],
  [{}, {}, /Every device has the same rates/],
  [{ variation: { cv: 0 } }, {}, /0.001 of nodes .* are hot, and fail 100 times faster/],
  [{}, { repair: { kind: 'freefault' } }, /may lock 1 of the 16 ways/],
  [{ preset: 'ddr5' }, {}, /\(10,8\) Reed-Solomon.*on-die/],
  [{ preset: 'ddr5-9x4' }, {}, /93.8 FIT \(rescaled to totalFit: 93.8\)/],
  [{ preset: 'ddr5-9x4', totalFit: 'components' }, {}, /197.5 FIT \(totalFit: components\)/],
  [{ preset: 'hbm3' }, {}, /a projection from DDR4/],
  [{ preset: 'ddr5-5x8' }, {}, /recalled, and unverified/],
])('%j with %j lists %s', async (params, scheme, sentence) => {
  expect((await notesOf(params, scheme)).join('\n')).toMatch(sentence);
});

test('measured rates are not called a projection, and defaults raise no warning', async () => {
  expect((await notesOf({ preset: 'ddr4-x4' })).join()).not.toMatch(/projection/);
  expect(warningsAmong(await notesOf({}))).toEqual([]);
  expect(warningsAmong(await notesOf({ preset: 'ddr5-10x4' }, {}, ['sdc']))).toEqual([]);
});

test('an SDC judged on one codeword, or on credit, comes with a warning', async () => {
  const warningsOf = async (params, scheme) => warningsAmong(await notesOf(params, scheme, ['sdc'])).join();
  expect(await warningsOf({}, {})).toMatch(/SDC is judged on one codeword/);
  expect(await warningsOf({}, { verdict: 'drawn' })).toBe('');
  expect(await warningsOf({ rates: { permanent: { column: 1 } } }, {})).toBe('');
  expect(await warningsOf({}, { detect: 2, sdcModel: 'decode' })).toMatch(
    /credited with detecting 2 .* guarantees only 1/,
  );
});

const onlyPermanent = { rates: { permanent: { row: 1 } } };
const onlyTransient = { rates: { transient: { row: 1 } } };

test.each([
  ['nodes', { nodes: 5 }, {}],
  ['horizonYears', { horizonYears: 5 }, {}],
  ['extents', { preset: 'ddr4-x4', extents: 'subarray' }, {}],
  ['llc', { llc: { ways: 4 } }, {}],
  ['channels', { channels: 2 }, {}],
  ['burst', { burst: 16 }, {}],
  ['variation', { variation: { acceleration: 1, cv: 0 } }, {}],
  ['wrongAddress', { preset: 'ddr4-x4', wrongAddress: true }, {}],
  ['scrub', onlyPermanent, { scrub: '24h' }],
  ['scrub', { years: 1 }, { scrub: '400d' }],
  ['repair', onlyTransient, { repair: { kind: 'ppr' } }],
  ['replacement', onlyTransient, { replacement: 'afterUe' }],
  ['newDimm', {}, { newDimm: 'fresh' }],
  ['newDimm', {}, { newDimm: 'fresh', replacement: 'afterUe' }],
  ['sdcModel', {}, { verdict: 'drawn', sdcModel: 'worstCase' }],
  ['detect', {}, { verdict: 'drawn', detect: 2 }],
  ['beats', {}, { verdict: 'drawn', beats: 8 }],
  ['onDieEcc', onlyPermanent, { onDieEcc: true }],
  ['onDieEcc.spread', {}, { verdict: 'drawn', onDieEcc: { spread: true } }],
  ['retry', {}, { retry: { erase: 'marked' } }],
  ['coversAddress', { preset: 'hbm3' }, { coversAddress: true }],
])('%s has no effect with %j and %j', async (key, params, scheme) => {
  expect(warningsAmong(await notesOf(params, scheme))).toEqual([expect.stringContaining(`${key} has no effect`)]);
});

test.each([
  [{ pins: 8 }, "Class c has pins: 8, and is cut to the device's 4 pins."],
  [{ columns: 1024 }, "Class c has columns: 1024, and is cut to the device's 128 accesses in a row."],
  [
    { variants: [{ share: 0.5, rows: 'bits 17' }] },
    "Class c has rows: bits 17, and is cut to the device's 131072 rows in a bank.",
  ],
  [{ rows: 'bits 0-16', columns: 128, pins: 'all', beats: 16 }, ''],
])('a class with %j is warned of if the device is too small for it', async (extent, sentence) => {
  const rates = { classes: [{ name: 'c', permanent: 1, ...extent }] };
  expect(warningsAmong(await notesOf({ preset: 'ddr5-10x4', rates })).join()).toBe(sentence);
});
