/** What each pool thread runs. */
import { Piscina } from 'piscina';
// Every model needs these. Loading them now overlaps with the main thread's own start-up.
import '../../shared/campaign/fields.js';
import '../../shared/numerics/special.js';
import { InputError, RunError } from '../../shared/errors.js';
import { once } from '../../shared/once.js';
import { TaskRunner } from '../../worker/task-runner.js';
import type { ThreadReply, ThreadRequest } from '../../worker/thread-pool.js';
import { LocalFiles } from './local-files.js';
import { loadPlugins } from '../plugins/load.js';

const files = new LocalFiles();

const runner = once(async () => {
  const expected = Piscina.workerData as Record<string, string>;
  const { catalog, paths } = await loadPlugins(Object.values(expected));
  const changed = Object.keys(expected).find((sha256) => !(sha256 in paths));
  if (changed) throw new RunError(`the plugin ${expected[changed]} was changed while in use; restore it and go on`);
  return new TaskRunner(catalog, files);
});

export default async function answer({ task, inputs }: ThreadRequest): Promise<ThreadReply> {
  Object.assign(files.paths, inputs);
  try {
    return { outcome: await (await runner()).run(task) };
  } catch (error) {
    if (error instanceof InputError) return { error: error.name, message: error.message, path: error.path };
    if (error instanceof RunError) return { error: error.name, message: error.message };
    throw error;
  }
}
