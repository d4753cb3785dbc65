import type { Campaign, PointSpec } from '../shared/campaign/campaign.js';
import { RunError } from '../shared/errors.js';
import { sum } from '../shared/numerics/arrays.js';
import type { Outcome, PointPlan, Task } from '../shared/task.js';
import { PointSampling } from './point-sampling.js';
import type { Range } from './ranges.js';
import type { Segment } from './segment.js';
import { checkTally } from './shard-check.js';
import type { judge } from './stopping.js';
import type { PointChanges, RunStore } from './store.js';

export type StoppingRule = typeof judge;

export interface ShardSize {
  /** The work to aim for. */
  seconds: number;
  /** How many threads will share a round. */
  threads: number;
}

/** Below this share of the usual size, handing a shard over costs more than splitting a round gains. */
const LEAST_SHARD = 0.1;

/** One sweep point on its way to a result: first its plan, then its trials. */
export class PointRun {
  plan: PointPlan | undefined;
  sampling: PointSampling | undefined;
  /** Measured in this process; it sizes shards and forecasts, and never touches a result. */
  readonly spent = { seconds: 0, trials: 0 };
  /** `spent` at the last two times that its trials had doubled. */
  private marks = [{ ...this.spent }, { ...this.spent }];
  private readonly blockSeconds: number[] = [];
  private planning = false;
  private planChanged = false;
  private readonly changed = new Set<Segment>();

  constructor(
    readonly spec: PointSpec,
    readonly campaign: Campaign,
    private readonly store: RunStore | undefined,
    private readonly rule?: StoppingRule,
  ) {
    const plan = store?.loadPlan(spec.key);
    if (plan) this.start(plan);
  }

  get finished(): boolean {
    return this.plan !== undefined && (this.sampling?.judgement.finished ?? true);
  }

  /** Of the later trials alone: the first run several times slower, until the engine has compiled the model. */
  get secondsPerTrial(): number {
    const [{ seconds, trials }] = this.marks;
    return (this.spent.seconds - seconds) / (this.spent.trials - trials);
  }

  /** Undefined when all of its work is out. */
  urgency(): 'needed' | 'speculative' | undefined {
    if (!this.plan) return this.planning ? undefined : 'needed';
    const work = this.sampling?.openWork();
    return work && (work.speculative ? 'speculative' : 'needed');
  }

  take(size: ShardSize): Task {
    const work = this.sampling?.openWork();
    if (!this.sampling || !work) {
      this.planning = true;
      return { kind: 'plan', point: this.spec };
    }
    const { strata } = this.sampling.layout.plan;
    const secondsOf = ({ stratum, freeTrials }: Segment): number =>
      (freeTrials / strata[stratum].blockTrials) * (this.blockSeconds[stratum] ?? 0);
    // Shards shrink towards the end of a round, so that the threads reach its checkpoint together.
    const seconds = Math.min(
      size.seconds,
      Math.max(LEAST_SHARD * size.seconds, sum(work.segments.map(secondsOf)) / size.threads),
    );
    const [segment] = work.segments;
    const blocks = Math.max(1, Math.floor(seconds / (this.blockSeconds[segment.stratum] ?? Infinity)));
    const [first, end] = segment.take(blocks * strata[segment.stratum].blockTrials);
    return { kind: 'trials', point: this.spec, stratum: segment.stratum, first, end };
  }

  giveBack(task: Task): void {
    if (task.kind === 'plan') this.planning = false;
    if (task.kind !== 'trials') return;
    const range: Range = [task.first, task.end];
    this.sampling?.segmentHolding(task.stratum, range)?.giveBack(range);
  }

  /** False when the work was counted before or is no longer needed. Throws RunError on a malformed outcome. */
  commit(task: Task, outcome: Outcome): boolean {
    if (task.kind === 'plan' && outcome.kind === 'plan') {
      if (this.plan) return false;
      this.start(outcome.plan);
      return (this.planChanged = true);
    }
    if (task.kind !== 'trials' || outcome.kind !== 'trials')
      throw new RunError(`a ${task.kind} task cannot end in a ${outcome.kind} outcome`);
    const range: Range = [task.first, task.end];
    const segment = this.sampling?.segmentHolding(task.stratum, range);
    if (!this.sampling || !segment) return false;
    const { blockTrials } = this.sampling.layout.plan.strata[task.stratum];
    if (task.first % blockTrials !== 0 || (task.end % blockTrials !== 0 && task.end !== segment.end)) return false;
    checkTally(outcome.tally, range, this.sampling.layout);
    if (!this.sampling.commit(segment, range, outcome.tally)) return false;
    this.changed.add(segment);
    this.spent.seconds += outcome.seconds;
    this.spent.trials += outcome.tally.trials;
    if (this.spent.trials >= 2 * this.marks[1].trials) this.marks = [this.marks[1], { ...this.spent }];
    this.blockSeconds[task.stratum] = Math.max(1e-6, outcome.seconds / Math.ceil(outcome.tally.trials / blockTrials));
    return true;
  }

  changes(): PointChanges {
    const segments = [...this.changed].map((segment) => segment.toStored());
    return { key: this.spec.key, plan: this.planChanged ? this.plan : undefined, segments };
  }

  markSaved(): void {
    this.planChanged = false;
    this.changed.clear();
  }

  private start(plan: PointPlan): void {
    this.sampling =
      plan.sampling &&
      new PointSampling(plan, plan.sampling, this.campaign, this.store?.loadSegments(this.spec.key) ?? [], this.rule);
    this.plan = plan;
  }
}
