/** Compares the schemes of stored runs with any one of them. */
import type { PointSpec } from '../shared/campaign/campaign.js';
import { requireName } from '../shared/campaign/names.js';
import { InputError } from '../shared/errors.js';
import { hashOf, type Json } from '../shared/json.js';
import { once } from '../shared/once.js';
import { RESULT_FORMAT, type ComparedPair, type ComparisonResult } from '../shared/result.js';
import { comparePairs, type Pair } from '../shared/stats/comparisons.js';
import type { Contender } from '../shared/stats/contrast.js';
import type { CampaignRun } from './campaign-run.js';
import { contendersOf, contradictionWarning, estimateOf, significanceOf } from './contenders.js';

export interface NamedRun {
  /** Tells its schemes from those of the other runs. */
  readonly name: string;
  readonly run: CampaignRun;
}

export interface ComparisonChoice {
  /** SCHEME or RUN:SCHEME; default: the first scheme of the first run. */
  readonly baseline?: string;
  /** Default: all that the baseline's run has. */
  readonly metrics?: readonly string[];
}

/** One point of one run. */
interface RunPoint {
  readonly owner: NamedRun;
  readonly sweep: Record<string, Json>;
  readonly spec: PointSpec;
  readonly looks: number;
  contenders(metric: string): (Contender | undefined)[];
}

export function compareRuns(runs: readonly NamedRun[], choice: ComparisonChoice): ComparisonResult {
  const nameOf = ({ name }: NamedRun, scheme: string): string => (runs.length > 1 ? `${name}:${scheme}` : scheme);
  const { home, scheme } = findBaseline(runs, choice.baseline, nameOf);
  const { campaign, metrics: declared } = home.run.job;
  const baseline = nameOf(home, campaign.schemes[scheme].name);
  const chosen = choice.metrics?.map((metric) => requireName('metric', metric, campaign.metrics));
  const metrics = [...new Set(chosen ?? campaign.metrics)];
  const notes = new Set(runs.flatMap((other) => notesOn(other, home, metrics)));
  const others = runs.filter((other) => other !== home).map((other) => matcher(other, home, notes));

  const points = pointsOf(home).map((point) => {
    const matched = [point, ...others.flatMap((match) => match(point))];
    const comparisons = metrics.flatMap((name) => {
      const base = point.contenders(name)[scheme];
      if (!base) return [];
      const rivals = matched.filter(({ owner }) => owner.run.job.metrics[name]?.unit === declared[name].unit);
      const pairs = rivals.flatMap((rival) => {
        const twin = rival === point ? scheme : twinOf(point, scheme, rival);
        const contenders = rival.contenders(name);
        const extra = Object.entries(rival.sweep).filter(([key]) => !(key in point.sweep));
        const where = extra.map(([key, value]) => ` [${key} = ${JSON.stringify(value)}]`).join('');
        if (rival !== point && contenders[twin])
          notes.add(`${rival.owner.name} holds the baseline too, with the same seed, and is paired with its own copy.`);
        return contenders.flatMap((contender, index): Pair[] =>
          contender && index !== twin
            ? [
                [
                  { ...contender, name: nameOf(rival.owner, contender.name) + where },
                  { ...(contenders[twin] ?? base), name: baseline },
                ],
              ]
            : [],
        );
      });
      const shares = rivals.flatMap(
        ({ owner, looks }) => significanceOf(owner.run.job.campaign, looks).lookShare ?? [],
      );
      const lookShare = shares.length > 0 ? shares.reduce((a, b) => Math.min(a, b)) : undefined;
      if (lookShare !== undefined)
        notes.add('A run stopped on its comparisons, so intervals and p-values allow for repeated looks.');
      for (const warning of pairs.flat().flatMap((side) => contradictionWarning(side, name) ?? [])) notes.add(warning);
      const significance = { ...significanceOf(campaign, point.looks, name), lookShare };
      return comparePairs(pairs, { ...declared[name], name }, significance).map((comparison, index): ComparedPair => {
        const [estimate, baselineEstimate] = pairs[index].map((side) => ({
          ...estimateOf(side, significance.alpha * (lookShare ?? 1), declared[name].unit),
          trials: side.sample?.totalTrials ?? 0,
        }));
        return { ...comparison, estimate, baselineEstimate };
      });
    });
    return { sweep: point.sweep, comparisons };
  });
  if (points.every(({ comparisons }) => comparisons.length === 0)) {
    const reasons =
      notes.size > 0
        ? [...notes].join(' ')
        : 'It has no value, or no other scheme has one; name another baseline, or another run.';
    throw new InputError(`there is nothing to compare with "${baseline}". ${reasons}`);
  }
  return {
    format: RESULT_FORMAT,
    baseline,
    confidence: campaign.confidence,
    runs: runs.map(({ name, run }) => ({
      name,
      model: run.job.campaign.model,
      seed: run.job.campaign.seed,
      complete: run.finished,
    })),
    metrics: Object.fromEntries(metrics.map((name) => [name, declared[name]])),
    notes: [...notes],
    points,
  };
}

/** A bare scheme name means the first run that has it. */
function findBaseline(
  runs: readonly NamedRun[],
  wanted: string | undefined,
  nameOf: (run: NamedRun, scheme: string) => string,
): { home: NamedRun; scheme: number } {
  const all = runs.flatMap((home) => home.run.job.campaign.schemes.map(({ name }, scheme) => ({ home, scheme, name })));
  if (wanted === undefined) return all[0];
  const names = [...all.map(({ home, name }) => nameOf(home, name)), ...all.map(({ name }) => name)];
  return all[names.indexOf(requireName('baseline', wanted, [...new Set(names)])) % all.length];
}

function pointsOf(owner: NamedRun): RunPoint[] {
  const { job, points } = owner.run;
  if (job.campaign.solve)
    throw new InputError(
      `${owner.name} solves for ${job.campaign.solve.for}, so its schemes share no point to compare at`,
    );
  return job.points.map(({ spec, sweep }, index) => {
    const sources = once(() => owner.run.sourcesAt(index));
    const samples = once(() =>
      [...new Set([...sources().values()].map(({ run }) => run))].map((run) => ({
        run,
        sample: run.sampling?.sample(),
      })),
    );
    return {
      owner,
      spec,
      sweep,
      looks: points.at(index)?.sampling?.looks ?? 0,
      contenders(metric) {
        const byRun = new Map(
          samples().map(({ run, sample }) => [run, contendersOf(run.campaign, run.plan, sample, metric)]),
        );
        return job.campaign.schemes.map(({ name }) => {
          const source = sources().get(name);
          return source && byRun.get(source.run)?.[source.scheme];
        });
      },
    };
  });
}

/** Finds the points of `other` that agree with a point of `home` on every key that both sweep. */
function matcher(other: NamedRun, home: NamedRun, notes: Set<string>): (point: RunPoint) => RunPoint[] {
  const shared = Object.keys(home.run.job.campaign.sweep).filter((key) => key in other.run.job.campaign.sweep);
  const keyOf = ({ sweep }: Pick<RunPoint, 'sweep'>): string => hashOf(shared.map((key) => sweep[key]));
  const matches = new Map(home.run.job.points.map((point): [string, RunPoint[]] => [keyOf(point), []]));
  const theirs = pointsOf(other);
  for (const point of theirs) matches.get(keyOf(point))?.push(point);
  const unmatched = theirs.filter((point) => !matches.has(keyOf(point))).length;
  if (unmatched > 0)
    notes.add(
      `${home.name} lacks ${unmatched} of the ${theirs.length} sweep points of ${other.name}; they are left out.`,
    );
  return (point) => matches.get(keyOf(point)) ?? [];
}

/** Where `rival` has the same scheme on the same hardware and seed, or -1. Its tally then pairs the baseline too. */
function twinOf(point: RunPoint, scheme: number, rival: RunPoint): number {
  const identity = ({ spec, owner }: RunPoint, position: number): string => {
    const { name, ...settings } = spec.schemes[position];
    const plugins = owner.run.job.plugins.map(({ sha256 }) => sha256);
    return hashOf([spec.model, spec.modelVersion, String(spec.seed), spec.params, plugins, settings]);
  };
  const wanted = identity(point, scheme);
  return rival.spec.schemes.findIndex((_, position) => identity(rival, position) === wanted);
}

function notesOn({ name, run }: NamedRun, home: NamedRun, metrics: readonly string[]): string[] {
  const [ours, theirs] = [home.run.job, run.job];
  const [model, otherModel] = [ours, theirs].map((job) => `${job.campaign.model} version ${job.modelVersion}`);
  const missing = metrics.filter((metric) => theirs.metrics[metric]?.unit !== ours.metrics[metric].unit);
  const differing = Object.keys({ ...ours.campaign.params, ...theirs.campaign.params }).filter(
    (key) =>
      !(key in ours.campaign.sweep && key in theirs.campaign.sweep) &&
      hashOf([ours.campaign.params[key]]) !== hashOf([theirs.campaign.params[key]]),
  );
  return [
    !run.finished && `${name} is not complete; its trials so far are used.`,
    model !== otherModel && `${name} ran ${otherModel}, and ${home.name} ran ${model}.`,
    model === otherModel && differing.length > 0 && `${name} differs from ${home.name} in ${differing.join(', ')}.`,
    missing.length > 0 && `${name} has no ${missing.join(', ')}.`,
  ].filter((note) => note !== false);
}
