import { expect, test } from 'vitest';
import { hardCampaigns } from '../../../support/hard-campaigns.js';
import { run } from '../../../support/in-process.js';
import { expectAgreement, expectNear } from '../../../support/reference.js';

const pointOf = async (params, schemes, metrics, settings) =>
  (await run({ model: 'dram-field', params, schemes, metrics, ...settings })).points[0];
const [, farApart, , withSwaps, , upsets] = hardCampaigns;

test.each(hardCampaigns)('$name: the stop is met in few trials, at the count of overlaps', async (hard) => {
  const { campaign, counts, excess } = hard;
  const [point] = (await run({ ...campaign, stop: { ...campaign.stop, maxTrials: 100_000 } })).points;
  expect(point.targetMet).toBe(true);
  for (const [scheme, count] of Object.entries(counts)) {
    // Where nearly all trials agree, only the interval knows how far the value may be off.
    const { value, low, high } = point.schemes[scheme][campaign.stop.metric];
    expectNear({ value, stderr: (high - low) / 3.92 }, count * (1 - excess / 2), (count * excess) / 2);
  }
});

test('upsets alone have a bound for a closed form, and not 0', async () => {
  const { closedForm } = (await run(upsets.campaign)).points[0].schemes.a.ueProbability;
  // The bound also counts a second upset of the same cell.
  expect(closedForm).toMatchObject({ kind: 'upper-bound', value: expect.closeTo((upsets.counts.a * 72) / 71, 19) });
});

test('seven upsets in one word between scrubs have their binomial count', async () => {
  const params = { rates: { transient: { bit: 500 } }, devices: 17 };
  const schemes = [{ name: 'a', code: { kind: 'bch', dataBits: 484, t: 6 }, scrub: '24h' }];
  const point = await pointOf(params, schemes, ['ueProbability'], { stop: { relativeError: 0.05, maxTrials: 1e5 } });
  // A word is 8 beats of 68 pins, and a device has 2^32 cells.
  const sets = [0, 1, 2, 3, 4, 5, 6].reduce((ways, taken) => (ways * (544 - taken)) / (taken + 1), 1);
  const wordPeriods = 8 * 8 * 65536 * 256 * 6 * 365;
  expect(point.targetMet).toBe(true);
  expectNear(point.schemes.a.ueProbability, wordPeriods * sets * ((500e-9 * 24) / 2 ** 32) ** 7);
});

test('a scheme that is called better has an interval below that of the baseline', async () => {
  const [point] = (await run({ ...farApart.campaign, metrics: ['fleetSdc'], stop: { trials: 20_000 } })).points;
  const { keep, swap } = point.schemes;
  expect(point.comparisons[0].verdict).toBe('better');
  expect(swap.fleetSdc.high).toBeLessThan(keep.fleetSdc.low / 1000);
  // RS(10,8) takes 8 in 255 pairs of bad symbols for one.
  expectNear(swap.fleetSdc, (farApart.counts.swap * 8) / 255, 1e-3 * swap.fleetSdc.value);
});

test('an unseen SDC is worth a UE times its miscorrection share, so a stop on SDCs is met under hot hardware', async () => {
  const params = { variation: {} };
  const stop = { metric: 'sdc', relativeError: 0.1, maxTrials: 1e5 };
  const auto = await pointOf(params, [{ name: 'a', code: 'chipkill-36' }], ['sdc'], { stop });
  expect(auto.targetMet).toBe(true);
  // Nearly all of it is four bad devices in hot DIMMs; a node of only those, plainly sampled, counts them.
  const counting = [{ name: 'a', code: 'chipkill-36', sdcModel: 'worstCase' }];
  const even = { variation: { nodeFraction: 0, dimmFraction: 0 }, scale: 100, dimms: 2 };
  const hotPair = (await pointOf(even, counting, ['sdc'], { estimator: 'plain', stop: { trials: 150_000 } })).schemes.a
    .sdc;
  // Of a node's four pairs, 0.1% are hot together; another 0.2% have one hot DIMM, which gives about a twentieth as much.
  const factor = 4 * (0.001 + 0.002 / 20) * 1.93e-6;
  expectAgreement(auto.schemes.a.sdc, { value: factor * hotPair.value, stderr: factor * hotPair.stderr });
});

test('a rare pair of modes has an interval that holds its count', async () => {
  const settings = { seed: 201, stop: { trials: 100_000 } };
  const { breakdowns } = await pointOf({ variation: {} }, [{ name: 'a' }], ['ueProbability'], settings);
  const { low, high } = breakdowns[0].causes.find(({ cause }) => cause === 'column + bit');
  // Either of the two is the permanent one; they share one of 8 banks and 1024 words. Hot hardware brings 20.6 times as many.
  const pairs = (8 * 18 * 17 * 20.6 * (1.9 * 27.5 + 13 * 3.5) * 1e-18 * 52560 ** 2) / 2 / (8 * 1024);
  expect([low < pairs, pairs < high]).toEqual([true, true]);
});

test('the horizon does not cut short a node that starts afresh, and is named where it is a count of faults', async () => {
  const campaign = { ...withSwaps.campaign, params: { horizonYears: 1e9 }, stop: { trials: 200 } };
  const { mttfHours } = (await run(campaign)).points[0].schemes.a;
  expect(mttfHours.bound).toBeUndefined();
  expectNear(mttfHours, withSwaps.counts.a);
  const plain = await run({ ...campaign, estimator: 'plain', stop: { trials: 5 } });
  expect(JSON.stringify(plain)).toContain('2048 faults past its service life: about 40000 years');
});

test('repair before a swap leaves the MTTF as it is, since neither lets a permanent fault stay', async () => {
  const schemes = [{ ...withSwaps.campaign.schemes[0], repair: { kind: 'ppr' } }];
  const [point] = (await run({ ...withSwaps.campaign, schemes })).points;
  expectNear(point.schemes.a.mttfHours, withSwaps.counts.a);
});

const hot = { acceleration: 3, nodeFraction: 0.1, dimmFraction: 0.1 };
test.each([
  ['uniform rates', { scale: 100, dimms: 2 }, { replacement: 'afterPermanent', scrub: '1y' }],
  [
    'uneven rates',
    { scale: 300, dimms: 2, devices: 10, variation: { ...hot, cv: 0.4 } },
    { code: 'chipkill-10', replacement: 'afterPermanent', scrub: '1y' },
  ],
  ['periods that often fail', { scale: 1000, dimms: 2 }, { replacement: 'afterPermanent', scrub: '1y' }],
  ['single faults', { rates: 'jaguar', dimms: 2 }, { code: 'secded-72', replacement: 'afterPermanent' }],
])('jumping between periods gives the MTTF of following every fault: %s', async (_name, params, scheme) => {
  const mttfOf = async (settings) =>
    (await pointOf(params, [{ name: 'a', ...scheme }], ['mttfHours'], settings)).schemes.a.mttfHours;
  const [auto, plain] = [
    await mttfOf({ stop: { trials: 8000 } }),
    await mttfOf({ estimator: 'plain', stop: { trials: 2000 } }),
  ];
  expect([auto.bound, plain.bound]).toEqual([undefined, undefined]);
  expectAgreement(auto, plain);
});
