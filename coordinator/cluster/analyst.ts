import type { Job } from '../../shared/campaign/campaign.js';
import type { Outcome, Task } from '../../shared/task.js';
import type { Submission } from '../../shared/wire/generated/messages.js';
import type { PointChanges, RunRecord } from '../store.js';

/** Work that runs a model's code or may take long. It is done off the thread that hands out shards. */
export interface Analyst {
  /** Throws InputError for a mistake in the campaign. */
  resolve(submission: Submission, signal?: AbortSignal): Promise<Job>;
  /** The result document, as JSON. */
  result(record: RunRecord, points: readonly PointChanges[], signal?: AbortSignal): Promise<string>;
  /** The coordinator's own outcome of a worker's task, with the plugins in `parcels` if there are any. */
  run(task: Task, signal?: AbortSignal, parcels?: readonly string[]): Promise<Outcome>;
}
