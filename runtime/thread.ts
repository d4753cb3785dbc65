/** What each pool thread runs. */
// Every model needs these. Loading them now overlaps with the main thread's own start-up.
import '../shared/campaign/fields.js';
import '../shared/numerics/special.js';
import { catalog } from '../models/catalog.js';
import { InputError, RunError } from '../shared/errors.js';
import { TaskRunner } from '../worker/task-runner.js';
import type { ThreadReply, ThreadRequest } from '../worker/thread-pool.js';
import { LocalFiles } from './local-files.js';

const files = new LocalFiles();
const runner = new TaskRunner(catalog, files);

export default async function answer({ task, inputs }: ThreadRequest): Promise<ThreadReply> {
  Object.assign(files.paths, inputs);
  try {
    return { outcome: await runner.run(task) };
  } catch (error) {
    if (error instanceof InputError) return { error: error.name, message: error.message, path: error.path };
    if (error instanceof RunError) return { error: error.name, message: error.message };
    throw error;
  }
}
