// Whether time and memory grow no faster than the job, at ten times the trials, sweep points, schemes and trace length.
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { report, runCli, scratch } from './harness.js';

const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
const dram = (changes) => ({ model: 'dram-field', schemes: [{ name: 'a' }], stop: { trials: 20_000 }, ...changes });

function traceOf(lines) {
  const file = join(scratch, `${lines}.trace`);
  const chunk = upTo(100_000)
    .map((index) => `0x${(((index * 2654435761) % 2 ** 20) * 64).toString(16)} ${index % 3 ? 'R' : 'W'}\n`)
    .join('');
  writeFileSync(file, '');
  for (let written = 0; written < lines; written += 100_000) appendFileSync(file, chunk);
  return file;
}

const jobs = {
  trials: (size) => dram({ stop: { trials: 2e6 * size } }),
  'sweep points': (size) => dram({ sweep: { years: upTo(50 * size).map((step) => 1 + step / (10 * size)) } }),
  schemes: (size) =>
    dram({
      schemes: upTo(5 * size).map((hours) => ({ name: `${hours}h`, scrub: `${hours}h` })),
      stop: { trials: 500_000 },
    }),
  'trace length': (size) => ({
    model: 'nvm-cache',
    params: { workload: { kind: 'trace', file: traceOf(3e6 * size) } },
  }),
};

for (const [name, campaignOf] of Object.entries(jobs)) {
  const [usual, tenfold] = [1, 10].map((size) => runCli(campaignOf(size)));
  report(`ten times the ${name}: CPU time`, tenfold.cpu / usual.cpu, 'times', { atMost: 10 });
  report(`ten times the ${name}: memory`, tenfold.megabytes / usual.megabytes, 'times', { atMost: 10 });
}
