// Every example of weak-cells, page-remapping and data-dependent-ecc, whole, on one thread.
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { report, runCli } from './harness.js';

const EXAMPLES = new URL('../examples/', import.meta.url);

for (const file of readdirSync(EXAMPLES).filter((name) =>
  /^(weak-cells|page-remapping|data-dependent-ecc)/.test(name),
)) {
  const { cpu, megabytes } = runCli(fileURLToPath(new URL(file, EXAMPLES)));
  report(`${file}, time`, cpu, 'CPU-seconds', { atMost: 30 });
  report(`${file}, peak memory`, megabytes, 'MB', { atMost: 500 });
}
