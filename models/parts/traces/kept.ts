import type { AccessBatch } from './batch.js';
import type { ReplaySummary } from './replay.js';
import type { Workload } from './workload.js';

const MOST_KEPT_BYTES = 2 ** 26;

/** For a model that replays in every trial: keeps the batches if they fit in 64 MiB, and else streams them again. */
export function keptInMemory(workload: Workload): Workload {
  let kept: { batches: AccessBatch[]; summary: ReplaySummary } | undefined;
  let bytes = 0;
  return {
    ...workload,
    async replay(consume) {
      if (kept) {
        for (const batch of kept.batches) consume(batch);
        return kept.summary;
      }
      if (bytes > MOST_KEPT_BYTES) return workload.replay(consume);
      const batches: AccessBatch[] = [];
      bytes = 0;
      const summary = await workload.replay((batch) => {
        for (const column of Object.values(batch)) bytes += ArrayBuffer.isView(column) ? column.byteLength : 0;
        if (bytes <= MOST_KEPT_BYTES) batches.push(structuredClone(batch));
        else batches.length = 0;
        consume(batch);
      });
      if (bytes <= MOST_KEPT_BYTES) kept = { batches, summary };
      return summary;
    },
  };
}
