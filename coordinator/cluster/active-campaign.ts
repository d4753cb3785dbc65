import type { Job, PointSpec } from '../../shared/campaign/campaign.js';
import { RunError } from '../../shared/errors.js';
import type { Outcome, Task } from '../../shared/task.js';
import { tallyFromWire } from '../../shared/wire/convert.js';
import type { CampaignStatus, Report } from '../../shared/wire/generated/messages.js';
import { CampaignRun } from '../campaign-run.js';
import { LiveView } from '../live-view.js';
import type { PointRun } from '../point-run.js';
import { checkTally } from '../shard-check.js';
import type { RunStore } from '../store.js';
import { parsePlan } from './plan-check.js';

/** A campaign that is running. */
export class ActiveCampaign {
  readonly run: CampaignRun;
  readonly live: LiveView;
  /** The uploads with the plugins that it brought and runs with. Only workers that accept such code may have its shards. */
  readonly parcels: readonly string[];
  /** Queued or with a worker. */
  shardsOut = 0;
  /** The thread time it has had, which breaks ties between campaigns. */
  servedSeconds = 0;
  /** The block that a worker must get right before it may work on this campaign; set by the first plan. */
  canary: { readonly point: PointSpec; readonly expected: string } | undefined;

  constructor(
    readonly id: string,
    job: Job,
    store: RunStore,
    readonly priority = 0,
  ) {
    this.run = new CampaignRun(job, store);
    this.parcels = job.parcels?.run ? job.parcels.uploads : [];
    this.live = new LiveView(this.run);
    this.findCanary();
  }

  point(key: string): PointRun | undefined {
    return this.run.point(key);
  }

  /** Throws RunError unless the report could have come from this task. */
  outcomeOf(task: Task, { planJson, tally, seconds }: Report): Outcome {
    if (task.kind === 'plan' && planJson !== undefined) return { kind: 'plan', plan: parsePlan(planJson, task.point) };
    const layout = this.point(task.point.key)?.sampling?.layout;
    if (task.kind !== 'trials' || !tally || !layout)
      throw new RunError(`the report holds no outcome of a ${task.kind} shard`);
    if (!(seconds >= 0 && seconds < Infinity)) throw new RunError(`malformed tally: it took ${seconds} seconds`);
    const data = tallyFromWire(tally);
    checkTally(data, [task.first, task.end], layout);
    return { kind: 'trials', tally: data, seconds };
  }

  commit(task: Task, outcome: Outcome): boolean {
    const counted = this.run.commit(task, outcome);
    if (!this.canary) this.findCanary();
    return counted;
  }

  /** Names a shard in the user's terms. */
  describe(task: Task): string {
    const { points } = this.run.job;
    const index = this.run.indexOf(task.point.key);
    const point = `point ${index + 1}${points.length > 1 ? ` ${JSON.stringify(points[index].sweep)}` : ''}`;
    if (task.kind !== 'trials') return `the plan of ${point}`;
    const stratum = this.point(task.point.key)?.plan?.sampling?.strata[task.stratum].name;
    return `trials ${task.first} to ${task.end - 1} of stratum "${stratum}" of ${point}`;
  }

  /** What a watcher is told beyond the status. */
  watched(): Pick<CampaignStatus, 'shareDone' | 'searching' | 'estimates'> {
    const { estimates, ...forecast } = this.live.read();
    return {
      ...forecast,
      estimates: estimates.map(({ sweep, value, low, high, ...named }) => ({
        ...{ ...named, sweepJson: JSON.stringify(sweep) },
        ...{ value: value ?? undefined, low: low ?? undefined, high: high ?? undefined },
      })),
    };
  }

  private findCanary(): void {
    const canary = this.run.canary();
    this.canary = canary && { point: canary.task.point, expected: canary.expected };
  }
}
