import type { Job, Settings } from '../shared/campaign/campaign.js';
import { variedKey, withVaried } from '../shared/campaign/varied-key.js';
import { Criteria } from './choose/criteria.js';
import { Selection } from './choose/selection.js';
import { readSchemes, type Findings, type Question, type Reading, type Search, type Subject } from './probe.js';
import { Solver } from './solve/solver.js';
import { Propagation } from './uncertain/propagation.js';

/** The precision of an ordinary campaign with no stop. */
const NOMINAL_ERROR = 0.05;

/** What a job asks at one of its sweep points. */
export function questionsAt(job: Job, index: number): Question[] {
  const { campaign, metrics, questions: plan = {} } = job;
  const { sweep, spec } = job.points[index];
  const { choose, solve } = campaign;
  const schemes = campaign.schemes.map(({ cost, ...scheme }, position) =>
    cost === undefined || 'cost' in spec.schemes[position] ? campaign.schemes[position] : scheme,
  );
  const settings = Object.entries(sweep).reduce<Settings>(
    (changed, [key, value]) => withVaried(changed, variedKey(changed, key, []), value),
    { params: campaign.params, schemes },
  );
  const subject: Subject = { campaign, metrics, sweep, settings, filledSchemes: spec.schemes };
  if (solve && plan.solve) return [new Solver(subject, solve, plan.solve)];
  const criteria = new Criteria(choose ?? {}, metrics, plan.choose?.fixedCosts?.[index]);
  return [
    plan.choose ? new Selection(subject, criteria, plan.choose) : new AsWritten(subject),
    ...(plan.uncertain ? [new Propagation(subject, plan.uncertain, criteria, plan.pilot)] : []),
  ];
}

/** The point itself, with the inputs as the campaign states them. */
class AsWritten implements Question {
  private readings: Reading[] = [];

  constructor(private readonly subject: Subject) {}

  *search(): Search {
    const { settings, campaign } = this.subject;
    const { stop } = campaign;
    const effort =
      'until' in stop ? { metric: stop.metric, relativeError: NOMINAL_ERROR, maxTrials: stop.maxTrials } : stop;
    this.readings = yield* readSchemes({ ...settings, replicate: '', effort });
  }

  findings(): Findings {
    const { schemes } = this.subject.settings;
    return { readings: new Map(this.readings.map((reading, scheme) => [schemes[scheme].name, reading])) };
  }
}
