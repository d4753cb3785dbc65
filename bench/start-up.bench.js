// What a short run costs, against Node.js doing nothing. Each pair is taken together, since the machine's speed drifts.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, report, runCli, scratch } from './harness.js';

const PAIRS = 15;
const campaign = {
  model: 'dram-field',
  params: { rates: 'jaguar', extents: 'full', years: 7, dimms: 1 },
  schemes: [{ name: 'chipkill', code: 'chipkill-18', scrub: '3h' }],
  metrics: ['ueProbability'],
  stop: { trials: 1000 },
};

// Node.js reads these certificates at every start, which would make the yardstick several times longer.
delete process.env.NODE_EXTRA_CA_CERTS;

function emptyNode() {
  const usage = join(scratch, 'empty.json');
  const write = `require('fs').writeFileSync(${JSON.stringify(usage)}, JSON.stringify(process.cpuUsage()))`;
  const started = performance.now();
  spawnSync(process.execPath, ['-e', write]);
  const wall = (performance.now() - started) / 1000;
  const { user, system } = JSON.parse(readFileSync(usage, 'utf8'));
  return { wall, cpu: (user + system) / 1e6 };
}

report('the first run, which may have to compile', runCli(campaign).cpu, 'CPU-s');
const pairs = Array.from({ length: PAIRS }, () => [runCli(campaign), emptyNode()]);
report('a run of 1,000 trials', median(pairs.map(([run]) => run.cpu)), 'CPU-s');
report('over an empty program, in CPU time', median(pairs.map(([run, empty]) => run.cpu / empty.cpu)), 'times', {
  atMost: 5,
});
report('over an empty program, by the clock', median(pairs.map(([run, empty]) => run.wall / empty.wall)), 'times');
