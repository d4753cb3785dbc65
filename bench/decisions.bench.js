/** The error rates of `until: decided`, by running it many times where the truth is known. All should be under 5%. */
import { rivalCampaign, rivals, errorsOf } from '../test/support/rivals.js';
import { coins } from '../test/support/coins.js';
import { run } from '../test/support/in-process.js';
import { report } from './harness.js';

const RUNS = 600;
const CASES = [
  { title: 'two equal schemes', chances: [0.2, 0.2], maxTrials: 20_000, blockTrials: 10 },
  { title: 'five equal schemes', chances: [0.2, 0.2, 0.2, 0.2, 0.2], maxTrials: 5_000, blockTrials: 50 },
  { title: 'equal, rare events', chances: [0.001, 0.001], maxTrials: 30_000, blockTrials: 500 },
  { title: 'equal, in three strata', chances: [0.02, 0.02], strata: 3, maxTrials: 10_000 },
  { title: '10% apart', chances: [0.3, 0.33], maxTrials: 100_000, blockTrials: 100 },
  { title: 'just outside a 10% margin', chances: [0.3, 0.3303], margin: 0.1, maxTrials: 100_000, blockTrials: 100 },
  { title: 'sample equal to an exact value', chances: [{ chance: 0.01, known: 'exact' }, 0.01], maxTrials: 3_000 },
  { title: 'equal lifetimes, in blocks of one trial', metric: 'time', chances: [1, 1], maxTrials: 300, blockTrials: 1 },
  { title: 'lifetimes a factor 2 apart', metric: 'time', chances: [1, 2], maxTrials: 1_000, blockTrials: 1 },
];

for (const { title, chances, metric = 'failure', margin, maxTrials, blockTrials, strata } of CASES) {
  const truths = chances.map((given) => given.chance ?? given);
  const totals = { verdict: 0, interval: 0, trials: 0, met: 0 };
  for (let seed = 1; seed <= RUNS; seed++) {
    const stop = { until: 'decided', margin, maxTrials };
    const [model, rest] = strata
      ? [coins, { model: coins.id, params: { strata } }]
      : [rivals, { metrics: [metric], params: { blockTrials } }];
    const campaign = rivalCampaign(chances, { seed, stop, ...rest });
    const [point] = (await run(campaign, { model })).points;
    const { verdict, interval } = errorsOf(point, truths, { margin, better: rivals.metrics[metric].better });
    totals.verdict += verdict;
    totals.interval += interval;
    totals.trials += point.trials;
    totals.met += point.targetMet;
  }
  console.log(
    `  ${title}: ${totals.met} of ${RUNS} runs decided, ${Math.round(totals.trials / RUNS)} trials on average`,
  );
  report('  a wrong verdict', (100 * totals.verdict) / RUNS, '% of runs', { atMost: 5 });
  report('  an interval misses', (100 * totals.interval) / RUNS, '% of runs', { atMost: 5 });
}

// The same data, judged by the fixed-sample test whenever the trials have grown by half.
const NAIVE_RUNS = 200;
let fooled = 0;
for (let seed = 1; seed <= NAIVE_RUNS; seed++) {
  for (let trials = 20; trials <= 20_000; trials = Math.ceil(trials * 1.5)) {
    const campaign = rivalCampaign([0.2, 0.2], { seed, stop: { trials }, params: { blockTrials: 20_000 } });
    if ((await run(campaign, { model: rivals })).points[0].comparisons[0].verdict === 'undecided') continue;
    fooled++;
    break;
  }
}
report('for contrast, two equal schemes and no allowance for looks', (100 * fooled) / NAIVE_RUNS, '% wrong', {
  atLeast: 5,
});
