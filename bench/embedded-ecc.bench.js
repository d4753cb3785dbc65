// Every example of embedded-ecc, free-ecc and memguard must answer on one core within 30 s and 500 MB.
import { fileURLToPath } from 'node:url';
import { report, runCli } from './harness.js';

for (const example of ['embedded-ecc', 'embedded-ecc-selective', 'free-ecc', 'memguard', 'memguard-scans']) {
  const { cpu, megabytes } = runCli(fileURLToPath(new URL(`../examples/${example}.yaml`, import.meta.url)));
  report(`${example}, time`, cpu, 'CPU-seconds', { atMost: 30 });
  report(`${example}, memory`, megabytes, 'MB', { atMost: 500 });
}
