/** What each pool thread runs. */
// Every model needs these. Loading them now overlaps with the main thread's own start-up.
import '../../shared/campaign/fields.js';
import '../../shared/numerics/special.js';
import { InputError, RunError } from '../../shared/errors.js';
import { once } from '../../shared/once.js';
import { TaskRunner } from '../../worker/task-runner.js';
import type { ThreadReply, ThreadRequest } from '../../worker/thread-pool.js';
import type { PluginBundle } from '../plugins/evaluate.js';
import { activatePlugins, tracingPlugins } from '../plugins/load.js';
import { LocalFiles } from './local-files.js';

export function answerer(plugins: PluginBundle[]): (request: ThreadRequest) => Promise<ThreadReply> {
  const files = new LocalFiles();
  const runner = once(async () => new TaskRunner((await activatePlugins(plugins)).catalog, files));
  return async ({ task, inputs }) => {
    Object.assign(files.paths, inputs);
    try {
      return { outcome: await tracingPlugins(async () => (await runner()).run(task)) };
    } catch (error) {
      if (error instanceof InputError) return { error: error.name, message: error.message, path: error.path };
      if (error instanceof RunError) return { error: error.name, message: error.message };
      throw error;
    }
  };
}
