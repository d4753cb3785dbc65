/** What `choose` saves on the DRAM model, and how its cost grows with the candidates. */
import { report, runCli } from './harness.js';

const FLEET = { model: 'dram-field', params: { extents: 'subarray', nodes: 50_000, variation: { cv: 0 } } };
const amongOf = (candidates) => ({
  code: ['secded-72', 'chipkill-18'],
  repair: ['none', 'ppr', 'relaxfault', 'freefault', { kind: 'relaxfault', maxWays: 4 }],
  scrub: { from: '1h', to: '4 years', steps: candidates / 10, scale: 'log' },
});
const choiceAmong = (candidates) => ({
  ...FLEET,
  choose: {
    among: amongOf(candidates),
    require: { fleetUe: { atMost: 45 } },
    prices: {
      code: { 'chipkill-18': 10 },
      repair: { ppr: 1, relaxfault: 3, freefault: 4, 'relaxfault maxWays 4': 5 },
    },
    minimize: 'cost',
  },
});
const run = (campaign) => runCli(campaign, { args: ['--no-report'] });
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

const [few, many] = [50, 500].map((candidates) => run(choiceAmong(candidates)));
report('500 candidates over 50, in CPU time', many.cpu / few.cpu, 'times', { atMost: 15 });
report('  in memory', many.megabytes / few.megabytes, 'times', { atMost: 15 });
report('  the memory of 500', many.megabytes, 'MB', { atMost: 300 });

// How long a search takes, and how precise it leaves its winner, depend on the seed.
const choices = [1, 2, 3].map((seed) => {
  const { result, cpu } = run({ ...choiceAmong(200), seed });
  const [{ choice, schemes }] = result.points;
  const { value, low, high } = schemes[choice.best].fleetUe;
  const error = (high - low) / 2 / value;
  report(`seed ${seed}: the best of 200 candidates, known to ±${(100 * error).toFixed(2)}%`, cpu, 'CPU-seconds');
  return { cpu, error };
});
const relativeError = mean(choices.map(({ error }) => error));

// A sweep of one scheme is the cheapest way to sample them all: schemes that run together also pay for each other's strata.
const sweep = Object.fromEntries(Object.entries(amongOf(200)).map(([key, values]) => [`schemes.*.${key}`, values]));
const all = run({ ...FLEET, schemes: [{ name: 'each' }], metrics: ['fleetUe'], sweep, stop: { relativeError } });
report(`all 200 to the mean of those, ±${(100 * relativeError).toFixed(2)}%`, all.cpu, 'CPU-seconds');
report('  over the mean choice', all.cpu / mean(choices.map(({ cpu }) => cpu)), 'times', { atLeast: 10 });
