/**
 * What every thread starts with. The build makes it CommonJS: the pool loads it with `require`, and Node.js aborts the
 * whole process when a thread is stopped while it requires an ES module.
 */
import { workerData } from 'node:worker_threads';
import { keepCompiledCode, loadBundled } from './bundled.js';
import type { ThreadData } from './thread-options.js';

type Answer = (request: unknown) => Promise<unknown>;

const { module, setup } = workerData as ThreadData;
const loading = loadBundled<{ answerer: (setup: unknown) => Answer }>(module).then(({ answerer }) => answerer(setup));

export default async function answer(request: unknown): Promise<unknown> {
  const reply = await (await loading)(request);
  // A request that failed has compiled too little to be worth keeping.
  if (!('error' in Object(reply))) keepCompiledCode();
  return reply;
}
