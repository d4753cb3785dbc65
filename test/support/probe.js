import assert from 'node:assert/strict';
import { CampaignRun } from '../../dist/coordinator/campaign-run.js';
import { jobOf } from '../../dist/runtime/local/load-job.js';
import { LocalFiles } from '../../dist/runtime/local/local-files.js';
import { loadPlugins } from '../../dist/runtime/plugins/load.js';
import { TaskRunner } from '../../dist/worker/task-runner.js';
import { PROBE } from './cluster.js';

/** Two points, two strata, and a stop that depends on every sum being right. */
export function probeCampaign(tag, params = {}, rest = {}) {
  return {
    model: 'probe',
    seed: tag,
    params: { tag, from: 4, ...params },
    schemes: [{ name: 'thin', margin: 0.3 }, { name: 'thick' }],
    sweep: { load: [1, 1.5] },
    stop: { metric: 'excess', relativeError: 0.08 },
    ...rest,
  };
}

/** The result of a local run, on this thread, where no hook is set. */
export async function localResult(campaign) {
  const plugins = await loadPlugins([PROBE]);
  const { job, paths } = await jobOf(campaign, plugins);
  const [run, runner] = [new CampaignRun(job), new TaskRunner(plugins.catalog, new LocalFiles('.', paths))];
  while (!run.finished) {
    const task = run.take({ seconds: 0.1, threads: 1 });
    run.commit(task, await runner.run(task));
  }
  return run.result();
}

/** Waits for the campaign, whose JSON must then be the local run's, byte for byte. */
export async function expectLocalBytes(cluster, id, campaign) {
  const { state, reason } = await cluster.ending(id);
  assert.deepEqual({ state, reason }, { state: 'complete', reason: undefined });
  assert.equal(
    JSON.stringify(await cluster.client.results(id), null, 2),
    JSON.stringify(await localResult(campaign), null, 2),
  );
}
