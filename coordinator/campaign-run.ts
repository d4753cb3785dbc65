import type { Job, PointSpec } from '../shared/campaign/campaign.js';
import { sum } from '../shared/numerics/arrays.js';
import type { Result, RunStatus } from '../shared/result.js';
import type { Outcome, Task } from '../shared/task.js';
import { partHolding, type SweepPart } from './part.js';
import { PointRun, type ShardSize } from './point-run.js';
import { buildAnswers, sourcesOf, type Source } from './question-results.js';
import { QuestionRun, type OpenPoint } from './question-run.js';
import { buildResult } from './results.js';
import type { RunStore } from './store.js';

/** Points that advance side by side. More are started only when these have nothing to hand out. */
const POINTS_AT_ONCE = 8;
/** A forecast from less work than this would rest on code that has yet to be compiled. */
const WARM_UP_SECONDS = 1;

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
  /** One for each sweep point; none in a campaign with a question, whose points are its probes. */
  readonly points: readonly PointRun[];
  private readonly questions: readonly QuestionRun[];
  /** The sweep positions of `points` or `questions`. */
  private readonly own: readonly number[];
  private readonly byKey = new Map<string, PointRun>();
  private readonly unfinished = new Set<PointRun>();
  private readonly unsaved = new Set<PointRun>();
  private readonly waiting = new Map<PointRun, QuestionRun[]>();

  constructor(
    readonly job: Job,
    private readonly store?: RunStore,
    /** Only this part's points are run. */
    private readonly part?: SweepPart,
    /** Points that have been read from the store already. */
    opened?: ReadonlyMap<string, PointRun>,
  ) {
    const open: OpenPoint = (spec, campaign, rule) => {
      const point = this.byKey.get(spec.key) ?? opened?.get(spec.key) ?? new PointRun(spec, campaign, store, rule);
      this.byKey.set(spec.key, point);
      if (!point.finished) this.unfinished.add(point);
      return point;
    };
    const own = [...job.points.keys()].filter((index) => !part || partHolding(index, part.of) === part.number);
    this.own = own;
    this.points = job.questions ? [] : own.map((index) => open(job.points[index].spec, job.campaign));
    this.questions = job.questions ? own.map((index) => new QuestionRun(job, index, open)) : [];
    for (const question of this.questions) this.advance(question);
  }

  /** A sweep point or a probe. */
  point(key: string): PointRun | undefined {
    return this.byKey.get(key);
  }

  everyRun(): PointRun[] {
    return [...this.byKey.values()];
  }

  /** The sweep points that are run here: all of them, or those of the part. */
  sweepPoints(): { point: number; finished: boolean }[] {
    return [...this.points, ...this.questions].map(({ finished }, index) => ({ point: this.own[index], finished }));
  }

  /** Positions in the sweep. */
  unfinishedPoints(): number[] {
    return [...this.points, ...this.questions].flatMap(({ finished }, index) => (finished ? [] : index));
  }

  /** The sweep point that a key belongs to, counted from 0. */
  indexOf(key: string): number {
    const isOwn = ({ spec }: { spec: PointSpec }): boolean => spec.key === key;
    const { job, questions } = this;
    return job.questions
      ? questions.findIndex(({ runs }) => [...runs.values()].some(isOwn))
      : job.points.findIndex(isOwn);
  }

  /** By scheme: the run that a sweep point's estimates come from. */
  sourcesAt(index: number): Map<string, Source> {
    if (this.job.questions) return sourcesOf(this.questions[index]);
    return new Map(this.job.campaign.schemes.map(({ name }, scheme) => [name, { run: this.points[index], scheme }]));
  }

  /** As `sourcesAt`, by position among `sweepPoints`; a scheme that has none yet gets its latest probe with a value. */
  latestSourcesAt(index: number): Map<string, Source> {
    const probes = [...(this.questions.at(index)?.runs.values() ?? [])];
    const latest = probes
      .filter(({ plan, sampling }) => (sampling ? sampling.trials > 0 : plan && plan.refusal === undefined))
      .flatMap((run) => run.campaign.schemes.map(({ name }, scheme) => [name, { run, scheme }] as const));
    return new Map([...latest, ...this.sourcesAt(index)]);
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
    if (!point.finished) return true;
    this.unfinished.delete(point);
    for (const question of this.waiting.get(point) ?? []) this.advance(question);
    this.waiting.delete(point);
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
    for (const { plan, spec } of this.byKey.values())
      if (plan && plan.refusal === undefined) return { task: { kind: 'canary', point: spec }, expected: plan.canary };
    return undefined;
  }

  /** There is no forecast before `warmUpSeconds` of trials. */
  progress(warmUpSeconds = WARM_UP_SECONDS): Progress {
    const runs = this.everyRun();
    const forecasts = runs.flatMap(({ spent, sampling, finished, secondsPerTrial }) => {
      if (!sampling || spent.trials === 0) return [];
      const trialsLeft = finished ? 0 : Math.max(0, sampling.judgement.expectedTrials - sampling.trials);
      const left = trialsLeft * secondsPerTrial;
      return Number.isFinite(left) ? [{ left, whole: left + spent.seconds, finished }] : [];
    });
    const unknown = this.unfinished.size - forecasts.filter(({ finished }) => !finished).length;
    const typical = sum(forecasts.map(({ whole }) => whole)) / forecasts.length;
    return {
      trials: sum(runs.map((point) => point.sampling?.trials ?? 0)),
      points: this.points.length + this.questions.length,
      finishedPoints: [...this.points, ...this.questions].filter(({ finished }) => finished).length,
      cpuSecondsLeft: this.finished
        ? 0
        : forecasts.length === 0 || sum(runs.map(({ spent }) => spent.seconds)) < warmUpSeconds
          ? null
          : sum(forecasts.map(({ left }) => left)) + unknown * typical,
    };
  }

  /** Of the whole campaign, even in a part. `unfinished` is the status to report if work remains. */
  result(unfinished: Exclude<RunStatus, 'complete'> = 'partial'): Result {
    const { job } = this;
    if (this.part) return new CampaignRun(job, this.store, undefined, this.byKey).result(unfinished);
    const status = this.finished ? 'complete' : unfinished;
    return job.questions ? buildAnswers(job, this.questions, status) : buildResult(job, this.points, status);
  }

  private advance(question: QuestionRun): void {
    const awaited = question.advance();
    if (awaited) this.waiting.set(awaited, [...(this.waiting.get(awaited) ?? []), question]);
  }
}
