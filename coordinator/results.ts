/** From plans and tallies to the result document. */
import type { Job } from '../shared/campaign/campaign.js';
import type { Json } from '../shared/json.js';
import { warningsAmong } from '../shared/notes.js';
import { RESULT_FORMAT, type Estimate, type PointResult, type Result, type RunStatus } from '../shared/result.js';
import { comparePairs } from '../shared/stats/comparisons.js';
import { toEstimate, withinUnit } from '../shared/stats/estimate.js';
import type { Sample } from '../shared/stats/sample.js';
import { KEPT_FAILURES } from '../shared/stats/tally.js';
import type { PointPlan } from '../shared/task.js';
import { againstFirst, contendersOf, standardOf } from './contenders.js';
import type { PointRun } from './point-run.js';
import { seriesResults } from './series-results.js';

export function buildResult(job: Job, points: readonly PointRun[], status: RunStatus): Result {
  const unpaired = points.some((point) => point.plan?.sampling?.paired === false) && job.campaign.schemes.length > 1;
  const assumptions = points.flatMap((point) => point.plan?.assumptions ?? []);
  if (unpaired) assumptions.push('The schemes cannot share their faults, so they are compared unpaired.');
  if ('until' in job.campaign.stop && points.some((point) => point.sampling))
    assumptions.push('The run stops on its comparisons, so every interval and p-value allows for repeated looks.');
  const warnings = warningsAmong([...new Set(assumptions)]);
  return {
    format: RESULT_FORMAT,
    status,
    model: { id: job.campaign.model, version: job.modelVersion },
    campaign: job.campaign,
    inputs: [...job.inputs],
    plugins: [...job.plugins],
    metrics: job.metrics,
    assumptions: [...new Set(assumptions)],
    ...(warnings.length > 0 && { warnings }),
    points: points.map((point, index) => pointResult(job, point, job.points[index].sweep)),
  };
}

function pointResult({ campaign, metrics }: Job, point: PointRun, sweep: Record<string, Json>): PointResult {
  const { plan, sampling } = point;
  const { stop } = campaign;
  const looks = sampling?.looks ?? 0;
  const { lookShare } = standardOf(campaign, looks);
  const alpha = (1 - campaign.confidence) * (lookShare ?? 1);
  const sample = sampling?.sample();
  const names = campaign.schemes.map(({ name }) => name);
  const byScheme = <Value>(valueOf: (scheme: number) => Value | undefined): Record<string, Value> =>
    Object.fromEntries(
      names.map((name, scheme) => [name, valueOf(scheme)]).filter(([, value]) => value !== undefined),
    ) as Record<string, Value>;
  const measured = campaign.metrics.map((name) => ({
    metric: { ...metrics[name], name },
    contenders: contendersOf(campaign, plan, sample, name),
  }));
  const comparisons = measured.flatMap(({ metric, contenders }) =>
    comparePairs(againstFirst(contenders), metric, standardOf(campaign, looks, metric.name)),
  );
  const undecided =
    'until' in stop && comparisons.some(({ metric, verdict }) => metric === stop.metric && verdict === 'undecided');
  const schemeDetails = byScheme((scheme) => plan?.evaluation.schemes.at(scheme)?.details);
  return {
    sweep,
    trials: sample?.totalTrials ?? 0,
    ...(!('trials' in stop) && { targetMet: !undecided && (sampling?.judgement.targetMet ?? point.finished) }),
    ...(lookShare !== undefined && { look: { number: looks, share: lookShare } }),
    strata:
      plan?.sampling?.strata.map(({ name, weight }, index) => ({ name, weight, trials: sample?.trials[index] ?? 0 })) ??
      [],
    schemes: byScheme((scheme) =>
      Object.fromEntries(
        measured.flatMap(({ metric, contenders }) => {
          const found = contenders[scheme];
          return found && plan
            ? [
                [
                  metric.name,
                  {
                    ...withinUnit(toEstimate(found.at(alpha), metric.unit)),
                    ...closedFormOf(plan, scheme, metric.name),
                  },
                ],
              ]
            : [];
        }),
      ),
    ),
    comparisons,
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
