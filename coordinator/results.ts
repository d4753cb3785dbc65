/** From plans and tallies to the result document. */
import type { Job } from '../shared/campaign/campaign.js';
import type { Json } from '../shared/json.js';
import { sentencesOf, warningsAmong } from '../shared/notes.js';
import { RESULT_FORMAT, type Estimate, type PointResult, type Result, type RunStatus } from '../shared/result.js';
import { comparePairs } from '../shared/stats/comparisons.js';
import type { Contender } from '../shared/stats/contrast.js';
import type { Sample } from '../shared/stats/sample.js';
import { KEPT_FAILURES } from '../shared/stats/tally.js';
import { againstFirst, contendersOf, contradictionWarning, estimateOf, significanceOf } from './contenders.js';
import { assumptionsAcross } from './point-assumptions.js';
import type { PointRun } from './point-run.js';
import { seriesResults } from './series-results.js';

/** Past this many, contradictions are only counted: each estimate carries its own note. */
const LISTED_CONTRADICTIONS = 5;

/** A point with its sample so far, and for each of the campaign's metrics its schemes. */
interface MeasuredPoint {
  readonly run: PointRun;
  readonly sweep: Record<string, Json>;
  readonly sample: Sample | undefined;
  readonly metrics: readonly { name: string; contenders: (Contender | undefined)[] }[];
}

/** `isBrief` leaves out the comparisons, curves and breakdowns, which take most of the time. */
export function buildResult(job: Job, points: readonly PointRun[], status: RunStatus, isBrief = false): Result {
  const measured = points.map((run, index): MeasuredPoint => {
    const sample = run.sampling?.sample();
    const metrics = job.campaign.metrics.map((name) => ({
      name,
      contenders: contendersOf(job.campaign, run.plan, sample, name),
    }));
    return { run, sweep: job.points[index].sweep, sample, metrics };
  });
  const unpaired = points.some((point) => point.plan?.sampling?.paired === false) && job.campaign.schemes.length > 1;
  const assumptions = [
    ...sentencesOf(contradictionsIn(measured).map((warning) => ({ warning }))),
    ...assumptionsAcross(
      measured.flatMap(({ sweep, run: { plan } }) => (plan ? { sweep, assumptions: plan.assumptions } : [])),
    ),
  ];
  if (unpaired) assumptions.push('The schemes cannot share their faults, so they are compared unpaired.');
  if ('until' in job.campaign.stop && points.some((point) => point.sampling))
    assumptions.push('The run stops on its comparisons, so every interval and p-value allows for repeated looks.');
  const warnings = warningsAmong([...new Set(assumptions)]);
  return {
    format: RESULT_FORMAT,
    status,
    model: { id: job.campaign.model, version: job.modelVersion },
    campaign: job.campaign,
    inputs: job.inputs.map((input) => ({ ...input, ...readingsOf(input.file, points) })),
    plugins: [...job.plugins],
    metrics: job.metrics,
    ...(job.sweptKeys && { sweptKeys: job.sweptKeys }),
    assumptions: [...new Set(assumptions)],
    ...(warnings.length > 0 && { warnings }),
    points: measured.map((point) => pointResult(job, point, isBrief)),
  };
}

function readingsOf(file: string, points: readonly PointRun[]): Pick<Result['inputs'][number], 'readings'> {
  const all = points.flatMap((point) => point.plan?.readings ?? []).filter((each) => each.file === file);
  const distinct = new Map(all.map(({ reading }) => [JSON.stringify(reading), reading]));
  return distinct.size > 0 ? { readings: [...distinct.values()] } : {};
}

function contradictionsIn(points: readonly MeasuredPoint[]): string[] {
  const all = points.flatMap(({ sweep, metrics }) => {
    const settings = Object.entries(sweep).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
    const where = settings.length > 0 ? ` at ${settings.join(', ')}` : '';
    return metrics.flatMap(({ name, contenders }) =>
      contenders.flatMap((contender) => (contender && contradictionWarning(contender, name, where)) ?? []),
    );
  });
  const rest = all.length - LISTED_CONTRADICTIONS;
  return rest > 1 ? [...all.slice(0, -rest), `${rest} more estimates contradict their closed forms.`] : all;
}

function pointResult(
  { campaign, metrics: declared }: Job,
  { run, sweep, sample, metrics }: MeasuredPoint,
  isBrief: boolean,
): PointResult {
  const { plan, sampling } = run;
  const { stop } = campaign;
  const looks = sampling?.looks ?? 0;
  const { lookShare } = significanceOf(campaign, looks);
  const alpha = (1 - campaign.confidence) * (lookShare ?? 1);
  const names = campaign.schemes.map(({ name }) => name);
  const byScheme = <Value>(valueOf: (scheme: number) => Value | undefined): Record<string, Value> =>
    Object.fromEntries(
      names.map((name, scheme) => [name, valueOf(scheme)]).filter(([, value]) => value !== undefined),
    ) as Record<string, Value>;
  const estimatesOf = (scheme: number): Record<string, Estimate> =>
    Object.fromEntries(
      metrics.flatMap(({ name, contenders: { [scheme]: contender } }) =>
        contender ? [[name, estimateOf(contender, alpha, declared[name].unit)]] : [],
      ),
    );
  const comparisons = (isBrief ? [] : metrics).flatMap(({ name, contenders }) =>
    comparePairs(againstFirst(contenders), { ...declared[name], name }, significanceOf(campaign, looks, name)),
  );
  const contradicted = metrics.some(({ contenders }) => contenders.some((contender) => contender?.contradiction?.()));
  const undecided =
    'until' in stop && comparisons.some(({ metric, verdict }) => metric === stop.metric && verdict === 'undecided');
  const schemeDetails = byScheme((scheme) => plan?.evaluation.schemes.at(scheme)?.details);
  return {
    sweep,
    trials: sample?.totalTrials ?? 0,
    ...(!('trials' in stop) && {
      targetMet: !undecided && !contradicted && (sampling?.judgement.targetMet ?? run.finished),
    }),
    ...(lookShare !== undefined && { look: { number: looks, share: lookShare } }),
    strata:
      plan?.sampling?.strata.map(({ name, weight }, index) => ({ name, weight, trials: sample?.trials[index] ?? 0 })) ??
      [],
    schemes: byScheme(estimatesOf),
    comparisons,
    ...seriesResults(isBrief ? [] : names, plan, sample, alpha),
    storageOverhead: byScheme((scheme) => plan?.storageOverhead.at(scheme)),
    failingTrials: byScheme((scheme) =>
      sample && plan?.sampling?.failure ? failingTrials(sample, scheme) : undefined,
    ),
    ...(plan?.evaluation.details !== undefined && { details: plan.evaluation.details }),
    ...(Object.keys(schemeDetails).length > 0 && { schemeDetails }),
  };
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
