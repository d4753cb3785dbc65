// A built-in code, solver and DRAM repair, each against the same written as a plugin. Both run the whole command.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chipkill, online, ppr } from '../test/support/twin-plugins.js';
import { report, runCli, scratch } from './harness.js';

const injection = (params) => ({ model: 'ecc-injection', params, estimator: 'plain' });
const field = { model: 'dram-field', params: { scale: 10 }, estimator: 'plain' };
const byCode = (code) => ({ code });

const CASES = [
  [
    'chipkill, 3 bad symbols',
    chipkill,
    'chipkill-18',
    byCode,
    1e7,
    injection({ pattern: { kind: 'symbols', count: 3 } }),
  ],
  [
    'chipkill, 2 dead chips of a line',
    chipkill,
    'chipkill-18',
    byCode,
    6e6,
    injection({ layout: 'ddr4-x4', pattern: { kind: 'chip', count: 2 } }),
  ],
  ['chipkill, field faults', chipkill, 'chipkill-18', (code) => ({ code, verdict: 'drawn' }), 1e6, field],
  [
    'online repair',
    online,
    'online',
    (solver) => ({ solver }),
    1e6,
    { model: 'array-repair', params: { faults: { cells: 22 } } },
  ],
  [
    'post-package repair',
    ppr,
    'ppr',
    (repair) => ({ repair }),
    1e6,
    { ...field, metrics: ['coverage', 'ueProbability'] },
  ],
];

for (const [title, plugin, builtIn, schemeOf, trials, campaign] of CASES) {
  const file = join(scratch, 'plugin.js');
  writeFileSync(file, `export default ${plugin};`);
  const cpuOf = (kind, args) =>
    runCli({ ...campaign, schemes: [{ name: 'it', ...schemeOf(kind) }], stop: { trials } }, { args }).cpu;
  const [own, added] = [cpuOf(builtIn, []), cpuOf('mine', ['--plugin', file])];
  const figure = `${title} as a plugin, over the built-in's speed (${own.toFixed(1)} CPU-seconds)`;
  report(figure, own / added, 'times', { atLeast: 0.5 });
}
