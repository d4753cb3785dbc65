/** Does a stored run's work again, and compares. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CampaignRun } from '../../coordinator/campaign-run.js';
import type { PointRun } from '../../coordinator/point-run.js';
import type { StoredSegment } from '../../coordinator/segment.js';
import { hashOf } from '../../shared/json.js';
import { sum } from '../../shared/numerics/arrays.js';
import type { Result } from '../../shared/result.js';
import { isSameTally, Tally } from '../../shared/stats/tally.js';
import type { PointPlan, Task } from '../../shared/task.js';
import type { ThreadPool } from '../../worker/thread-pool.js';
import { resultFileIn } from '../folder/artifact.js';
import { RunFolder, usingFolder } from '../folder/run-folder.js';
import type { PluginBundle } from '../plugins/evaluate.js';
import { checkSamePlugins } from '../plugins/load.js';
import { LocalFiles } from './local-files.js';

/** A sample is this share of the trials of a few points. It is drawn afresh each time, so that it cannot be foreseen. */
const [SAMPLED_SHARE, SAMPLED_POINTS] = [0.05, 8];

const OTHER_MACHINE =
  'the machine that made the run also fails the check of its arithmetic against this one, which may be the whole ' +
  'cause; Faultline 0.1.0 on Node.js 24 or later rounded powers otherwise';

export interface Verification {
  readonly points: { checked: number; stored: number };
  readonly trials: { checked: number; stored: number };
  /** Empty when everything that was checked agrees. */
  readonly differences: readonly string[];
}

export async function verifyRun(
  path: string,
  plugins: readonly PluginBundle[],
  pool: ThreadPool,
  all: boolean,
): Promise<Verification> {
  const { run, paths, stored } = await usingFolder(new RunFolder(path, 'read'), (folder) => {
    const { job, paths } = folder.record();
    const run = new CampaignRun(job, folder.store);
    const planned = run.everyRun().filter(({ plan }) => plan);
    return {
      run,
      paths,
      stored: planned.map((point) => ({ point, segments: folder.store.loadSegments(point.spec.key) })),
    };
  });
  checkSamePlugins(run.job.plugins, plugins);
  const files = new LocalFiles(path, { ...paths });
  for (const input of run.job.inputs) await files.identify(input);
  const perform = (task: Task): ReturnType<ThreadPool['run']> => pool.run({ task, inputs: files.paths });

  const chosen = all
    ? stored
    : shuffled(stored)
        .slice(0, SAMPLED_POINTS)
        .map(({ point, segments }) => ({ point, segments: sampleOf(segments) }));
  const differences = compareResultFile(path, run.result());
  const machine = { computesOtherwise: false };
  const checks = chosen.flatMap(({ point, segments }) => {
    const where = `point ${run.indexOf(point.spec.key) + 1}`;
    const checkPlan = async (): Promise<void> => {
      const outcome = await perform({ kind: 'plan', point: point.spec });
      const plan = outcome.kind === 'plan' ? outcome.plan : undefined;
      if (plan?.canary !== point.plan?.canary) machine.computesOtherwise = true;
      if (hashOf(numbersOf(plan)) !== hashOf(numbersOf(point.plan)))
        differences.push(`${where}: its closed forms or weights differ`);
    };
    const checkSegment = async (segment: StoredSegment): Promise<void> => {
      if (!isSameTally(await repeated(point, segment, perform), segment.tally))
        differences.push(`${where}, stratum ${segment.stratum}: trials ${segment.first} to ${segment.end - 1} differ`);
    };
    return [checkPlan, ...segments.map((segment) => () => checkSegment(segment))];
  });
  const queue = checks.values();
  await Promise.all(
    Array.from({ length: pool.threads }, async () => {
      for (const check of queue) await check();
    }),
  );
  const trialsIn = (points: typeof stored): number =>
    sum(points.flatMap(({ segments }) => segments.map(({ tally }) => tally.trials)));
  return {
    points: { checked: chosen.length, stored: stored.length },
    trials: { checked: trialsIn(chosen), stored: trialsIn(stored) },
    differences: [
      ...differences.sort(),
      ...(differences.length > 0 && machine.computesOtherwise ? [OTHER_MACHINE] : []),
    ],
  };
}

async function repeated(
  { spec }: PointRun,
  { stratum, done, tally }: StoredSegment,
  perform: (task: Task) => ReturnType<ThreadPool['run']>,
): Promise<Tally> {
  const total = new Tally(tally.layers[0].length);
  for (const [first, end] of done) {
    const outcome = await perform({ kind: 'trials', point: spec, stratum, first, end });
    if (outcome.kind === 'trials') total.add(outcome.tally);
  }
  return total;
}

/** Wording may change between versions that compute the same. */
function numbersOf(plan: PointPlan | undefined): unknown {
  const values = plan?.evaluation.schemes.map(({ metrics, curves }) => [
    Object.fromEntries(Object.entries(metrics).map(([name, form]) => [name, form?.value])),
    curves?.map((curve) => curve.values),
  ]);
  return [values, plan?.sampling?.strata.map(({ weight }) => weight)];
}

function compareResultFile(path: string, result: Result): string[] {
  const file = resultFileIn(path);
  if (!existsSync(join(path, file)) || result.status !== 'complete') return [];
  const agrees =
    readFileSync(join(path, file), 'utf8').replaceAll('\r\n', '\n').trim() === JSON.stringify(result, null, 2);
  return agrees ? [] : [`${file} is not what the stored work gives; it was edited, or written by another version`];
}

function shuffled<Item>(items: readonly Item[]): Item[] {
  return items
    .map((item) => ({ item, rank: Math.random() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}

/** Any segment may be drawn first, so that none is safe from a check. The rest fill up the share. */
function sampleOf(segments: readonly StoredSegment[]): StoredSegment[] {
  let room = SAMPLED_SHARE * sum(segments.map(({ tally }) => tally.trials));
  return shuffled(segments).filter(({ tally }, index) => {
    if (index > 0 && tally.trials > room) return false;
    room -= tally.trials;
    return true;
  });
}
