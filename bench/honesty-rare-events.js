// The intervals of the DRAM campaigns about very rare events, each run to its own stop.
import { hardCampaigns } from '../test/support/hard-campaigns.js';
import { run } from '../test/support/in-process.js';
import { report } from './harness.js';

const meanOf = (values) => values.reduce((total, value) => total + value, 0) / values.length;
const coverageOf = (estimates, truth) =>
  100 * meanOf(estimates.map(({ low, high }) => Number(low <= truth && truth <= high)));

async function pointsOf(campaign, seeds) {
  const points = [];
  for (let seed = 1; seed <= seeds; seed++) points.push((await run({ ...campaign, seed })).points[0]);
  return points;
}

/** Where a leading-order count is less precise than one run, the truth is the mean of all runs, which must lie near it. */
export async function reportRareEvents(seeds, campaigns = hardCampaigns) {
  for (const { name, campaign, counts, excess } of campaigns) {
    const points = await pointsOf(campaign, seeds);
    for (const { name: scheme } of campaign.schemes) {
      const title = campaign.schemes.length > 1 ? `${name}, ${scheme}` : name;
      const estimates = points.map((point) => point.schemes[scheme][campaign.stop.metric]);
      const mean = meanOf(estimates.map(({ value }) => value));
      report(`${title}: covered`, coverageOf(estimates, excess === 0 ? counts[scheme] : mean), '%', { atLeast: 93 });
      if (!counts[scheme]) continue;
      const noise = (4 * meanOf(estimates.map(({ stderr }) => stderr))) / mean / Math.sqrt(seeds);
      report(`${title}: below the count by`, 100 * (1 - mean / counts[scheme]), '%', {
        atLeast: -100 * noise,
        atMost: 100 * (excess + noise),
      });
    }
  }
}

/** Causes of UEs under hot hardware, whose weights differ most. A cause is listed only in the runs that saw it. */
export async function reportCauses(seeds) {
  const schemes = [{ name: 'a' }, { name: 'b', replacement: 'afterUe', newDimm: 'fresh' }];
  const campaign = {
    model: 'dram-field',
    params: { variation: {} },
    schemes,
    metrics: ['ue'],
    stop: { trials: 10_000 },
  };
  const points = await pointsOf(campaign, seeds);
  const coverages = schemes.flatMap((_, scheme) => {
    const listed = points.flatMap(({ breakdowns }) => breakdowns[scheme].causes);
    return [...new Set(listed.map(({ cause }) => cause))].flatMap((name) => {
      const own = listed.filter(({ cause }) => cause === name);
      return own.length < seeds / 2
        ? []
        : coverageOf(own, (meanOf(own.map(({ value }) => value)) * own.length) / seeds);
    });
  });
  report(`${coverages.length} causes under hot hardware: covered`, meanOf(coverages), '%', { atLeast: 93 });
  report('the least covered of those causes', Math.min(...coverages), '%', { atLeast: 92 });
}
