// Stops threads at every moment of their loading and of a first task. The process must neither die with one, nor wait for ever.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { jobOf } from '../dist/runtime/local/load-job.js';
import { startPool } from '../dist/runtime/local/pool.js';
import { loadPlugins } from '../dist/runtime/plugins/load.js';
import { report, scratch } from './harness.js';

const STOPS = 500;
const PATIENCE_MILLISECONDS = 900_000;
/** The library is many ES modules, so a thread spends long in `import()`. */
const PLUGIN = "import { InputError } from 'faultline'; export default () => ({ models: [], InputError });";

async function stopThreads(files) {
  const plugins = await loadPlugins(files);
  const { job } = await jobOf({ model: 'dram-field', schemes: [{ name: 'a' }], stop: { trials: 1000 } }, plugins);
  const stopAfter = async (wait) => {
    const pool = startPool(1, { plugins: plugins.bundles });
    await Promise.race([pool.run({ task: { kind: 'plan', point: job.points[0].spec }, inputs: {} }), wait]);
    await pool.close();
  };
  const started = performance.now();
  await stopAfter(new Promise(() => undefined));
  const milliseconds = performance.now() - started;
  for (let stop = 0; stop < STOPS; stop++) await stopAfter(sleep((milliseconds * stop) / STOPS));
}

if (process.argv[2] === 'child') await stopThreads(process.argv.slice(3));
else {
  const plugin = join(scratch, 'plugin.js');
  writeFileSync(plugin, PLUGIN);
  const runs = [[], [], [], [], [plugin]].map((files) =>
    spawnSync(process.execPath, [fileURLToPath(import.meta.url), 'child', ...files], {
      stdio: 'inherit',
      timeout: PATIENCE_MILLISECONDS,
    }),
  );
  const lost = runs.filter(({ status }) => status !== 0).length;
  report(`processes that died or hung in ${runs.length * STOPS} stops`, lost, `of ${runs.length}`, { atMost: 0 });
}
