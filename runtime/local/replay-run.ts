import { CampaignRun } from '../../coordinator/campaign-run.js';
import type { TrialStory } from '../../report/story.js';
import { requireName } from '../../shared/campaign/names.js';
import { InputError, RunError } from '../../shared/errors.js';
import type { PointResult } from '../../shared/result.js';
import { replayTrial } from '../../worker/replay.js';
import { TaskRunner } from '../../worker/task-runner.js';
import { LocalFiles } from './local-files.js';
import { checkSamePlugins, type LoadedPlugins } from '../plugins/load.js';
import { RunFolder, usingFolder } from '../folder/run-folder.js';

export interface TrialChoice {
  /** STRATUM:TRIAL, as in a result's `failingTrials`. Default: the first that is kept. */
  trial?: string;
  /** Counted from 1. Default: the first point with a failure. */
  point?: number;
  /** Whose failure to take when no trial is named. */
  scheme?: string;
}

export function replayRun(path: string, choice: TrialChoice, { catalog, bundles }: LoadedPlugins): Promise<TrialStory> {
  return usingFolder(new RunFolder(path, 'read'), async (folder) => {
    const { job, paths } = folder.record();
    checkSamePlugins(job.plugins, bundles);
    const run = new CampaignRun(job, folder.store);
    const { points } = run.result();
    const names = job.campaign.schemes.map(({ name }) => name);
    const { index, id, scheme } = chooseTrial(points, names, choice);
    // Under a question, schemes of one sweep point may have run apart.
    const sources = run.sourcesAt(index);
    const runs = new Set([...sources.values()].map((source) => source.run));
    if (scheme === undefined && runs.size > 1)
      throw new InputError('the schemes of this run have trials of their own; say whose with --scheme');
    const source = scheme === undefined ? [...runs].at(0) : sources.get(scheme)?.run;
    if (!source) throw new InputError(`"${scheme ?? names[0]}" has no trials at this point`);
    const [stratum, trial] = parseId(id, source.sampling?.sample().trials ?? []);

    const files = new LocalFiles(path, { ...paths });
    for (const input of job.inputs) await files.identify(input);
    const prepared = await new TaskRunner(catalog, files).prepare(source.spec);
    if ((await prepared.canary()) !== source.plan?.canary) {
      throw new RunError(
        'this machine computes other numbers than the one that made the run; replay it with the same versions of Node.js and Faultline',
      );
    }
    return {
      point: index + 1,
      sweep: points[index].sweep,
      trial: id,
      schemes: source.spec.schemes.map(({ name }) => name),
      ...(await replayTrial(prepared, stratum, trial)),
    };
  });
}

function chooseTrial(
  points: readonly PointResult[],
  schemes: readonly string[],
  choice: TrialChoice,
): { index: number; id: string; scheme?: string } {
  const { trial, point, scheme } = choice;
  if (point !== undefined && point > points.length)
    throw new InputError(`--point ${point}: the run has ${points.length}`);
  const wanted = scheme === undefined ? schemes : [requireName('scheme', scheme, schemes)];
  if (trial !== undefined) {
    if (point === undefined && points.length > 1)
      throw new InputError(`the run has ${points.length} sweep points; say which with --point`);
    return { index: (point ?? 1) - 1, id: trial, scheme: scheme === undefined ? undefined : wanted[0] };
  }
  for (const index of point === undefined ? points.keys() : [point - 1]) {
    const failing = new Map(Object.entries(points[index].failingTrials));
    const [found] = wanted.flatMap((name) => (failing.get(name) ?? []).map((id) => ({ index, id, scheme: name })));
    if (found) return found;
  }
  if (points.every(({ trials }) => trials === 0))
    throw new InputError('this run holds no trials: it was solved without sampling, or has not started');
  throw new InputError(
    `no failing trial is kept${scheme === undefined ? '' : ` for "${wanted[0]}"`}; name any trial, such as --trial 0:0`,
  );
}

function parseId(id: string, strata: readonly number[]): [stratum: number, trial: number] {
  const [, stratum = '0', trial] = /^(?:(\d+):)?(\d+)$/.exec(id) ?? [];
  if (trial === undefined)
    throw new InputError(`--trial ${id}: expected STRATUM:TRIAL, as in a result's failingTrials`);
  if (!(Number(trial) < (strata.at(Number(stratum)) ?? 0))) {
    const held = strata.map((trials, index) => `${trials} in stratum ${index}`).join(', ');
    throw new InputError(`--trial ${id}: no such trial was run; this point has ${held || 'none'}`);
  }
  return [Number(stratum), Number(trial)];
}
