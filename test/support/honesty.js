/** Campaigns whose true values are known, to check intervals and verdicts over many seeds. */
import { coins } from './coins.js';
import { run } from './in-process.js';
import { mixture, mixtureCampaign } from './mixture.js';

const HOURS = 7 * 8760;

/** P(more than `corrects` of the devices die), by the binomial law. */
function deadDevices(fit, devices, corrects) {
  const dead = 1 - Math.exp(-fit * 1e-9 * HOURS);
  let [mass, survives] = [(1 - dead) ** devices, 0];
  for (let count = 0; count <= corrects; count++) {
    survives += mass;
    mass *= ((devices - count) * dead) / ((count + 1) * (1 - dead));
  }
  return 1 - survives;
}

const dram = (permanent, settings, params) => ({
  model: 'dram-field',
  params: { rates: { permanent }, years: 7, dimms: 1, ...params },
  schemes: [{ name: 'a' }],
  metrics: ['ueProbability'],
  ...settings,
});
const first = (result) => Object.values(result.points[0].schemes.a)[0];
const hot = { variation: { acceleration: 20, nodeFraction: 0.01, dimmFraction: 0, cv: 0 } };
const hotTruth = 0.01 * deadDevices(2000, 18, 1) + 0.99 * deadDevices((100 * 0.8) / 0.99, 18, 1);
const quiet = (fit) => Math.exp(-18 * fit * 1e-9 * HOURS);

/** With mean 1. At `sigma` 2, half of that mean lies in one trial of 44. */
const logNormal = (random, sigma) => Math.exp(sigma * random.normal() - (sigma * sigma) / 2);
const skewed = (name, draw, estimand, truth, stop) => ({
  name,
  model: mixture({ strata: [{ draw, blockTrials: 10 }], estimand }),
  campaign: mixtureCampaign(1, { stop }),
  truth,
  method: 'plain',
  conservative: true,
});

/** A light stratum has a cause in every other trial. A heavy one has it in one of 500, and holds half of it. */
const twoSources = (series, read) => ({
  model: mixture({
    strata: [
      [0.004, 0.5],
      [0.996, 0.002],
    ].map(([weight, chance]) => ({
      weight,
      draw(random, scheme, recorder) {
        if (random.uniform() < chance) recorder.addToSeries(scheme, 0, 0, 1);
        recorder.addToSeries(scheme, 0, 1, series.kind === 'mean' && random.uniform() < 0.5 ? 1 : 0);
        return 0;
      },
    })),
    sampler: { series: [{ name: 's', label: 's', unit: 'events', axis: { label: 'age', unit: 'years' }, ...series }] },
  }),
  campaign: mixtureCampaign(1, { stop: { trials: 400 } }),
  read: (result) => read(result.points[0]),
  truth: 0.004 * 0.5 + 0.996 * 0.002,
  conservative: true,
});

/** A `conservative` interval need only cover: exact intervals for a few events, and ones rounded out to a grid, are wider by design. */
export const intervalCases = [
  {
    name: 'plain',
    campaign: dram({ multiBank: 100 }, { estimator: 'plain', stop: { trials: 20_000 } }),
    truth: deadDevices(100, 18, 1),
    method: 'plain',
  },
  {
    name: 'conditioned',
    campaign: dram(
      { multiBank: 1400 },
      { schemes: [{ name: 'a', code: 'double-chipkill-36' }], stop: { trials: 1500 } },
      { dimms: 2 },
    ),
    truth: deadDevices(1400, 36, 2),
    method: 'conditioned',
  },
  {
    name: 'stratified, with importance sampling',
    campaign: dram({ multiBank: 100 }, { stop: { trials: 4000 } }, hot),
    truth: hotTruth,
    method: 'stratified',
  },
  {
    name: 'ratio of means',
    campaign: dram(
      { bit: 300, multiBank: 100 },
      {
        schemes: [{ name: 'a', repair: { kind: 'relaxfault', maxWays: 16 } }],
        metrics: ['coverage'],
        stop: { trials: 1500 },
      },
    ),
    truth: (quiet(100) - quiet(400)) / (1 - quiet(400)),
    method: 'stratified',
  },
  {
    name: 'ratio of schemes',
    campaign: dram(
      { multiBank: 300 },
      { schemes: [{ name: 'none', code: 'none' }, { name: 'a' }], estimator: 'plain', stop: { trials: 4000 } },
    ),
    read: (result) => result.points[0].comparisons[0].ratio,
    truth: deadDevices(300, 18, 1) / deadDevices(300, 18, 0),
    method: 'paired',
  },
  {
    name: 'stopping rule',
    model: coins,
    campaign: { model: 'coins', schemes: [{ name: 'a' }], stop: { relativeError: 0.15 } },
    truth: 0.1,
    method: 'plain',
  },
  {
    name: 'stopping rule with adaptive strata',
    model: coins,
    campaign: {
      model: 'coins',
      params: { strata: 3 },
      schemes: [{ name: 'a', chance: 0.03 }],
      stop: { relativeError: 0.15 },
    },
    truth: 0.06,
    method: 'stratified',
  },
  {
    name: 'mean of five trials',
    model: coins,
    campaign: { model: 'coins', schemes: [{ name: 'a' }], metrics: ['size'], stop: { trials: 5 } },
    truth: 10,
    method: 'plain',
    few: true,
  },
  {
    name: 'about two events',
    campaign: dram({ multiBank: 100 }, { estimator: 'plain', stop: { trials: 400 } }),
    truth: deadDevices(100, 18, 1),
    method: 'plain',
    conservative: true,
  },
  {
    name: 'median',
    model: coins,
    campaign: { model: 'coins', schemes: [{ name: 'a' }], metrics: ['median'], stop: { trials: 400 } },
    truth: 10,
    method: 'plain',
    conservative: true,
  },
  skewed('skewed mean', (random) => logNormal(random, 2), { kind: 'mean', of: 'x' }, 1, { trials: 100 }),
  skewed('skewed ratio', (random) => logNormal(random, 2), { kind: 'ratio', of: 'x', over: 'one' }, 1, { trials: 100 }),
  skewed('skewed small share', (random) => 1e-6 * logNormal(random, 2), { kind: 'share', of: 'x' }, 1e-6, {
    trials: 100,
  }),
  skewed(
    'skewed share near 1, stopping rule',
    (random) => 1 - 1e-5 * logNormal(random, 2),
    { kind: 'share', of: 'x' },
    1 - 1e-5,
    { relativeError: 0.05 },
  ),
  {
    name: 'cause in a breakdown',
    ...twoSources({ kind: 'breakdown', categories: ['p', 'q'] }, ({ breakdowns }) => breakdowns[0].causes[0]),
  },
  { name: 'point of a mean curve', ...twoSources({ kind: 'mean', x: [1, 2] }, ({ curves }) => curves[0].points[0]) },
  {
    name: 'point of a conditional curve',
    ...twoSources({ kind: 'cumulative', x: [1, 2], over: 'one' }, ({ curves }) => curves[0].points[0]),
  },
];

/** `padding` is the mean width over that of a normal interval with the estimates' real spread. */
export async function measureCoverage({ campaign, model, truth, read = first }, seeds) {
  const estimates = [];
  for (let seed = 1; seed <= seeds; seed++) estimates.push(read(await run({ ...campaign, seed }, { model })));
  const mean = (valueOf) => estimates.reduce((total, estimate) => total + valueOf(estimate), 0) / seeds;
  return {
    coverage: mean(({ low, high }) => (low <= truth && truth <= high ? 1 : 0)),
    padding: mean(({ low, high }) => high - low) / (2 * 1.96 * Math.sqrt(mean(({ value }) => (value - truth) ** 2))),
    method: estimates[0].method,
  };
}

const equalCoins = (count, chance, settings) => ({
  model: 'coins',
  schemes: Array.from({ length: count }, (_, index) => ({ name: `coin ${index}`, chance })),
  ...settings,
});

export const equalCases = [
  { name: 'two schemes', campaign: equalCoins(2, 0.1, { stop: { trials: 2000 } }) },
  { name: 'five schemes', campaign: equalCoins(5, 0.1, { stop: { trials: 1000 } }) },
  { name: 'a handful of events', campaign: equalCoins(2, 0.01, { stop: { trials: 500 } }) },
  { name: 'under the stopping rule', campaign: equalCoins(2, 0.1, { stop: { relativeError: 0.15 } }) },
];

/** The share of runs in which any of the truly equal schemes is called different. */
export async function measureFalseVerdicts({ campaign }, seeds) {
  let wrong = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    const { points } = await run({ ...campaign, seed }, { model: coins });
    if (points[0].comparisons.some(({ verdict }) => verdict !== 'undecided')) wrong++;
  }
  return wrong / seeds;
}

/** Sound samplers beside their exact values. */
export const soundCases = [
  ['an indicator', (random) => (random.uniform() < 0.02 ? 1 : 0), 'share', 0.02, { trials: 500 }],
  ['ten normal trials', (random) => 10 + random.normal(), 'mean', 10, { trials: 10 }],
  ['ten exponential trials', (random) => random.exponential(), 'mean', 1, { trials: 10 }],
  ['a skewed mean', (random) => logNormal(random, 1.5), 'mean', 1, { trials: 100 }],
  ['the stopping rule', (random) => random.exponential(), 'mean', 1, { relativeError: 0.1 }],
].map(([name, draw, kind, value, stop]) => ({
  name,
  model: mixture({ strata: [{ draw }], estimand: { kind, of: 'x' }, closedForms: () => [{ value, kind: 'exact' }] }),
  campaign: mixtureCampaign(1, { stop }),
}));

/** The share of runs in which the self-check warns. */
export async function measureFalseAlarms({ campaign, model }, seeds) {
  let warned = 0;
  for (let seed = 1; seed <= seeds; seed++) if ((await run({ ...campaign, seed }, { model })).warnings) warned++;
  return warned / seeds;
}
