import { setImmediate } from 'node:timers/promises';
import { CampaignRun } from '../../dist/coordinator/campaign-run.js';
import { catalog } from '../../dist/models/catalog.js';
import { LocalFiles } from '../../dist/runtime/local/local-files.js';
import { resolveCampaign } from '../../dist/shared/campaign/resolve.js';
import { located } from '../../dist/shared/campaign/source.js';
import { TaskRunner } from '../../dist/worker/task-runner.js';

/** The real planner and task runner, on this thread. `model` stands in for the catalog; files are found from `folder`. */
export async function open(campaign, { model, catalog: whole = catalog, folder, store } = {}) {
  const models = model ? { ids: [model.id], load: async () => model } : whole;
  const files = new LocalFiles(folder);
  const job = await resolveCampaign(campaign, { catalog: models, files }).catch((error) => {
    throw located(error);
  });
  return { job, planner: new CampaignRun(job, store), runner: new TaskRunner(models, files) };
}

/** What `runCampaign` gives, without the cost of starting threads. */
export async function run(campaign, options) {
  return (await finish(campaign, options)).result();
}

/** The planner of a finished run. */
export async function finish(campaign, options) {
  const { planner, runner } = await open(campaign, options);
  while (!planner.finished) {
    const task = planner.take({ seconds: 0.5, threads: 1 });
    planner.commit(task, await runner.run(task));
    await setImmediate();
  }
  planner.save();
  return planner;
}
