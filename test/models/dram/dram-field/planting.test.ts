/** Cut sets against plain histories: every failure holds one, and the planter's weights add up to their number. */
import { expect, test } from 'vitest';
import { withRates } from '../../../../dist/models/dram/dram-field/fault-rates.js';
import { ProtectedNode } from '../../../../dist/models/dram/dram-field/protected-node.js';
import { FieldProtection } from '../../../../dist/models/dram/dram-field/protection.js';
import { Miscorrections, mostMiscorrected } from '../../../../dist/models/dram/dram-field/sampling/miscorrection.js';
import { criterionOf } from '../../../../dist/models/dram/dram-field/sampling/planting/criterion.js';
import { CutSetCounter } from '../../../../dist/models/dram/dram-field/sampling/planting/cut-set-counter.js';
import { CutSets } from '../../../../dist/models/dram/dram-field/sampling/planting/cut-sets.js';
import { Planter } from '../../../../dist/models/dram/dram-field/sampling/planting/planter.js';
import { drawLiveTimes, liveVolume } from '../../../../dist/models/dram/dram-field/sampling/planting/timing.js';
import { historiesWith, NodeGroup } from '../../../../dist/models/dram/dram-field/sampling/source.js';
import { buildCode } from '../../../../dist/models/parts/codes/code.js';
import { History } from '../../../../dist/models/parts/dram/arrivals/history.js';
import { Hardware } from '../../../../dist/models/parts/dram/hardware.js';
import { WeightedChoice } from '../../../../dist/shared/random/distributions.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { open } from '../../../support/in-process.js';
import { expectAgreement, expectNear } from '../../../support/reference.js';

function meanOf(count, draw) {
  let [total, squares] = [0, 0];
  for (let index = 0; index < count; index++) {
    const value = draw();
    [total, squares] = [total + value, squares + value * value];
  }
  return {
    value: total / count,
    stderr: Math.sqrt(Math.max(0, squares - total ** 2 / count)) / count + 1e-9 * (total / count),
  };
}

const hot = { acceleration: 4, nodeFraction: 0.05, dimmFraction: 0.1 };
const upsets = { transient: { bit: 3000, word: 300 }, permanent: { bit: 1000, column: 100 } };
const classes = [
  { name: 'cells', transient: 600, permanent: 300, columns: 'pair', rows: 'some 0-2' },
  { name: 'stripes', permanent: 150, banks: 'pair', rows: '4 + any 3-4 + top', columns: 'all', pins: 2 },
  { name: 'specks', transient: 100, permanent: 100, banks: 'two', rows: 'scattered', beats: 'all', ranks: 'all' },
];
const small = { rows: 4096, columns: 64, dimms: 1 };

test.each([
  [
    'uneven sizes',
    { rates: 'jaguar', scale: 8, dimms: 1, ranks: 3, banks: 5, rows: 1300, columns: 7, extents: 'subarray' },
    { scrub: '400 days' },
    'ue',
  ],
  [
    'three devices in lockstep with hot DIMMs',
    { scale: 18, dimms: 4, variation: { ...hot, cv: 0 } },
    { code: 'double-chipkill-36', scrub: '2y' },
    'ue',
  ],
  ['four devices', { rates: 'jaguar', scale: 25, dimms: 2 }, { code: 'chipkill-36', scrub: '1y' }, 'sdc'],
  [
    'bits of one device with rates of its own',
    { rates: upsets, scale: 0.3, dimms: 1, banks: 1, rows: 2, columns: 4, variation: { ...hot, cv: 0.7 } },
    { code: 'secded-72', scrub: '1y' },
    'sdc',
  ],
  [
    'on-die ECC with swaps',
    { rates: upsets, dimms: 1, banks: 1, rows: 1, columns: 96, scale: 2 },
    { onDieEcc: { spread: true }, beats: 6, scrub: '1y', replacement: 'afterPermanent' },
    'ue',
  ],
  [
    "FaultSim's pairs",
    { rates: 'jaguar', scale: 10, dimms: 1 },
    { faultsimQuirks: true, sdcModel: 'worstCase', scrub: '3h' },
    'ue',
  ],
  [
    "FaultSim's stars",
    { rates: 'jaguar', scale: 10, dimms: 1 },
    { faultsimQuirks: true, sdcModel: 'worstCase', detect: 2 },
    'sdc',
  ],
  [
    'drawn verdicts behind on-die ECC',
    { preset: 'ddr5-10x4', rates: 'jung-erez', scale: 50, ranks: 2, dimms: 1 },
    { code: 'chipkill-10', verdict: 'drawn', scrub: '1y' },
    'ue',
  ],
  [
    'a code for half a device',
    { preset: 'ddr5-9x4', rates: 'jung-erez', scale: 10, dimms: 1 },
    {
      code: { kind: 'reed-solomon', n: 18, k: 16 },
      symbol: { pins: 2, beats: 4 },
      verdict: 'drawn',
      replacement: 'afterPermanent',
      scrub: '1y',
    },
    'ue',
  ],
  [
    'sparing',
    { preset: 'ddr4-x4', rates: 'jung-erez', scale: 30, ranks: 2, dimms: 1 },
    { repair: { kind: 'spare' }, scrub: '1y' },
    'ue',
  ],
  [
    '64 banks',
    { preset: 'hbm3', rates: 'jung-erez', scale: 300, dimms: 1, ranks: 2 },
    { code: 'none', verdict: 'drawn', scrub: 'never' },
    'ue',
  ],
  [
    "a user's classes",
    { preset: 'ddr4-x4', ...small, rows: 512, banks: 16, ranks: 2, rates: { classes }, scale: 3 },
    { scrub: '2y' },
    'ue',
  ],
])('cut sets are necessary, and planted with exact weights: %s', async (_name, params, scheme, failure) => {
  const { job } = await open({ model: 'dram-field', params, schemes: [{ name: 'a', ...scheme }] });
  const { spec } = job.points[0];
  const hardware = new Hardware(await withRates(spec));
  const protection = new FieldProtection(spec.schemes[0], hardware, []);
  const cutSets = new CutSets(
    criterionOf(protection, failure, hardware),
    hardware,
    hardware.hours,
    1 + hardware.cv ** 2,
  );
  const [planter, counter, history] = [new Planter(cutSets), new CutSetCounter(cutSets), new History(hardware)];
  const [node, random] = [new ProtectedNode(protection, hardware.params), seededRandom(1)];
  node.startBlock({ random: seededRandom });

  const histories = historiesWith(0, new NodeGroup('', hardware.classes), hardware);
  let [failures, missed] = [0, 0];
  const counted = meanOf(20_000, () => {
    histories.draw(history, random);
    node.reset();
    history.faults.slice(0, history.count).forEach((fault) => node.arrive(fault));
    const sets = counter.count(history);
    if ((failure === 'ue' ? node.uncorrectable : node.silent) > 0)
      [failures, missed] = [failures + 1, missed + Number(sets === 0)];
    return sets;
  });
  expect(failures).toBeGreaterThan(30);
  expect(missed).toBe(0);

  const cells = hardware.classes.flatMap((nodes) => planter.types.map((type) => [nodes, type]));
  const means = cells.map(([nodes, type]) => nodes.probability * planter.expectedIn(nodes, type));
  const [choice, bound] = [new WeightedChoice(means), means.reduce((a, b) => a + b)];
  let [heaviest, uncounted] = [0, 0];
  const planted = meanOf(10_000, () => {
    const [nodes, type] = cells[choice.draw(random)];
    history.start(nodes, random);
    const ratio = planter.plant(history, nodes, type, random);
    heaviest = Math.max(heaviest, ratio);
    if (ratio > 0 && counter.count(history) === 0) uncounted++;
    return bound * ratio;
  });
  expectAgreement(planted, counted);
  expect(heaviest).toBeLessThanOrEqual(1 + 1e-12);
  expect(uncounted).toBe(0);
});

test.each([
  [0, 1],
  [2, 0],
  [2, 2],
])(
  'the times of %d lasting and %d scrubbed faults are those that uniform times give when all are live',
  (lasting, scrubbed) => {
    const [hours, period, random] = [2.6, 1, seededRandom(2)];
    const times = new Float64Array(lasting + scrubbed + 1);
    const volume = liveVolume(lasting, scrubbed, hours, period);
    for (const valueOf of [() => 1, () => times[0], () => times.at(-2) * times.at(-1)]) {
      const byChance = meanOf(100_000, () => {
        times.set(times.map(() => hours * random.uniform()));
        const end = times.at(-1);
        const areLive = times.every((time, at) => time <= end && (at < lasting || time >= Math.floor(end)));
        return areLive ? valueOf() * hours ** times.length : 0;
      });
      const drawn = meanOf(10_000, () => {
        drawLiveTimes(times, lasting, scrubbed, hours, period, random);
        return volume * valueOf();
      });
      expectAgreement(drawn, byChance);
    }
  },
);

test.each([
  ['chipkill-18', 2],
  ['chipkill-36', 4],
  ['double-chipkill-36', 3],
  ['pin-40', 5],
  ['pin-40', 12],
  [{ kind: 'reed-solomon', n: 15, k: 9, symbolBits: 4, t: 3 }, 14],
])('weighted errors, run through the decoder of %j, give the exact share of %d bad symbols', (spec, bad) => {
  const code = buildCode(spec, []);
  const [miscorrections, random] = [new Miscorrections(code), seededRandom(3)];
  const positions = Array.from({ length: bad }, (_, index) => code.length - 1 - index);
  let heaviest = 0;
  const share = meanOf(3000, () => {
    const weight = miscorrections.draw(positions, random);
    heaviest = Math.max(heaviest, weight);
    return weight;
  });
  expectNear(share, code.silentShare(bad));
  expect(heaviest).toBeLessThanOrEqual(mostMiscorrected(code));
});
