// Runs each NAME.bench.js, or those named as arguments, in a process of its own so that none warms another's code.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

const SUFFIX = '.bench.js';
const all = readdirSync('bench')
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const chosen = process.argv.slice(2);

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node.js ${process.versions.node}`);
for (const name of chosen.length > 0 ? chosen : all) {
  console.log(`\n${name}`);
  if (spawnSync(process.execPath, [`bench/${name}${SUFFIX}`], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
