import { describe, expect, test } from 'vitest';
import { run } from '../../../support/in-process.js';
import { expectAgreement, expectNear } from '../../../support/reference.js';

const oneRank = { rates: 'jaguar', years: 7, dimms: 1 };
const ddr5 = { ...oneRank, preset: 'ddr5' };
const bch = (dataBits, t) => ({ kind: 'bch', dataBits, t, extended: true });

function runField(params, schemes, metrics, more = {}) {
  const named = schemes.map((scheme, index) => ({ name: `s${index}`, ...scheme }));
  return run({ model: 'dram-field', params, schemes: named, metrics, stop: { trials: 40_000 }, ...more });
}

async function estimates(params, schemes, metrics, more?) {
  return Object.values<any>((await runField(params, schemes, metrics, more)).points[0].schemes);
}

describe('sdcModel: decode', () => {
  test.each([
    [oneRank, { code: 'chipkill-18' }],
    [{ ...oneRank, dimms: 2 }, { code: 'double-chipkill-36' }],
    [ddr5, { code: 'chipkill-10' }],
    [{ ...oneRank, devices: 3 }, { code: { kind: 'reed-solomon', n: 12, k: 4, symbolBits: 4 } }],
  ])('agrees with expected for symbol codes: %j %j', async (params, scheme) => {
    const schemes = [scheme, { ...scheme, sdcModel: 'decode' }];
    const [expected, decoded] = await estimates({ ...params, scale: 50 }, schemes, ['sdc', 'sdcProbability', 'ue']);
    expect(decoded.ue).toEqual(expected.ue);
    expect(decoded.sdc.value).toBeGreaterThan(5 * decoded.sdc.stderr);
    for (const metric of ['sdc', 'sdcProbability']) expectAgreement(decoded[metric], expected[metric]);
  });

  test.each([
    ['secded-72', 1],
    [bch(127, 2), 2],
  ])('splits a dead device under %j as injecting one does', async (code, beats) => {
    const params = { ...oneRank, rates: { permanent: { multiBank: 0.01 } } };
    const [{ sdc, ue }] = await estimates(params, [{ code, sdcModel: 'decode' }], ['sdc', 'ue']);
    const injection = { layout: { beats }, pattern: { kind: 'chip' } };
    const schemes = [{ name: 'code', code }];
    const injected = await run({ model: 'ecc-injection', params: injection, schemes, metrics: ['sdc', 'ue'] });
    const shares = injected.points[0].schemes.code;
    expectNear(sdc, (ue.value * shares.sdc.value) / shares.ue.value);
  });

  test("moves no other scheme's result, and no other scheme moves it", async () => {
    const [plain, decoding] = [{}, { sdcModel: 'decode' }];
    const found = (schemes) => estimates({ ...oneRank, scale: 20 }, schemes, ['sdc'], { estimator: 'plain' });
    const [, ...together] = await found([{ ...decoding, code: 'secded-72' }, decoding, plain]);
    expect(together).toEqual([...(await found([decoding])), ...(await found([plain]))]);
  });
});

describe('DDR5', () => {
  test('the preset sets the geometry and on-die ECC, and gives way to what is written', async () => {
    const schemes = [{ code: 'chipkill-10' }, { code: 'chipkill-10', onDieEcc: false }];
    const { campaign, points } = await runField({ preset: 'DDR5', rows: 1024 }, schemes, ['hidden']);
    expect(campaign.params).toMatchObject({ devices: 10, width: 4, banks: 32, burst: 16, rows: 1024 });
    expect([points[0].schemes.s0.hidden.value > 0, points[0].schemes.s1.hidden.value]).toEqual([true, 0]);
    expect((await runField({ preset: 'ddr5' }, [{}], ['ue'])).campaign.schemes[0].code).toBe('chipkill-10');
    await expect(runField({ preset: 'ddr5' }, [{ code: 'chipkill-18' }], ['ue'])).rejects.toThrow(
      /chipkill-10 or pin-40/,
    );
  });

  test('pin symbols fail with device symbols under dead devices, but outlast bad bits', async () => {
    const schemes = ['chipkill-10', 'pin-40'].map((code) => ({ code, onDieEcc: false }));
    const [device, pin] = await estimates({ ...ddr5, rates: { permanent: { multiBank: 1000 } } }, schemes, [
      'ueProbability',
    ]);
    expect(pin.ueProbability.value).toBe(device.ueProbability.value);
    expectNear(pin.ueProbability, device.ueProbability.exact, 1e-4);
    // One word of 40 pins, each bad with chance 0.05: five bad pins beat the code.
    const fit = (-4 * Math.log(0.95)) / (7 * 8760e-9);
    const oneWord = { ...ddr5, banks: 1, rows: 1, columns: 8, rates: { permanent: { bit: fit } } };
    expectNear((await estimates(oneWord, schemes.slice(1), ['ueProbability']))[0].ueProbability, 0.048028, 1e-6);
  });
});

test.each([
  [oneRank, { kind: 'secded', dataBits: 135 }],
  [oneRank, bch(256, 3)],
  [oneRank, bch(512, 6)],
  [
    { ...oneRank, devices: 5, width: 8 },
    { kind: 'reed-solomon', n: 40, k: 36 },
  ],
])('the closed form holds over several beats: %j %j', async (params, code) => {
  const [{ ueProbability }] = await estimates({ ...params, scale: 10 }, [{ code, scrub: 'never' }], ['ueProbability']);
  expectNear(ueProbability, ueProbability.closedForm.value, ueProbability.closedForm.error);
});

const quirks = { sdcModel: 'worstCase', faultsimQuirks: true };

test.each([
  [{ devices: 10 }, { code: 'pin-40', sdcModel: 'worstCase', detect: 8 }],
  [{ devices: 36, width: 2 }, { code: 'secded-72' }],
  [
    { devices: 72, width: 1, scale: 1 },
    { code: 'secded-72', ...quirks },
  ],
  [{}, { code: bch(50, 3), sdcModel: 'decode' }],
  [{}, { detect: 2, scrub: '3h', ...quirks }],
])('conditioning on the fewest faults that can matter agrees with plain sampling: %j %j', async (geometry, scheme) => {
  const metrics = ['ueProbability', 'sdcProbability'];
  const found = (estimator) => estimates({ ...oneRank, scale: 20, ...geometry }, [scheme], metrics, { estimator });
  const [[auto], [plain]] = [await found('auto'), await found('plain')];
  for (const metric of metrics) expectAgreement(auto[metric], plain[metric]);
});

test.each([
  [{ faultsimQuirks: true }, /set sdcModel: worstCase/],
  [{ faultsimQuirks: true, sdcModel: 'worstCase', onDieEcc: true }, /FaultSim has no on-die ECC/],
  [{ faultsimQuirks: true, sdcModel: 'worstCase', code: bch(127, 2) }, /1, 3 or 6 bits/],
  [{ symbol: 'pin' }, /one pin for each/],
  [{ beats: 3 }, /multiple of the 2/],
  [{ code: 'secded-72', beats: 2 }, /only matters for a Reed-Solomon code/],
  [{ code: 'sec-136' }, /no multiple of the rank's 72/],
])('%j is refused', async (scheme, message) => {
  await expect(runField(oneRank, [scheme], ['ue'])).rejects.toThrow(message);
});
