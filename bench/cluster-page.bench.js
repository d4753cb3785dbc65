// What ten open pages take of a coordinator with 1,000 workers, each of which ends a shard about every ten seconds.
// Its CPU time, side thread included, is set against the periods before and after. Usage: [SECONDS_A_PERIOD]
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { POLL_MILLISECONDS } from '../dist/runtime/web/layout.js';
import { TestCluster, until } from '../test/support/cluster.js';
import { dramCampaign } from './cluster-campaign.js';
import { report } from './harness.js';

const SIMULATOR = fileURLToPath(new URL('cluster-simulated-workers.js', import.meta.url));
const WORKERS = 1000;
/** At full speed the coordinator's own work would vary by more than all that is measured here. */
const SHARD_SECONDS = 10;
const PERIOD_SECONDS = Number(process.argv[2] ?? 60);
// One stratum has no rounds to wait for, so every worker is busy from the start.
const CAMPAIGN = { ...dramCampaign(1e12), estimator: 'plain' };

const cluster = await TestCluster.create({
  FAULTLINE_METRICS: '127.0.0.1:0',
  FAULTLINE_HTTP: '127.0.0.1:0',
  FAULTLINE_ACK_WAIT: '120',
});

/** The share of one core that the coordinator uses while each of `urls` is polled as a page's script does. */
async function period(urls) {
  const [before, started] = [await cluster.metrics(), performance.now()];
  const poll = async (url, index) => {
    await setTimeout((index * POLL_MILLISECONDS) / urls.length);
    for (let tag = ''; performance.now() - started < 1000 * PERIOD_SECONDS; await setTimeout(POLL_MILLISECONDS)) {
      const response = await fetch(url, { headers: { 'if-none-match': tag } });
      if (response.status >= 400) throw new Error(`${url} gave ${response.status}`);
      await response.text();
      tag = response.headers.get('etag');
    }
  };
  await Promise.all([setTimeout(1000 * PERIOD_SECONDS), ...urls.map(poll)]);
  const after = await cluster.metrics();
  const perSecond = (name) => (1000 * (after[name] - before[name])) / (performance.now() - started);
  return {
    percent: 100 * perSecond('process_cpu_seconds_total'),
    shards: perSecond('faultline_shards_total{outcome="committed"}'),
    workers: after.faultline_workers,
  };
}

try {
  await cluster.startNats();
  const { page } = await cluster.startCoordinator().logs('listening');
  cluster.spawn([process.execPath, SIMULATOR, WORKERS, 3 * PERIOD_SECONDS + 400, 1, SHARD_SECONDS]);
  await until(async () => (await setTimeout(500), await cluster.metrics()).faultline_workers === WORKERS);
  const id = await cluster.submit(CAMPAIGN);
  await until(async () => (await setTimeout(500), await cluster.metrics()).faultline_trials_total > 0);
  const campaignPage = ['progress', 'plots', 'estimates'].map((part) => `campaigns/${id}/${part}`);
  const pages = [...Array(4).fill(['overview']), ...Array(2).fill(['workers']), ...Array(4).fill(campaignPage)];
  const urls = pages.flat().map((part) => `${page}live/${part}`);
  // The plotting library is loaded once, and the workers fall out of step.
  await Promise.all([setTimeout(2000 * SHARD_SECONDS), ...urls.map(async (url) => (await fetch(url)).text())]);
  const [first, open, last] = [await period([]), await period(urls), await period([])];
  report('simulated workers', open.workers, 'workers', { atLeast: WORKERS });
  for (const [name, { percent, shards }] of Object.entries({ before: first, 'with ten pages': open, after: last }))
    report(`coordinator ${name}, at ${Math.round(shards)} shards a second`, percent, '% of a core');
  report('taken by the pages', open.percent - (first.percent + last.percent) / 2, '% of a core', { atMost: 5 });
} finally {
  await cluster.close();
}
