// Each example through the whole command line, on one thread.
import { fileURLToPath } from 'node:url';
import { report, runCli } from './harness.js';

for (const name of ['raim', 'fault-alignment', 'interleaved-memory', 'interleaved-memory-degradation']) {
  const { cpu, megabytes } = runCli(fileURLToPath(new URL(`../examples/${name}.yaml`, import.meta.url)));
  report(`${name} example`, cpu, 'CPU-seconds', { atMost: 30 });
  report(`${name} example, memory`, megabytes, 'MB', { atMost: 500 });
}
