// Stops threads at every moment of their loading and of a first task. Node.js must not take the process down with one.
import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { jobOf } from '../dist/runtime/local/load-job.js';
import { startPool } from '../dist/runtime/local/pool.js';
import { report } from './harness.js';

const PROCESSES = 10;
const STOPS = 300;

async function stopThreads() {
  const { job } = await jobOf({ model: 'dram-field', schemes: [{ name: 'a' }], stop: { trials: 1000 } });
  const stopAfter = async (wait) => {
    const pool = startPool(1);
    await Promise.race([pool.run({ task: { kind: 'plan', point: job.points[0].spec }, inputs: {} }), wait]);
    await pool.close();
  };
  const started = performance.now();
  await stopAfter(new Promise(() => undefined));
  const milliseconds = performance.now() - started;
  for (let stop = 0; stop < STOPS; stop++) await stopAfter(sleep((milliseconds * stop) / STOPS));
}

if (process.argv[2] === 'child') await stopThreads();
else {
  const run = () => spawnSync(process.execPath, [fileURLToPath(import.meta.url), 'child'], { stdio: 'inherit' });
  const died = Array.from({ length: PROCESSES }, run).filter(({ status }) => status !== 0);
  report(`processes that died in ${PROCESSES * STOPS} stops`, died.length, `of ${PROCESSES}`, { atMost: 0 });
}
