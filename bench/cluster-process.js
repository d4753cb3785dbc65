// A worker or a coordinator that starts at a fraction of the command's cost: it is handed its build and its plugin, loads
// no other model, and has no threads. All that speaks to NATS, gRPC and the store is the real thing.
// Usage: worker|coordinator NAME_OR_FOLDER SETUP_FILE, with a cluster's environment.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { activatePlugins } from '../dist/runtime/plugins/load.js';
import { createLogger } from '../dist/shared/log.js';

const [role, name, setupFile] = process.argv.slice(2);
const { build, bundles, ...options } = JSON.parse(readFileSync(setupFile, 'utf8'));
const { FAULTLINE_COORDINATOR: coordinator, FAULTLINE_LISTEN: listen, FAULTLINE_NATS: nats } = process.env;
const stopper = new AbortController();
process.on('SIGTERM', () => stopper.abort());
const context = { build, logger: createLogger('info'), signal: stopper.signal };

if (role === 'worker') {
  const { work } = await import('../dist/worker/cluster/work.js');
  const { TaskRunner } = await import('../dist/worker/task-runner.js');
  const { catalog } = await activatePlugins(bundles);
  let runner = new TaskRunner(catalog, {});
  const run = ({ task }, signal) =>
    new Promise((resolve, reject) => {
      // As when a thread is ended, the next task meets nothing of this one.
      signal?.addEventListener('abort', () => ((runner = new TaskRunner(catalog, {})), reject(signal.reason)));
      runner.run(task).then(resolve, reject);
    });
  // One task at a time, as a pool of one thread would.
  let turn = Promise.resolve();
  const inTurn = (...request) => (turn = turn.catch(() => undefined).then(() => run(...request)));
  await work({ name, coordinator, nats, cache: 'cache' }, { ...context, runner: { threads: 1, run: inTurn } });
} else {
  const { serve } = await import('../dist/coordinator/cluster/serve.js');
  const { analystOf } = await import('../dist/runtime/cluster/analysis.js');
  const analyst = analystOf({ uploads: join(name, 'inputs'), plugins: bundles });
  await serve({ ...options, listen, nats, data: name }, { ...context, analyst });
}
process.exit();
