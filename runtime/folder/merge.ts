/** Joins the folders of a job array into one run. Tallies are exact sums, so the order and any repeats change nothing. */
import { cpSync, existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CampaignRun } from '../../coordinator/campaign-run.js';
import { partHolding } from '../../coordinator/part.js';
import type { StoredSegment } from '../../coordinator/segment.js';
import type { PointChanges, RunRecord, RunStore } from '../../coordinator/store.js';
import { InputError, RunError } from '../../shared/errors.js';
import { hashOf } from '../../shared/json.js';
import type { Result } from '../../shared/result.js';
import { isSameTally } from '../../shared/stats/tally.js';
import { DOWNLOADED_INPUTS } from '../local/local-files.js';
import { changeBetween } from './additions.js';
import { KEPT_PLUGINS, writeArtifact } from './artifact.js';
import { holdsRun, RunFolder, usingFolder } from './run-folder.js';

export interface Merged {
  readonly result: Result;
  /** As K/N: the parts with a point that is not finished. */
  readonly missing: readonly string[];
  /** Folders of jobs that died before they stored anything. */
  readonly empty: readonly string[];
}

export async function mergeRuns(given: readonly string[], out: string): Promise<Merged> {
  const empty = given.filter((path) => !holdsRun(path));
  const folders = given.filter((path) => holdsRun(path));
  if (folders.length === 0) throw new InputError(`none of these folders holds a run: ${given.join(', ')}`);
  const records: RunRecord[] = [];
  for (const path of folders) records.push(await usingFolder(new RunFolder(path, 'read'), (folder) => folder.record()));
  const [{ job }] = records;
  records.forEach((record, index) => {
    if (hashOf(record.job) === hashOf(job)) return;
    const change = changeBetween(job, record.job) ?? changeBetween(record.job, job) ?? 'the name, stop or confidence';
    throw new InputError(
      `${folders[0]} and ${folders[index]} hold different campaigns: they differ in ${change}. Nothing was written`,
    );
  });

  return usingFolder(new RunFolder(out, 'create'), async (target) => {
    target.checkAdmits(job);
    const paths = Object.assign({}, ...records.map((record) => record.paths)) as Record<string, string>;
    target.store.saveRecord({ job, paths });
    for (const path of folders.filter((each) => resolve(each) !== resolve(out))) {
      await usingFolder(new RunFolder(path, 'read'), ({ store }) =>
        target.store.savePoints(newsIn(store, target.store, path)),
      );
      for (const kept of [KEPT_PLUGINS, DOWNLOADED_INPUTS].filter((name) => existsSync(join(path, name))))
        cpSync(join(path, kept), join(out, kept), { recursive: true, force: false });
    }
    const run = new CampaignRun(job, target.store);
    const result = run.result();
    await writeArtifact(out, result, paths, []);
    const parts = records.find(({ part }) => part)?.part?.of ?? 1;
    const missing = new Set(run.unfinishedPoints().map((point) => partHolding(point, parts)));
    return { result, empty, missing: [...missing].sort((a, b) => a - b).map((number) => `${number}/${parts}`) };
  });
}

/** What `source` holds beyond `target`. Work that both hold must agree. */
function newsIn(source: RunStore, target: RunStore, path: string): PointChanges[] {
  const disagreement = new RunError(
    `${path} has other numbers than another folder for the same work, so one of them ran on a faulty machine or another version; ` +
      'find it with faultline verify, and merge into a new folder',
  );
  const placeOf = ({ stratum, first, end }: StoredSegment): string => `${stratum} ${first} ${end}`;
  const { job } = source.loadRecord() as RunRecord;
  return new CampaignRun(job, source).everyRun().flatMap(({ spec: { key }, plan }) => {
    if (!plan) return [];
    if (hashOf(target.loadPlan(key) ?? plan) !== hashOf(plan)) throw disagreement;
    const held = new Map(target.loadSegments(key).map((segment) => [placeOf(segment), segment]));
    const segments = source.loadSegments(key).filter((segment) => {
      const twin = held.get(placeOf(segment));
      if (twin && hashOf(twin.done) === hashOf(segment.done) && !isSameTally(twin.tally, segment.tally))
        throw disagreement;
      return segment.tally.trials > (twin?.tally.trials ?? 0);
    });
    return [{ key, plan, segments }];
  });
}
