import type { Job } from '../shared/campaign/campaign.js';
import { sum } from '../shared/numerics/arrays.js';
import type { Result, RunStatus } from '../shared/result.js';
import type { Outcome, Task } from '../shared/task.js';
import { PointRun, type ShardSize } from './point-run.js';
import { buildResult } from './results.js';
import type { RunStore } from './store.js';

/** Points that advance side by side. More are started only when these have nothing to hand out. */
const POINTS_AT_ONCE = 8;

export interface Progress {
  trials: number;
  points: number;
  finishedPoints: number;
  /** A forecast of the CPU time still needed; null until there is something to go on. */
  cpuSecondsLeft: number | null;
}

/**
 * The planner of one campaign, for local runs and clusters alike. It hands out tasks and takes their outcomes in any
 * order, any number of times; who carries them to a thread is not its concern. It picks up whatever the store holds.
 */
export class CampaignRun {
  readonly points: readonly PointRun[];
  private readonly byKey: Map<string, PointRun>;
  private readonly unfinished: Set<PointRun>;
  private readonly unsaved = new Set<PointRun>();

  constructor(
    readonly job: Job,
    private readonly store?: RunStore,
  ) {
    this.points = job.points.map(({ spec }) => new PointRun(spec, job.campaign, store));
    this.byKey = new Map(this.points.map((point) => [point.spec.key, point]));
    this.unfinished = new Set(this.points.filter((point) => !point.finished));
  }

  get finished(): boolean {
    return this.unfinished.size === 0;
  }

  /** Undefined while everything that can be planned is out. */
  take(size: ShardSize): Task | undefined {
    let needed: PointRun | undefined;
    let speculative: PointRun | undefined;
    let seen = 0;
    for (const point of this.unfinished) {
      if (needed && seen >= POINTS_AT_ONCE) break;
      seen++;
      const urgency = point.urgency();
      if (urgency === 'speculative') speculative ??= point;
      if (urgency === 'needed' && (!needed || point.spent.seconds < needed.spent.seconds)) needed = point;
    }
    return (needed ?? speculative)?.take(size);
  }

  /** Makes a task that will not be finished available again. */
  giveBack(task: Task): void {
    this.byKey.get(task.point.key)?.giveBack(task);
  }

  /** False when the work was counted before or is no longer needed. It is durable only after `save`. */
  commit(task: Task, outcome: Outcome): boolean {
    const point = this.byKey.get(task.point.key);
    if (!point?.commit(task, outcome)) return false;
    this.unsaved.add(point);
    if (point.finished) this.unfinished.delete(point);
    return true;
  }

  /** Writes everything committed since the last call, in one transaction. */
  save(): void {
    if (this.unsaved.size === 0) return;
    this.store?.savePoints([...this.unsaved].map((point) => point.changes()));
    for (const point of this.unsaved) point.markSaved();
    this.unsaved.clear();
  }

  /** A task that checks a machine against the stored trials, with the answer it must give. */
  canary(): { task: Task; expected: string } | undefined {
    const point = this.points.find((candidate) => candidate.plan);
    return point?.plan && { task: { kind: 'canary', point: point.spec }, expected: point.plan.canary };
  }

  progress(): Progress {
    const forecasts = this.points.flatMap(({ spent, sampling, finished }) => {
      if (!sampling || spent.trials === 0) return [];
      const trialsLeft = finished ? 0 : Math.max(0, sampling.judgement.expectedTrials - sampling.trials);
      const left = (trialsLeft * spent.seconds) / spent.trials;
      return Number.isFinite(left) ? [{ left, whole: left + spent.seconds, finished }] : [];
    });
    const unknown = this.unfinished.size - forecasts.filter(({ finished }) => !finished).length;
    const typical = sum(forecasts.map(({ whole }) => whole)) / forecasts.length;
    return {
      trials: sum(this.points.map((point) => point.sampling?.trials ?? 0)),
      points: this.points.length,
      finishedPoints: this.points.length - this.unfinished.size,
      cpuSecondsLeft: this.finished
        ? 0
        : forecasts.length === 0
          ? null
          : sum(forecasts.map(({ left }) => left)) + unknown * typical,
    };
  }

  /** `unfinished` is the status to report if work remains. */
  result(unfinished: Exclude<RunStatus, 'complete'> = 'partial'): Result {
    return buildResult(this.job, this.points, this.finished ? 'complete' : unfinished);
  }
}
