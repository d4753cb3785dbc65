import { expect, test } from 'vitest';
import { run } from '../../../support/in-process.js';
import { expectAgreement, expectNear, expectRelative } from '../../../support/reference.js';

const HOURS = 6 * 8760;
const hot = { acceleration: 10, nodeFraction: 0.02, dimmFraction: 0.03, cv: 0 };
const halfDevice = { code: { kind: 'reed-solomon', n: 18, k: 16 }, symbol: { pins: 2, beats: 4 }, verdict: 'drawn' };
const pointOf = async (params, schemes, metrics, settings) =>
  (await run({ model: 'dram-field', params, schemes, metrics, ...settings })).points[0];

test.each([
  ['uniform rates', { rates: 'jaguar', scale: 4, dimms: 2 }],
  [
    'several ranks and subarray extents',
    { rates: 'jaguar', scale: 3, dimms: 2, ranks: 2, extents: 'subarray', rows: 1024 },
  ],
  ['hot hardware', { scale: 3, dimms: 4, variation: hot }],
  ['device variation', { scale: 3, dimms: 4, variation: { ...hot, cv: 1.5 } }],
])('planted sampling agrees with plain: %s', async (_name, params) => {
  const schemes = [
    { name: 'chipkill', scrub: '1y' },
    { name: 'lockstep', code: 'double-chipkill-36', onDieEcc: true, replacement: 'afterUe' },
  ];
  const metrics = ['ueProbability', 'ue', 'sdcProbability'];
  const auto = await pointOf(params, schemes, metrics, { stop: { trials: 60_000 } });
  const plain = await pointOf(params, schemes, metrics, { stop: { trials: 400_000 }, estimator: 'plain', seed: 2 });
  for (const { name } of schemes)
    for (const metric of metrics) expectAgreement(auto.schemes[name][metric], plain.schemes[name][metric]);
});

test.each([0, 0.5, 2])('the mean fault count does not depend on acceleration or on cv %d', async (cv) => {
  const params = { scale: 200, dimms: 1, devices: 2, variation: { ...hot, cv } };
  for (const metrics of [
    ['faults', 'faultyNodes'],
    ['faults', 'faultyNodes', 'mttfHours'],
  ]) {
    const { faults, faultyNodes } = (
      await pointOf(params, [{ name: 'a', code: 'none' }], metrics, { stop: { trials: 40_000 } })
    ).schemes.a;
    expectNear(faults, 2 * 200 * 40.3e-9 * HOURS);
    expectNear(faultyNodes, faultyNodes.exact);
  }
});

test('rates times c with times over c change nothing', async () => {
  const at = async (scale, years, scrub) =>
    (await pointOf({ scale, years }, [{ name: 'a', scrub }], ['ue'], { stop: { trials: 20_000 } })).schemes.a.ue.value;
  expectRelative(await at(8, 1.5, '90 days'), await at(2, 6, '360 days'), 1e-9);
});

test.each([
  [['ueProbability', 'sdc'], {}],
  [['ueProbability', 'mttfHours'], {}],
  [['ue'], { variation: { ...hot, cv: 0.5 } }],
])("with plain sampling, adding a scheme changes no other's %j", async (metrics, params) => {
  const settings = { estimator: 'plain', stop: { trials: 20_000 } };
  const others = [
    { name: 'none', code: 'none' },
    { name: 'double', code: 'double-chipkill-36', repair: { kind: 'relaxfault' } },
  ];
  const alone = await pointOf({ scale: 5, ...params }, [{ name: 'a' }], metrics, settings);
  const among = await pointOf({ scale: 5, ...params }, [...others, { name: 'a' }], metrics, settings);
  expect(among.schemes.a).toEqual(alone.schemes.a);
});

test('the failure curve and the causes follow their closed forms', async () => {
  const params = { rates: { permanent: { multiBank: 300, multiRank: 100 } }, dimms: 1 };
  const { curves, breakdowns } = await pointOf(
    params,
    [{ name: 'a' }, { name: 'none', code: 'none' }],
    ['ueProbability'],
    { stop: { trials: 100_000 } },
  );
  const near = ({ value, low, high }, expected) => expectNear({ value, stderr: (high - low) / 3.92 }, expected);
  for (const point of curves[0].points) {
    const alive = Math.exp(-400e-9 * point.x * 8760);
    near(point, 1 - alive ** 18 - 18 * (1 - alive) * alive ** 17);
  }
  expect(breakdowns[0].causes.map(({ cause }) => cause)).toEqual([
    'multiBank + multiBank',
    'multiRank + multiBank',
    'multiRank + multiRank',
  ]);
  near(breakdowns[1].causes[0], 18 * 300e-9 * HOURS);
});

test('coverage ignores swaps, matches its closed form, and its curve equals a run with that cap', async () => {
  const params = { rates: { permanent: { bit: 13, row: 2.4, multiBank: 4.6 } } };
  const repair = { kind: 'relaxfault', maxWays: 16 };
  const schemes = [
    { name: 'a', repair },
    { name: 'swapping', repair, replacement: 'afterPermanent' },
    { name: 'capped', repair: { ...repair, capKiB: 0.5 } },
  ];
  const point = await pointOf(params, schemes, ['coverage'], { stop: { trials: 30_000 } });
  const quiet = (fit) => Math.exp(-144 * fit * 1e-9 * HOURS);
  expectNear(point.schemes.a.coverage, (quiet(4.6) - quiet(20)) / (1 - quiet(20)));
  expect(point.schemes.swapping.coverage.value).toBe(point.schemes.a.coverage.value);
  expectRelative(point.curves[0].points.find(({ x }) => x === 0.5).value, point.schemes.capped.coverage.value, 1e-12);
  expect(point.curves[2].points).toEqual(point.curves[0].points);
});

test('a fresh DIMM in a hot slot has the ordinary rate', async () => {
  const params = {
    rates: { permanent: { bit: 200 } },
    dimms: 1,
    variation: { acceleration: 8, nodeFraction: 0, dimmFraction: 0.1, cv: 0 },
  };
  const schemes = ['inherit', 'fresh'].map((newDimm) => ({ name: newDimm, newDimm, replacement: 'afterPermanent' }));
  const { inherit, fresh } = (await pointOf(params, schemes, ['replacements'], { stop: { trials: 60_000 } })).schemes;
  const mean = 18 * 200e-9 * HOURS;
  const [fast, slow] = [8 * mean, (0.2 / 0.9) * mean];
  const swapsOnce = 1 - Math.exp(-fast);
  expectNear(inherit.replacements, mean);
  expectNear(fresh.replacements, 0.9 * slow + 0.1 * (swapsOnce + slow * (1 - swapsOnce / fast)));
});

test('fleet totals follow from the node, and a node that outlives the horizon makes the MTTF a lower bound', async () => {
  const metrics = ['ueProbability', 'ue', 'fleetUe', 'fleetUeProbability', 'mttfHours'];
  const { a } = (
    await pointOf({ nodes: 100, horizonYears: 20 }, [{ name: 'a' }], metrics, { stop: { trials: 50_000 } })
  ).schemes;
  expectRelative(a.fleetUe.value, 100 * a.ue.value, 1e-12);
  expectRelative(a.fleetUeProbability.high, 1 - (1 - a.ueProbability.high) ** 100, 1e-9);
  expect(a.mttfHours).toMatchObject({ bound: 'lower', high: null });
});

test('with no faults at all, a precision target ends at once', async () => {
  const point = await pointOf({ scale: 0 }, [{ name: 'a' }], ['ueProbability'], { stop: { relativeError: 0.01 } });
  expect(point.schemes.a.ueProbability).toMatchObject({ value: 0, high: 0, exact: 0 });
  expect(point.targetMet).toBe(true);
});

test.each([
  ['one scheme', {}, [{ code: 'secded-72', sdcModel: 'worstCase' }]],
  ['fresh DIMMs', { variation: hot }, [{ code: 'secded-72', replacement: 'afterPermanent', newDimm: 'fresh' }]],
  ['no code', {}, [{ code: 'none' }]],
  [
    'pairs on one DIMM',
    { dimms: 1, scale: 20, banks: 2 },
    [{ code: 'chipkill-18' }, { code: 'chipkill-18', scrub: '3h' }],
  ],
  ['pairs in lockstep, with swaps', { scale: 20, ranks: 2 }, [{ code: 'chipkill-36', replacement: 'afterUe' }]],
  [
    'a codeword of several beats',
    { scale: 20 },
    [{ code: { kind: 'bch', dataBits: 128, t: 2 }, sdcModel: 'worstCase' }],
  ],
  [
    'shares of an SDC',
    { ranks: 2 },
    [{ code: 'secded-72' }, { code: 'none' }, { code: 'chipkill-36', sdcModel: 'decode' }],
  ],
  ['stopping at a UE', {}, [{ code: 'secded-72', sdcModel: 'worstCase', faultsimQuirks: 'stopAtFirstUe' }]],
  ['hot hardware', { variation: hot }, [{ code: 'secded-72', sdcModel: 'worstCase' }, { code: 'none' }]],
  [
    'drawn verdicts',
    { preset: 'ddr5-9x4', rates: 'jung-erez' },
    [halfDevice, { ...halfDevice, repair: { kind: 'retire' } }],
  ],
])('plain trials settled from their outline equal those played in full: %s', async (_name, params, settings) => {
  const schemes = settings.map((scheme, index) => ({ name: `s${index}`, scrub: '1y', ...scheme }));
  // A count of faults needs every history played. Both runs lie in their first block, and so draw alike.
  const [outlined, played] = await Promise.all(
    [[], ['faults']].map((more) =>
      pointOf({ scale: 6, dimms: 2, ...params }, schemes, ['ueProbability', 'ue', 'sdc', ...more], {
        estimator: 'plain',
        stop: { trials: 4000 },
      }),
    ),
  );
  expect(outlined.schemes.s0.ue.value).toBeGreaterThan(0.01);
  expect(played.schemes).toMatchObject(outlined.schemes);
  expect([outlined.curves, outlined.breakdowns]).toEqual([played.curves, played.breakdowns]);
});

test.each([
  ['one word wide', { columns: 1 }, { column: 3000, bank: 3000 }],
  ['of one row', { rows: 1 }, { row: 3000, bank: 3000 }],
])('in a bank %s, any two lines meet, and no closed form says otherwise', async (_, size, permanent) => {
  const params = { ...size, dimms: 1, years: 6, rates: { transient: {}, permanent } };
  const { schemes } = await pointOf(params, [{ name: 's', code: 'chipkill-18' }], ['ueProbability'], {
    stop: { trials: 20_000 },
  });
  const quiet = Math.exp((-6000e-9 * HOURS) / 8);
  const atMostOneDevice = quiet ** 18 + 18 * (1 - quiet) * quiet ** 17;
  expectNear(schemes.s.ueProbability, 1 - atMostOneDevice ** 8);
  expect(schemes.s.ueProbability.contradicted).toBeUndefined();
});
