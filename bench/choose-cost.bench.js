/** What `choose` saves on the DRAM model, and how its cost grows with the candidates. */
import { report, runCli } from './harness.js';

const campaignOf = (scrubPeriods) => ({
  model: 'dram-field',
  params: { extents: 'subarray', nodes: 50_000, variation: { cv: 0 } },
  choose: {
    among: {
      code: ['secded-72', 'chipkill-18'],
      repair: ['none', 'ppr', 'relaxfault', 'freefault', { kind: 'relaxfault', maxWays: 4 }],
      scrub: { from: '1h', to: '4 years', steps: scrubPeriods, scale: 'log' },
    },
    require: { fleetUe: { atMost: 45 } },
    prices: {
      code: { 'chipkill-18': 10 },
      repair: { ppr: 1, relaxfault: 3, freefault: 4, 'relaxfault maxWays 4': 5 },
    },
    minimize: 'cost',
  },
});
const args = ['--no-report'];

const [few, chosen, many] = [5, 20, 50].map((scrubPeriods) => runCli(campaignOf(scrubPeriods), { args }));
report('500 candidates over 50, in CPU time', many.cpu / few.cpu, 'times', { atMost: 15 });
report('  in memory', many.megabytes / few.megabytes, 'times', { atMost: 15 });

const [{ choice, schemes }] = chosen.result.points;
const { value, low, high } = schemes[choice.best].fleetUe;
const relativeError = (high - low) / 2 / value;
// In the same groups as a choice, since 200 schemes in one point would also pay for their cross products.
const everyOne = runCli({ ...campaignOf(20), stop: { relativeError } }, { args });
report(`the best of 200 candidates, to ${(100 * relativeError).toFixed(2)}%`, chosen.cpu, 'CPU-seconds');
report('  all 200 to that precision', everyOne.cpu / chosen.cpu, 'times as long', { atLeast: 10 });
