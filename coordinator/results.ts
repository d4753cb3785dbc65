/** From plans and tallies to the result document. */
import type { Job } from '../shared/campaign/campaign.js';
import type { Json } from '../shared/json.js';
import { RESULT_FORMAT, type Estimate, type PointResult, type Result, type RunStatus } from '../shared/result.js';
import { compareWith, type Contender } from '../shared/stats/comparisons.js';
import { measureOfClosedForm, toEstimate } from '../shared/stats/estimate.js';
import { measure } from '../shared/stats/measure.js';
import type { Sample } from '../shared/stats/sample.js';
import { KEPT_FAILURES } from '../shared/stats/tally.js';
import type { PointPlan } from '../shared/task.js';
import type { PointRun } from './point-run.js';
import { seriesResults } from './series-results.js';

export function buildResult(job: Job, points: readonly PointRun[], status: RunStatus): Result {
  const unpaired = points.some((point) => point.plan?.sampling?.paired === false) && job.campaign.schemes.length > 1;
  const assumptions = points.flatMap((point) => point.plan?.assumptions ?? []);
  if (unpaired) assumptions.push('The schemes cannot share their faults, so they are compared unpaired.');
  return {
    format: RESULT_FORMAT,
    status,
    model: { id: job.campaign.model, version: job.modelVersion },
    campaign: job.campaign,
    inputs: [...job.inputs],
    plugins: [...job.plugins],
    metrics: job.metrics,
    assumptions: [...new Set(assumptions)],
    points: points.map((point, index) => pointResult(job, point, job.points[index].sweep)),
  };
}

/** Each scheme's measure of one metric, in the campaign's order; undefined where there is none yet, or none applies. */
export function contendersOf(
  point: PointRun,
  sample: Sample | undefined,
  metric: string,
  alpha: number,
): (Contender | undefined)[] {
  return point.spec.schemes.map(({ name }, scheme) => {
    const source = point.plan?.sources[scheme][metric];
    if (source === 'sampled' && sample?.totalTrials)
      return { name, sample, measure: measure(sample, metric, scheme, alpha) };
    const closedForm = source === 'evaluated' && point.plan?.evaluation.schemes[scheme].metrics[metric];
    return closedForm ? { name, measure: measureOfClosedForm(closedForm) } : undefined;
  });
}

function pointResult({ campaign, metrics }: Job, point: PointRun, sweep: Record<string, Json>): PointResult {
  const { plan, sampling } = point;
  const alpha = 1 - campaign.confidence;
  const sample = sampling?.sample();
  const names = campaign.schemes.map(({ name }) => name);
  const byScheme = <Value>(valueOf: (scheme: number) => Value | undefined): Record<string, Value> =>
    Object.fromEntries(
      names.map((name, scheme) => [name, valueOf(scheme)]).filter(([, value]) => value !== undefined),
    ) as Record<string, Value>;
  const measured = campaign.metrics.map((name) => ({
    metric: { ...metrics[name], name },
    contenders: contendersOf(point, sample, name, alpha),
  }));
  const schemeDetails = byScheme((scheme) => plan?.evaluation.schemes.at(scheme)?.details);
  return {
    sweep,
    trials: sample?.totalTrials ?? 0,
    ...(!('trials' in campaign.stop) && { targetMet: sampling?.judgement.targetMet ?? point.finished }),
    strata:
      plan?.sampling?.strata.map(({ name, weight }, index) => ({ name, weight, trials: sample?.trials[index] ?? 0 })) ??
      [],
    schemes: byScheme((scheme) =>
      Object.fromEntries(
        measured.flatMap(({ metric, contenders }) => {
          const found = contenders[scheme];
          return found && plan
            ? [[metric.name, { ...toEstimate(found.measure, metric.unit), ...closedFormOf(plan, scheme, metric.name) }]]
            : [];
        }),
      ),
    ),
    comparisons: measured.flatMap(({ metric, contenders: [baseline, ...others] }) =>
      baseline
        ? compareWith(
            baseline,
            others.filter((other) => other !== undefined),
            metric,
            alpha,
          )
        : [],
    ),
    ...seriesResults(names, plan, sample, alpha),
    storageOverhead: byScheme((scheme) => plan?.storageOverhead.at(scheme)),
    failingTrials: byScheme((scheme) =>
      sample && plan?.sampling?.failure ? failingTrials(sample, scheme) : undefined,
    ),
    ...(plan?.evaluation.details !== undefined && { details: plan.evaluation.details }),
    ...(Object.keys(schemeDetails).length > 0 && { schemeDetails }),
  };
}

function closedFormOf(plan: PointPlan, scheme: number, metric: string): Pick<Estimate, 'exact' | 'closedForm'> {
  const found = plan.evaluation.schemes.at(scheme)?.metrics[metric];
  if (!found || found.value === null) return {};
  const { preferred, ...closedForm } = found;
  return found.kind === 'exact' ? { exact: found.value } : { closedForm };
}

/** Ids are STRATUM:TRIAL. The first failure of each stratum comes before the second of any. */
function failingTrials(sample: Sample, scheme: number): string[] {
  return sample.tallies
    .flatMap((tally, stratum) =>
      (tally.failures.at(scheme) ?? []).map((trial, rank) => ({ rank, id: `${stratum}:${trial}` })),
    )
    .sort((a, b) => a.rank - b.rank)
    .slice(0, KEPT_FAILURES)
    .map(({ id }) => id);
}
