// Many workers in one process: each has its own gRPC and NATS connection and runs the real worker's loop, but answers a
// shard at once with the tally of its stratum's first block. Usage, with a cluster's environment:
// COUNT SECONDS THREADS [PACE]. With a pace, each shard waits for about that many seconds.
import { setMaxListeners } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { describeBuild } from '../dist/runtime/cluster/build.js';
import { loadPlugins } from '../dist/runtime/plugins/load.js';
import { createLogger } from '../dist/shared/log.js';
import { work } from '../dist/worker/cluster/work.js';
import { TaskRunner } from '../dist/worker/task-runner.js';

const [count, mostSeconds, threads, pace] = process.argv.slice(2).map(Number);
const {
  FAULTLINE_COORDINATOR: coordinator,
  FAULTLINE_NATS: nats,
  FAULTLINE_CACHE: cache,
  FAULTLINE_PLUGIN,
} = process.env;
void setTimeout(1000 * mostSeconds).then(() => process.exit(1));

const plugins = await loadPlugins([FAULTLINE_PLUGIN]);
const real = new TaskRunner(plugins.catalog, {});
const outcomes = new Map();

function run({ task }) {
  const key = `${task.kind} ${task.stratum}`;
  if (!outcomes.has(key)) outcomes.set(key, task.kind === 'trials' ? firstBlock(task) : real.run(task));
  const waits = pace && task.kind === 'trials';
  return waits ? setTimeout(2000 * pace * Math.random(), outcomes.get(key)) : outcomes.get(key);
}

/** Claiming that a block takes a second keeps every shard at one block. */
async function firstBlock(task) {
  const { tally } = await real.run({ ...task, first: 0, end: task.end - task.first });
  return { kind: 'trials', tally: { ...tally, failures: [] }, seconds: 1 };
}

const { signal } = new AbortController();
setMaxListeners(0, signal);
const context = {
  runner: { threads, run },
  build: await describeBuild(plugins),
  logger: createLogger('error'),
  signal,
};
for (let worker = 0; worker < count; worker++) {
  void work({ name: `simulated-${worker}`, coordinator, nats, cache }, context);
  // Connections that all come at once overflow the listeners' backlogs.
  await setTimeout(2);
}
