import type { PointSpec } from '../shared/campaign/campaign.js';
import type { InputFiles } from '../shared/campaign/inputs.js';
import { pointOf } from '../shared/campaign/point.js';
import { RunError } from '../shared/errors.js';
import type { Catalog } from '../shared/model.js';
import { sentencesOf } from '../shared/notes.js';
import { Readings } from '../shared/readings.js';
import type { Outcome, PointPlan, Task } from '../shared/task.js';
import { watchDraws } from './draw-watch.js';
import { planPoint } from './plan-point.js';
import { PreparedPoint } from './prepared-point.js';
import { prepareProbe, refusalOf } from './probe.js';

/** More than a scheduler works on at once, and few enough that a long sweep does not fill the memory. */
const KEPT_POINTS = 12;

const UNREPEATABLE =
  'the same trials gave other results when run again, so a plugin keeps state from one trial to the next, or has ' +
  'randomness of its own; clear the state when a trial starts, and draw from the random stream that Faultline passes in';

/** Does tasks on the calling thread, one at a time. */
export class TaskRunner {
  private readonly prepared = new Map<string, PreparedPoint>();
  private readonly readings = new WeakMap<PreparedPoint, Readings>();

  constructor(
    private readonly catalog: Catalog,
    private readonly files: Pick<InputFiles, 'read'>,
  ) {}

  async run(task: Task): Promise<Outcome> {
    if (task.kind === 'plan') return { kind: 'plan', plan: await this.plan(task.point) };
    const point = await this.prepare(task.point);
    if (task.kind === 'canary') return { kind: 'canary', canary: await point.canary() };
    const started = performance.now();
    const { trials, layers, failures } = await point.runTrials(task.stratum, task.first, task.end);
    return { kind: 'trials', tally: { trials, layers, failures }, seconds: (performance.now() - started) / 1000 };
  }

  async prepare(spec: PointSpec): Promise<PreparedPoint> {
    const point = this.prepared.get(spec.key) ?? (await this.prepareAnew(spec));
    this.prepared.delete(spec.key);
    this.prepared.set(spec.key, point);
    const [oldest] = this.prepared.keys();
    if (this.prepared.size > KEPT_POINTS) this.prepared.delete(oldest);
    return point;
  }

  private async plan(spec: PointSpec): Promise<PointPlan> {
    // A plan says what the point has drawn, which must not depend on the trials that this thread ran before.
    this.prepared.delete(spec.key);
    try {
      const point = await this.prepare(spec);
      const plan = await planPoint(point);
      if (this.catalog.hasPlugins && plan.sampling && !(await point.isRepeatable(plan.canary)))
        throw new RunError(UNREPEATABLE);
      return withReadings(plan, this.readings.get(point));
    } catch (error) {
      return refusalOf(error, spec);
    }
  }

  private async prepareAnew(spec: PointSpec): Promise<PreparedPoint> {
    const model = await this.catalog.load(spec.model);
    if (model.version !== spec.modelVersion) {
      throw new RunError(
        `these trials were drawn by version ${spec.modelVersion} of ${model.id}, and this Faultline has version ` +
          `${model.version}, which can neither repeat them nor add to them. The stored results still open; run the ` +
          'campaign into a new folder, or use the Faultline that began it',
      );
    }
    const readings = new Readings();
    const { point, hasDrawn } = watchDraws(pointOf(spec, this.files, readings));
    const experiment = await (spec.replicate === undefined ? model.prepare(point) : prepareProbe(model, point, spec));
    const prepared = new PreparedPoint(spec, experiment, hasDrawn);
    this.readings.set(prepared, readings);
    return prepared;
  }
}

function withReadings(plan: PointPlan, readings = new Readings()): PointPlan {
  const stored = readings.stored();
  if (stored.length === 0) return plan;
  return { ...plan, assumptions: [...plan.assumptions, ...sentencesOf(readings.notes())], readings: stored };
}
