/** `faultline import errors` on a log of ten million rows. */
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../dist/shared/random/keys.js';
import { countsIn, HEADER, KINDS, rowsOf } from '../test/support/error-log.js';
import { MAIN, report, scratch } from './harness.js';

const [FAULTS_OF_A_KIND, ERRORS] = [71_429, 10];
const [log, usage] = ['log.csv', 'usage.json'].map((name) => join(scratch, name));

const file = openSync(log, 'w');
const random = seededRandom('log');
writeSync(file, `${HEADER}\n`);
for (let round = 0; round < FAULTS_OF_A_KIND; round++) {
  const faults = KINDS.map((kind, index) => ({ ...kind, number: round * KINDS.length + index, errors: ERRORS }));
  writeSync(file, `${faults.flatMap((fault) => [...rowsOf(fault, random)]).join('\n')}\n`);
}
closeSync(file);

const { status, stdout, stderr } = spawnSync(
  process.execPath,
  ['--import', new URL('usage.js', import.meta.url).href, MAIN, 'import', 'errors', log, '--device-hours', '2e13'],
  { encoding: 'utf8', env: { ...process.env, BENCH_USAGE_FILE: usage } },
);
if (status !== 0) throw new Error(stderr);
const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(usage, 'utf8'));
const counts = countsIn(stdout);
const misplaced = KINDS.reduce(
  (sum, kind) => sum + Math.abs(counts[`${kind.mode} ${kind.persistence}`] - FAULTS_OF_A_KIND),
  0,
);
report('ten million rows of a million faults', (userCPUTime + systemCPUTime) / 1e6, 'CPU-seconds');
report('  peak memory', (maxRSS * 1024) / 1e6, 'MB', { atMost: 300 });
report('  faults given another mode or persistence', misplaced / 2, '', { atMost: 0 });
