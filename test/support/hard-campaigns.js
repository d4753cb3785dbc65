/** DRAM campaigns about very rare events, each with a leading-order count of the overlaps behind its value. */
const YEAR = 8760;

/** FIT, transient and permanent, and the axes along which a fault of that mode is one address wide. */
const CIELO = [
  { name: 'bit', fit: [14.5, 13], fixes: ['banks', 'rows', 'words'] },
  { name: 'column', fit: [1.6, 1.9], fixes: ['banks', 'words'] },
  { name: 'row', fit: [2.3, 2.4], fixes: ['banks', 'rows'] },
  { name: 'bank', fit: [1.6, 2.2], fixes: ['banks'] },
  { name: 'multiBank', fit: [0.1, 0.3], fixes: [] },
  { name: 'multiRank', fit: [0.2, 0.2], fixes: [] },
];
const PAST_ON_DIE = CIELO.slice(1);
const DDR3 = { banks: 8, rows: 65536, words: 1024 };

const factorial = (count) => (count < 2 ? 1 : count * factorial(count - 1));
const falling = (total, count) => (count === 0 ? 1 : total * falling(total - 1, count - 1));
const listsOf = (items, length) =>
  length === 0 ? [[]] : listsOf(items, length - 1).flatMap((list) => items.map((item) => [...list, item]));

/** Faults share a word when those that are narrow along an axis agree on it. */
const meetingIn = (sizes) => (modes) =>
  Object.entries(sizes).reduce(
    (chance, [axis, size]) =>
      chance / size ** Math.max(0, modes.filter(({ fixes }) => fixes.includes(axis)).length - 1),
    1,
  );

/**
 * The expected sets of `faults` faults, on distinct devices of one group, that share a word while all are live. With
 * the earlier ones in the order of their times, p permanent and then m transient ones in the last one's scrub period,
 * their times fill hours^(p + 1) / (p + 1)! x scrub^m / (m + 1)!.
 */
export function overlaps({ faults, devices, hours, scrub, meeting, modes = CIELO, swapped = false }) {
  let total = 0;
  for (const list of listsOf(modes, faults)) {
    for (let lasting = 0; lasting < (swapped ? 1 : faults); lasting++) {
      const scrubbed = faults - 1 - lasting;
      const fits = list.map(({ fit }, at) => (at < lasting ? fit[1] : at < faults - 1 ? fit[0] : fit[0] + fit[1]));
      const times = (hours ** (lasting + 1) / factorial(lasting + 1)) * (scrub ** scrubbed / factorial(scrubbed + 1));
      total += fits.reduce((product, fit) => product * fit * 1e-9, 1) * meeting(list) * times;
    }
  }
  return falling(devices, faults) * total;
}

/** Under `extents: subarray`. A bank fault has 8 to 128 scattered rows, a column 512, and multiBank two banks. */
function meetingInSubarrays(pair) {
  const rowsOf = ({ name }) => ({ bit: [1], row: [1], column: [512], bank: [8, 16, 32, 64, 128] })[name] ?? [65536];
  const rows = listsOf([0, 1, 2, 3, 4], 2).map((picks) => {
    const [first, second] = pair.map((mode, at) => rowsOf(mode)[picks[at]] ?? rowsOf(mode)[0]);
    const isScattered = pair.some(({ name }) => name === 'bank') && Math.max(first, second) < 65536;
    return isScattered ? -Math.expm1((-first * second) / 65536) : Math.max(first, second) / 65536;
  });
  const banks = pair.map(({ name }) => ({ multiBank: 2, multiRank: 8 })[name] ?? 1);
  const inBank = banks[0] === 2 && banks[1] === 2 ? 13 / 28 : Math.max(...banks) / 8;
  return (inBank * meetingIn({ words: 1024 })(pair) * rows.reduce((a, b) => a + b)) / rows.length;
}

const usual = { hours: 6 * YEAR, scrub: 24, meeting: meetingIn(DDR3) };
const ddr5 = (beats) => ({
  devices: 10,
  modes: PAST_ON_DIE,
  meeting: meetingIn({ banks: 32, rows: 65536, words: 2048 / beats }),
});
const ddr5Fleet = (swapped) => 1e5 * 32 * overlaps({ ...usual, ...ddr5(2), faults: 2, hours: 5 * YEAR, swapped });
const threeDevices = 4 * overlaps({ ...usual, faults: 3, devices: 36 });
/** The share of 8 random check bytes that lie within four corrections of a word of 40. */
const acceptedOf40 = [0, 1, 2, 3, 4].reduce((all, t) => all + (falling(40, t) / factorial(t)) * 255 ** t, 0) / 256 ** 8;

/** In a fast DIMM an arrival often meets several permanent faults, and is one UE if it meets any of a Poisson number. */
function uesOfDimm(speed) {
  const ofMode = (later) => {
    const met =
      17e-9 *
      speed *
      usual.hours *
      CIELO.reduce((all, each) => all + each.fit[1] * meetingInSubarrays([each, later]), 0);
    return 18e-9 * speed * usual.hours * (later.fit[0] + later.fit[1]) * (1 + Math.expm1(-met) / met);
  };
  return CIELO.reduce((all, later) => all + ofMode(later), 0);
}

const campaignOf = (metric, schemes, params, { metrics = [metric], relativeError = 0.05 } = {}) => ({
  model: 'dram-field',
  params,
  schemes: schemes.map((scheme) => ({ name: 'a', scrub: '24h', ...scheme })),
  metrics,
  stop: { metric, relativeError },
});

/**
 * `counts` are by scheme, of the stop's metric. A count overstates by the share of overlaps that come together in one
 * event, which is at most `excess`.
 */
export const hardCampaigns = [
  {
    name: 'a rare miscorrection by a real decoder',
    campaign: campaignOf('sdc', [{ code: 'pin-40', sdcModel: 'decode' }], { preset: 'ddr5' }),
    counts: { a: 8 * overlaps({ ...usual, ...ddr5(8), faults: 2 }) * acceptedOf40 },
    excess: 0.01,
  },
  {
    name: 'schemes 2,500 times apart',
    campaign: campaignOf(
      'fleetUe',
      [
        { name: 'keep', code: 'chipkill-10' },
        { name: 'swap', code: 'chipkill-10', replacement: 'afterPermanent' },
      ],
      { preset: 'ddr5', nodes: 1e5, dimms: 32, channels: 16, years: 5 },
    ),
    counts: { keep: ddr5Fleet(false), swap: ddr5Fleet(true) },
    excess: 0.005,
  },
  {
    name: 'four faults in one word',
    campaign: campaignOf('sdc', [{ code: 'chipkill-36' }], {}, { metrics: ['ueProbability', 'due', 'sdc'] }),
    counts: { a: 4 * overlaps({ ...usual, faults: 4, devices: 36 }) * 1.92988e-6 },
    excess: 0.02,
  },
  {
    name: 'the MTTF with swaps',
    campaign: campaignOf('mttfHours', [{ replacement: 'afterPermanent' }], {}),
    counts: { a: usual.hours / (8 * overlaps({ ...usual, faults: 2, devices: 18, swapped: true })) },
    excess: 0,
  },
  {
    name: "Kim and Erez's system",
    campaign: campaignOf(
      'fleetUe',
      ['none', 'ppr', 'relaxfault'].map((kind) => ({ name: kind, repair: { kind }, scrub: 'immediate' })),
      { extents: 'subarray', variation: {} },
      { relativeError: 0.01 },
    ),
    counts: { none: 16384 * 8 * (0.002 * uesOfDimm(100) + 0.998 * uesOfDimm(0.8 / 0.998)) },
    excess: 0.01,
  },
  {
    name: 'upsets alone',
    campaign: campaignOf('ueProbability', [{ code: 'secded-72' }], { rates: { transient: { bit: 14.2 } } }),
    // Each of a word's 72 bits counts as a device with a quarter of the rate.
    counts: {
      a:
        8 *
        overlaps({
          ...usual,
          faults: 2,
          devices: 72,
          modes: [{ ...CIELO[0], fit: [14.2 / 4, 0] }],
          meeting: meetingIn({ ...DDR3, words: 2048 }),
        }),
    },
    excess: 0,
  },
  {
    name: 'a UE beside the MTTF',
    campaign: campaignOf(
      'ueProbability',
      [{ code: 'double-chipkill-36' }],
      {},
      { metrics: ['ueProbability', 'mttfHours'] },
    ),
    counts: { a: threeDevices },
    excess: 0.02,
  },
  {
    name: 'three faults among uneven devices',
    campaign: campaignOf('ueProbability', [{ code: 'double-chipkill-36' }], {
      variation: { nodeFraction: 0, dimmFraction: 0, cv: 0.5 },
    }),
    counts: { a: threeDevices },
    excess: 0.02,
  },
];
