import { expect, test } from 'vitest';
import { catalog } from '../../dist/models/catalog.js';
import { addedCode } from '../../dist/models/parts/codes/added/added-code.js';
import { buildCode } from '../../dist/models/parts/codes/code.js';
import { pluginKit } from '../../dist/runtime/plugins/kit.js';
import { jsonSchemaOf } from '../../dist/shared/campaign/check.js';
import abramson from '../../templates/decoder/plugin.js';
import { sampledPart } from '../support/added-schemes.js';
import { run } from '../support/in-process.js';
import { expectAgreement } from '../support/reference.js';
import { chipkill } from '../support/twin-plugins.js';
import { catalogWith, runPlugin } from '../support/with-plugin.js';

const { builtInCode, decoder, GaloisField } = pluginKit;
const pluginOf = (create) => () => ({ schemes: [decoder({ kind: 'mine', create })] });
const copyOf = (spec) => pluginOf(() => builtInCode(spec));
const notesOf = (result) => JSON.stringify(result);

/** Runs the campaign that `of` makes with the built-in code, and again with the plugin's in its place. */
async function bothWays(spec, plugin, of) {
  const [builtIn, mine] = [await run(of(spec)), await runPlugin(plugin, of('mine'))];
  const [expected, found] = [builtIn, mine].map(({ points }) => sampledPart(points[0].schemes.it));
  expect(found).toEqual(expected);
  expect(found.some(({ value }) => value > 0 && value !== 1)).toBe(true);
  return mine;
}

const campaignOf =
  (model, params, schemeOf, metrics, trials = 2000) =>
  (code) => ({
    model,
    params,
    schemes: [{ name: 'it', ...schemeOf(code) }],
    metrics,
    estimator: 'plain',
    stop: { trials },
  });
const plain = (code) => ({ code });
const injection = (params, schemeOf) =>
  campaignOf('ecc-injection', params, schemeOf, ['corrected', 'due', 'sdc'], 5000);
const field = (params, schemeOf) => campaignOf('dram-field', params, schemeOf, ['ueProbability', 'due', 'sdc'], 500);
const CHIP_AND_BIT = [{ kind: 'chip' }, { kind: 'bits' }];

test.each([
  ['one word', injection({ pattern: { kind: 'symbols', count: 3 } }, plain)],
  ['a line', injection({ layout: 'ddr4-x4', pattern: CHIP_AND_BIT }, (code) => ({ code, accept: { devices: 1 } }))],
  ['drawn field faults', field({ scale: 100 }, (code) => ({ code, verdict: 'drawn' }))],
  ['counted field faults', field({ scale: 100 }, (code) => ({ code, sdcModel: 'decode' }))],
])('chipkill written again gives the same trials on %s', async (_, of) => {
  await bothWays('chipkill-18', chipkill, of);
});

test("a plugin's field faults are decoded by default, since a measured silent share would err outside the interval", async () => {
  await bothWays(
    'chipkill-18',
    chipkill,
    field({ scale: 100 }, (code) => ({ code, ...(code === 'chipkill-18' && { sdcModel: 'decode' }) })),
  );
});

test.each([
  ['raim', { rates: { permanent: { multiRank: 100 } }, devices: 18, width: 4 }, { kind: 'raim-5' }],
  ['dram-field', { rates: { permanent: { multiRank: 100 } } }, { accept: { devices: 1 } }],
])('%s decodes where a measured silent share would err outside the interval', async (model, params, scheme) => {
  const campaign = (code) => ({
    model,
    params,
    schemes: [{ name: 'it', ...scheme, code }],
    metrics: ['sdc'],
    stop: { trials: 2000 },
  });
  const sdcOf = ({ points }) => points[0].schemes.it.sdc;
  const [known, found] = [
    sdcOf(await run(campaign('chipkill-18'))),
    sdcOf(await runPlugin(chipkill, campaign('mine'))),
  ];
  expectAgreement(found, known);
  expect(found.stderr).toBeGreaterThan(1.5 * known.stderr);
});

const DDR5 = { layout: 'ddr5-10x4', pattern: CHIP_AND_BIT };
const underChipkill = (code) => ({ layers: [{ code, scope: 'device' }, { code: 'chipkill-10' }] });
const RUNS = { kind: 'runs', lines: 4096, accesses: 4000 };

test.each([
  [
    'on-die ECC',
    'sec-136',
    injection({ ...DDR5, pattern: [{ kind: 'chip' }, { kind: 'pin' }] }, (code) => ({
      code: 'chipkill-10',
      onDieEcc: code,
    })),
  ],
  ['an inner layer of dram-field', 'sec-136', field({ preset: 'ddr5-10x4', scale: 100 }, underChipkill)],
  [
    'a whole access, with a retry',
    'pin-40',
    injection({ ...DDR5, pattern: [{ kind: 'chip' }, { kind: 'bits', count: 2 }] }, (code) => ({
      code,
      retry: { erase: 'search', maxCorrect: 1 },
    })),
  ],
  ['erasures', 'chipkill-36', injection({ erasures: 2, pattern: { kind: 'symbols', count: 3 } }, plain)],
  [
    'weak-cells',
    'secded-72',
    (code) => ({
      ...campaignOf('weak-cells', { weakRate: 1e-2 }, () => ({ kind: 'blind', code }), ['wordDue', 'wordSdc'])(code),
      estimator: 'auto',
    }),
  ],
  [
    'memguard',
    'secded-72',
    campaignOf('memguard', { workload: RUNS, fault: { kind: 'read', flips: 3 } }, (code) => ({ kind: 'ecc', code }), [
      'miss',
      'missShare',
    ]),
  ],
  [
    'embedded-ecc',
    'secded-72',
    campaignOf(
      'embedded-ecc',
      {},
      (code) => ({ kind: 'e3cc', code }),
      ['mttfHours', 'due', 'deadChipSdc', 'deadPinSdc', 'stuckRowSdc'],
      500,
    ),
  ],
  [
    'stt-ram',
    'secded-72',
    campaignOf('stt-ram', { disturbPerRead: 1e-3, workload: [{ readsPerWrite: 100 }] }, plain, [
      'intervalFailure',
      'intervalSdc',
    ]),
  ],
  ['sram-voltage', 'secded-72', campaignOf('sram-voltage', { sets: 16, ways: 2 }, plain, ['dieVminMv'], 20)],
  [
    'raim',
    'secded-72',
    campaignOf(
      'raim',
      { scale: 300 },
      (code) => ({ kind: 'raim-5', code, sdcModel: 'worstCase' }),
      ['lossProbability', 'sdc'],
      500,
    ),
  ],
  [
    'free-ecc',
    'secded-72',
    (code) =>
      campaignOf(
        'free-ecc',
        { code, fault: { flips: 3, target: 'way' } },
        () => ({ kind: 'free' }),
        ['due', 'sdc'],
        16,
      )(code),
  ],
])("the kit's copy of a code gives the same trials in %s", async (_, spec, of) => {
  expect(notesOf(await bothWays(spec, copyOf(spec), of))).toMatch(/is a plugin's decoder\. Its promise/);
});

test('every code of every model takes the kind, and only in the catalog that has the plugin', async () => {
  const [opened, other] = [await catalogWith(chipkill), await catalogWith(abramson)];
  const count = (model, kind) =>
    JSON.stringify([model.params, model.scheme].map(jsonSchemaOf)).split(`"const":"${kind}"`).length - 1;
  let codes = 0;
  for (const id of catalog.ids) {
    const expected = count(await catalog.load(id), 'reed-solomon');
    const models = [await opened.load(id), await other.load(id), await catalog.load(id)];
    expect(
      models.map((model) => count(model, 'mine')),
      id,
    ).toEqual([expected, 0, 0]);
    codes += expected;
  }
  expect(codes).toBeGreaterThan(10);
});

test('two catalogs may give one kind different decoders', async () => {
  const campaign = injection({ pattern: { kind: 'bits', count: 2 } }, plain)('mine');
  const results = await Promise.all(['secded-72', 'dected-533'].map((spec) => runPlugin(copyOf(spec), campaign)));
  expect(results.map(({ points }) => points[0].schemes.it.corrected.value)).toEqual([0, 1]);
});

test('what a decoder corrects past its promise counts where words are decoded, and is warned of elsewhere', async () => {
  const schemes = [{ name: 'it', code: 'abramson' }];
  const pairs = await runPlugin(abramson, {
    model: 'ecc-injection',
    params: { pattern: { kind: 'bits', count: 2 } },
    schemes,
  });
  expect(pairs.points[0].schemes.it.corrected.value).toBeCloseTo(71 / ((72 * 71) / 2), 12);
  expect(notesOf(pairs)).not.toMatch(/Warning/);
  const weak = { model: 'weak-cells', schemes: [{ ...schemes[0], kind: 'blind' }], metrics: ['wordFailure'] };
  await expect(runPlugin(abramson, { ...weak, estimator: 'exact' })).rejects.toThrow(/only a bound/);
  for (const campaign of [weak, { model: 'dram-field', params: { devices: 9, width: 8 }, schemes }])
    expect(notesOf(await runPlugin(abramson, { ...campaign, stop: { trials: 200 } }))).toMatch(
      /credited only with its promise/,
    );
});

test('measured shares agree with the weight distribution, and a rare one is never given as 0', () => {
  const measured = (spec) => addedCode({ kind: 'mine', create: () => builtInCode(spec) }, {});
  const [mine, known] = [measured('secded-72'), buildCode('secded-72', [])];
  expect(mine.silentShare(3)).toBeCloseTo(known.silentShare(3), 12);
  // Four standard errors of 10,000 events.
  expect(Math.abs(mine.silentShare(7) / known.silentShare(7) - 1)).toBeLessThan(0.04);
  expect(Math.abs(mine.acceptedShare() / (73 / 256) - 1)).toBeLessThan(0.04);
  expect(mine.silentShareBound(7)).toBe(1);
  expect(measured('chipkill-36').silentShare(4)).toBeGreaterThan(buildCode('chipkill-36', []).silentShare(4));
});

const secded = builtInCode('secded-72');
const wide = builtInCode('double-chipkill-36');
let calls = 0;

test.each([
  [{ corrects: 2, detects: 2 }, /promise \(corrects: 2\): it gave up on errors at 0, 1/],
  [{ detects: 3 }, /promise \(detects: 3\): it accepted a wrong word/],
  [{ decode: (errors, fix) => errors.positions[0] !== 71 && secded.decode(errors, fix) }, /gave up on errors at 71$/],
  [
    { ...wide, decode: (e, fix) => !(e.count === 2 && e.values[0] === e.values[1]) && wide.decode(e, fix) },
    /corrects: 2/,
  ],
  [{ ...wide, decode: (errors, fix) => wide.decode(errors, fix) }, /promise \(fillsErasures\).* erased/],
  [
    {
      decode: (errors, fix) => (errors.count < 3 || calls++ % 3 > 0) && secded.decode(errors, fix),
      fillsErasures: false,
    },
    /gave two answers/,
  ],
  [{ decode: () => false }, /gave up on a word with no errors/],
  [{ decode: () => undefined }, /returned undefined, but must return true or false/],
  [{ decode: (_, fix) => fix.flip(72) }, /flipped position 72 by 1, but positions run from 0 to 71/],
  [{ decode: (_, fix) => fix.flip(NaN) }, /flipped position NaN/],
  [{ decode: (_, fix) => fix.flip(0, 2) }, /values up to 1/],
  [{ decode: undefined }, /with the function decode/],
  [{ dataSymbols: 72 }, /dataSymbols: 72.* from 1 to 71/],
  [{ corrects: undefined }, /corrects: undefined/],
  [{ corrects: 4, detects: 5 }, /more than any code can/],
  [{ dataPositions: Array(64).fill(0) }, /64 different positions/],
])('a decoder that breaks its promise or answers nonsense is refused: %#', (changes, message) => {
  expect(() => addedCode({ kind: 'mine', create: () => ({ ...secded, ...changes }) }, {})).toThrow(message);
});

test.each(['bch', 'secded-72'])('a decoder cannot take the name %s', async (kind) => {
  const plugin = () => ({ schemes: [decoder({ kind, create: () => secded })] });
  await expect(catalogWith(plugin)).rejects.toThrow(/exists already/);
});

test('the kit refuses a field or a code that does not exist', () => {
  expect(() => new GaloisField(0x11b)).toThrow(/not a primitive polynomial/);
  expect(() => new GaloisField(7)).toThrow(/degree 3 to 16/);
  expect(() => builtInCode({ kind: 'bch', t: -1 })).toThrow(/builtInCode: t: must be at least/);
});
