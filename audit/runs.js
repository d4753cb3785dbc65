// The real planner and task runner, on this thread.
import { CampaignRun } from '../dist/coordinator/campaign-run.js';
import { LocalFiles } from '../dist/runtime/local/local-files.js';
import { pointOf } from '../dist/shared/campaign/point.js';
import { resolveCampaign } from '../dist/shared/campaign/resolve.js';
import { InputError } from '../dist/shared/errors.js';
import { TaskRunner } from '../dist/worker/task-runner.js';

const [FEWEST_TRIALS, MOST_TRIALS] = [30, 1500];

export class Runs {
  constructor(model) {
    this.model = model;
    this.context = { catalog: { ids: [model.id], load: async () => model }, files: new LocalFiles() };
  }

  /** About half a block, which is a few milliseconds whatever the model. Throws for an invalid campaign. */
  async trialsFor(campaign) {
    const job = await resolveCampaign(campaign, this.context);
    const { sampler } = await this.model.prepare(pointOf(job.points[0].spec, this.context.files));
    const blocks = (sampler?.strata ?? []).map(({ blockTrials }) => blockTrials);
    const trials = Math.min(MOST_TRIALS, Math.ceil(Math.min(...blocks) / 2));
    return Math.max(trials, FEWEST_TRIALS * Math.max(1, blocks.length));
  }

  async run(campaign) {
    const planner = new CampaignRun(await resolveCampaign(campaign, this.context));
    const runner = new TaskRunner(this.context.catalog, this.context.files);
    while (!planner.finished) {
      const task = planner.take({ seconds: 10, threads: 1 });
      planner.commit(task, await runner.run(task));
    }
    return planner.result();
  }
}

/** Undefined where the campaign is refused with a reason. Any other error is a crash, and passes. */
export async function unlessRefused(promise) {
  try {
    return await promise;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
