import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { CampaignRun } from '../../coordinator/campaign-run.js';
import type { StoredSegment } from '../../coordinator/segment.js';
import type { PointChanges, RunRecord } from '../../coordinator/store.js';
import { InputError } from '../../shared/errors.js';
import type { PointPlan } from '../../shared/task.js';
import type { Connection } from '../../shared/wire/connection.js';
import { ContentFolder } from '../../shared/wire/content-folder.js';
import { bytesOfChunks, tallyFromWire } from '../../shared/wire/convert.js';
import type { ExportPart } from '../../shared/wire/generated/messages.js';
import type { CAMPAIGNS } from '../../shared/wire/schema.js';
import { DOWNLOADED_INPUTS } from '../local/local-files.js';
import { keepPluginFile, writeArtifact } from '../folder/artifact.js';
import { RunFolder, usingFolder } from '../folder/run-folder.js';
import { openParcel } from '../plugins/parcel.js';

/** Copies a campaign into a run folder: a new one, or one that holds an earlier copy. */
export async function downloadRun(connection: Connection<typeof CAMPAIGNS>, id: string, out: string): Promise<void> {
  const { record, points } = await collect(connection.download('Export', { id }));
  await usingFolder(new RunFolder(out, 'create'), async (folder) => {
    const { store } = folder;
    folder.checkAdmits(record.job);
    if (points.some(({ key, plan }) => (store.loadPlan(key) ?? plan)?.canary !== plan?.canary))
      throw new InputError(`${out} holds trials from a machine that computes other numbers; choose another --out`);
    const inputs = new ContentFolder(join(out, DOWNLOADED_INPUTS));
    const paths: Record<string, string> = {};
    for (const { sha256 } of record.job.inputs) {
      if (!(await inputs.has(sha256)))
        await inputs.put(sha256, bytesOfChunks(connection.download('FetchInput', { sha256 })));
      paths[sha256] = inputs.pathOf(sha256);
    }
    const { parcels, ...job } = record.job;
    for (const sha256 of parcels?.uploads ?? []) {
      const { bundle, sources } = openParcel(await text(bytesOfChunks(connection.download('FetchInput', { sha256 }))));
      for (const [place, content] of Object.entries(sources))
        keepPluginFile(out, bundle.sha256, place, Buffer.from(content, 'base64'));
    }
    store.savePoints(points);
    store.saveRecord({ ...record, job, paths });
    await writeArtifact(out, new CampaignRun(job, store).result(record.ended?.status), paths, []);
  });
}

async function collect(
  parts: AsyncIterable<ExportPart>,
): Promise<{ record: Omit<RunRecord, 'paths'>; points: PointChanges[] }> {
  const chunks: Uint8Array[] = [];
  const points: (PointChanges & { segments: StoredSegment[] })[] = [];
  for await (const { recordJson, point, segment } of parts) {
    if (recordJson) chunks.push(recordJson.data);
    if (point) points.push({ key: point.key, plan: JSON.parse(point.planJson) as PointPlan, segments: [] });
    if (!segment?.tally) continue;
    const done = segment.done.map(({ first, end }) => [first, end] as const);
    points.at(-1)?.segments.push({ ...segment, done, tally: tallyFromWire(segment.tally) });
  }
  return { record: JSON.parse(Buffer.concat(chunks).toString()) as Omit<RunRecord, 'paths'>, points };
}
