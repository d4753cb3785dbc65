/** How often `choose`, `solve` and `uncertain` are right where the truth is a formula. `SEEDS=50` or `ONLY=solve` makes it quicker. */
import { ask } from '../test/support/designs.js';
import { CHANCE, propagate, SENSITIVITIES } from '../test/support/responses.js';
import { report } from './harness.js';

const SEEDS = Number(process.env.SEEDS ?? 500);
const only = (question, cases) =>
  cases.filter(({ title }) => new RegExp(process.env.ONLY ?? '').test(`${question}, ${title}`));
const percent = (count) => (100 * count) / SEEDS;

async function overSeeds(answer) {
  const answers = [];
  for (let seed = 1; seed <= SEEDS; seed++) answers.push(await answer(seed));
  return answers;
}

const priced = (chances) => chances.map((chance, index) => ({ name: `s${index}`, chance, cost: index }));
const cheapest = { require: { failure: { atMost: 0.1 } }, minimize: 'cost' };
const safest = { minimize: 'failure' };
const unpriced = (chances) => priced(chances).map(({ cost, ...scheme }) => scheme);
const apart = { sharesFaults: false, blockTrials: 50_000 };
const CHOICES = [
  { title: 'cheapest, 2% on each side of the limit', schemes: priced([0.2, 0.102, 0.098, 0.05]), best: 's2' },
  {
    title: 'cheapest, six rivals 0.2% past the limit',
    schemes: priced([...Array(6).fill(0.1002), 0.09]),
    params: { blockTrials: 500_000 },
    best: 's6',
  },
  {
    title: 'cheapest of 80, after seven rivals 3% past the limit',
    schemes: priced([
      ...Array.from({ length: 70 }, (_, index) => (index % 10 === 9 ? 0.103 : 0.2)),
      ...Array(10).fill(0.097),
    ]),
    params: { strataEach: 1, blockTrials: 5000 },
    best: 's70',
  },
  {
    title: 'cheapest, rare events 10% past the limit',
    schemes: priced([1.1e-5, 0.9e-5, 0]),
    choose: { ...cheapest, require: { failure: { atMost: 1e-5 } } },
    params: { blockTrials: 100_000 },
    best: 's1',
  },
  {
    title: 'safest, unpaired rivals 1.5% apart',
    schemes: unpriced([0.1015, 0.1, 0.1015]),
    choose: safest,
    params: apart,
    best: 's1',
  },
  {
    title: 'safest, unpaired rivals 0.5% apart',
    schemes: unpriced([0.1005, 0.1]),
    choose: safest,
    params: apart,
    best: 's1',
  },
  {
    title: 'safest of 40, paired, 0.3% apart',
    schemes: unpriced(Array.from({ length: 40 }, (_, index) => 0.1 * 1.003 ** ((index + 23) % 40))),
    choose: safest,
    best: 's17',
  },
];

for (const { title, best, choose = cheapest, ...campaign } of only('choose', CHOICES)) {
  const choices = await overSeeds(async (seed) => (await ask({ ...campaign, choose, seed })).points[0].choice);
  const count = (holds) => percent(choices.filter(holds).length);
  console.log(
    `  choose, ${title}: right in ${count((choice) => choice.best === best)}%, none named in ${count((choice) => !choice.best)}%`,
  );
  report(
    '  a wrong design',
    count((choice) => choice.best && choice.best !== best),
    '% of runs',
    { atMost: 5 },
  );
}

const load = (target, between = [0.1, 5]) => ({ for: 'load', between, where: { failure: target } });
const SOLVES = [
  { title: 'a square law', solve: load(0.02), truth: Math.SQRT2 },
  {
    title: 'a steep, rare tail',
    params: { curve: 'steep' },
    solve: load(1e-4, [0, 1.3]),
    truth: 1 - Math.log(100) / 12,
  },
  { title: 'a jump', params: { curve: 'step' }, solve: load(0.02), truth: 1.37 },
  { title: 'only 2,000 trials a value', solve: load(0.02), stop: { trials: 2000 }, truth: Math.SQRT2 },
  {
    title: 'to 10%',
    solve: load(0.02, [0.5, 3]),
    params: { blockTrials: 500 },
    stop: { relativeError: 0.1 },
    truth: Math.SQRT2,
  },
  {
    title: 'a whole number',
    schemes: [{ name: 'a', chance: 0.001 }],
    solve: { for: 'units', between: [1, 500], where: { failure: 0.0375 } },
    truth: 37,
  },
  { title: 'a peak', params: { curve: 'valley' }, solve: load('best', [0.3, 5]), truth: Math.cbrt(2) },
];

for (const { title, truth, ...campaign } of only('solve', SOLVES)) {
  const found = await overSeeds(async (seed) => (await ask({ ...campaign, seed })).solutions[0]);
  const widths = found.map(({ low, high }) => (50 * (high - low)) / truth).sort((a, b) => a - b);
  const covers = ({ low, high }) => low !== null && low <= truth && truth <= high;
  const label = `solve, ${title}, ±${widths[SEEDS >> 1].toPrecision(2)}%`;
  report(label, percent(found.filter(covers).length), '% cover', { atLeast: 93 });
}

const RIVALS = [2, 3, 5].map((count) => ({ title: `${count} unpaired rivals 3% apart, 10 events a draw`, count }));

for (const { title, count } of only('uncertain', RIVALS)) {
  const schemes = unpriced(Array.from({ length: count }, (_, index) => 0.01 * 1.03 ** index));
  const uncertain = { 'schemes.*.factor': { lognormal: { median: 1, factor: 2 } }, draws: 64 };
  const campaign = { schemes, uncertain, params: apart, stop: { trials: 1000 } };
  const found = await overSeeds(async (seed) => (await ask({ ...campaign, seed })).uncertainty[0]);
  const covers = ({ chanceBest, stderr }) =>
    schemes.every(({ name }, index) => Math.abs(chanceBest[name] - (index === 0)) <= 2 * stderr.chanceBest[name]);
  report(`uncertain, ${title}: every chance to be best`, percent(found.filter(covers).length), '% cover', {
    atLeast: 93,
  });
}

const SPREADS = [
  ...Object.keys(SENSITIVITIES).map((response) => ({ title: `${response}, exact`, response, metrics: ['output'] })),
  {
    title: 'a sampled chance',
    response: 'product',
    metrics: ['failure'],
    mean: CHANCE * 2 * Math.exp((Math.log(3) / 1.959964) ** 2 / 2) * (1.5 / Math.LN2) * 1.5,
  },
];

for (const { title, response, metrics, mean } of only('uncertain', SPREADS)) {
  const { shares } = SENSITIVITIES[response];
  const found = await overSeeds((seed) => propagate(response, { metrics, seed }));
  const first = (byScheme) => Object.values(byScheme.default)[0];
  const errors = found.map(({ importance, stderr }) =>
    Object.entries(shares).map(([key, share]) => ({
      size: Math.abs(first(importance)[key] - share),
      stderr: first(stderr.importance)[key],
    })),
  );
  report(`uncertain, ${title}: the worst share is off by`, Math.max(...errors.flat().map(({ size }) => size)), '', {
    atMost: 0.05,
  });
  const within = errors.flat().filter(({ size, stderr }) => size <= 2 * stderr);
  report('  shares within two of their standard errors', percent(within.length) / errors[0].length, '%', {
    atLeast: 90,
  });
  if (mean === undefined) continue;
  const means = found
    .map(({ schemes }) => first(schemes))
    .filter((spread) => Math.abs(spread.mean - mean) <= 2 * spread.stderr.mean);
  report('  means within two of their standard errors', percent(means.length), '%', { atLeast: 90 });
}
