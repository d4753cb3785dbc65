/** The result of a campaign with a question: its answers, and each scheme's estimates from the probe that it last ran in. */
import type { Findings } from '../questions/probe.js';
import type { Job } from '../shared/campaign/campaign.js';
import { warningsAmong } from '../shared/notes.js';
import { sum } from '../shared/numerics/arrays.js';
import type { PointResult, Result, RunStatus } from '../shared/result.js';
import { assumptionsAcross } from './point-assumptions.js';
import type { PointRun } from './point-run.js';
import type { QuestionRun } from './question-run.js';
import { buildResult } from './results.js';

/** Where a scheme's estimates come from. */
export interface Source {
  readonly run: PointRun;
  /** Its position in that run. */
  readonly scheme: number;
}

export function sourcesOf(question: QuestionRun, findings = question.findings()): Map<string, Source> {
  return new Map(
    findings.flatMap(({ readings = [] }) =>
      [...readings].flatMap(([name, { measurement, scheme }]) => {
        const run = question.runs.get(measurement.probe);
        return run ? [[name, { run, scheme }] as const] : [];
      }),
    ),
  );
}

export function buildAnswers(job: Job, questions: readonly QuestionRun[], status: RunStatus): Result {
  const findings = questions.map((question) => question.findings());
  const built = questions.map((question, index) => answerAt(job, index, question, findings[index], status));
  const parts = built.flatMap((point) => point.parts);
  const all = findings.flat();
  const begun = built.flatMap(({ point: { sweep }, parts }, index) => {
    const assumptions = [...parts, ...findings[index]].flatMap((each) => each.assumptions ?? []);
    return assumptions.length > 0 ? { sweep, assumptions } : [];
  });
  const assumptions = assumptionsAcross(begun);
  const warnings = warningsAmong(assumptions);
  const { points, warnings: none, ...head } = buildResult(job, [], status);
  return {
    ...head,
    inputs: parts.at(0)?.inputs ?? head.inputs,
    assumptions,
    ...(warnings.length > 0 && { warnings }),
    ...(job.campaign.solve && { solutions: all.flatMap(({ solutions = [] }) => solutions) }),
    ...(job.campaign.uncertain && { uncertainty: all.flatMap(({ uncertainty = [] }) => uncertainty) }),
    points: built.map(({ point }) => point),
  };
}

function answerAt(
  job: Job,
  index: number,
  question: QuestionRun,
  findings: Findings[],
  status: RunStatus,
): { point: PointResult; parts: Result[] } {
  const { sweep } = job.points[index];
  const [{ choice, featured, targetMet }] = findings;
  const sources = sourcesOf(question, findings);
  const detailed = new Set((featured ?? [...sources.keys()]).map((name) => sources.get(name)?.run));
  const parts = new Map(
    [...new Set([...sources.values()].map(({ run }) => run))].map((run) => [
      run,
      buildResult(
        { ...job, campaign: run.campaign, points: [{ sweep, spec: run.spec }] },
        [run],
        status,
        !detailed.has(run),
      ),
    ]),
  );
  const names = job.campaign.schemes.map(({ name }) => name);
  const pointOf = (name: string): PointResult | undefined => {
    const source = sources.get(name);
    return source && parts.get(source.run)?.points[0];
  };
  const byScheme = <Value>(fieldOf: (point: PointResult) => Record<string, Value> | undefined): Record<string, Value> =>
    Object.fromEntries(
      names.flatMap((name) => {
        const point = pointOf(name);
        const field = point && fieldOf(point);
        return field && Object.hasOwn(field, name) ? [[name, field[name]]] : [];
      }),
    );
  const seriesOf = <Series extends { scheme: string }>(fieldOf: (point: PointResult) => Series[]): Series[] =>
    names.flatMap((name) => {
      const point = (featured?.includes(name) ?? true) ? pointOf(name) : undefined;
      return point ? fieldOf(point).filter(({ scheme }) => scheme === name) : [];
    });
  const points = [...parts.values()].map(({ points: [point] }) => point);
  // Comparisons and strata describe one sample, which all schemes share only if they ran together to the end.
  const shared = points.length === 1 && sources.size === names.length ? points[0] : undefined;
  const schemeDetails = byScheme((point) => point.schemeDetails);
  const isMet = question.finished && (targetMet ?? true) && points.every((point) => point.targetMet !== false);
  const point: PointResult = {
    sweep,
    trials: sum([...new Set(question.runs.values())].map(({ sampling }) => sampling?.trials ?? 0)),
    ...(!('trials' in job.campaign.stop) && { targetMet: isMet }),
    ...(choice && { choice }),
    strata: shared?.strata ?? [],
    schemes: { ...Object.fromEntries(names.map((name) => [name, {}])), ...byScheme((each) => each.schemes) },
    comparisons: shared?.comparisons ?? [],
    curves: seriesOf(({ curves }) => curves),
    breakdowns: seriesOf(({ breakdowns }) => breakdowns),
    storageOverhead: byScheme((each) => each.storageOverhead),
    failingTrials: byScheme((each) => each.failingTrials),
    ...(shared?.details !== undefined && { details: shared.details }),
    ...(Object.keys(schemeDetails).length > 0 && { schemeDetails }),
  };
  return { point, parts: [...parts.values()] };
}
