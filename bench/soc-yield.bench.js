// The largest published system, MESH(32,32): 8,192 components under 200 defects, through the whole command line.
import { report, runCli } from './harness.js';

const job = (params, rest) => ({
  model: 'soc-yield',
  params: { defects: { mean: 200 }, ...params },
  schemes: [{ name: 'mesh', kind: 'mesh', groups: 32, side: 64 }],
  ...rest,
});

const solved = runCli(job({}, { estimator: 'exact' }));
report('MESH(32,32) at 200 defects, to 1e-9', solved.cpu, 'CPU-seconds', { atMost: 10 });
report('its memory', solved.megabytes, 'MB', { atMost: 1000 });
const { value } = solved.result.points[0].schemes.mesh.yield;
report('its distance from the reference yield', 1e6 * Math.abs(value - 0.003278), 'ppm', { atMost: 1 });

for (const solver of ['robdd-unwindowed', 'compounding'])
  report(`the same by ${solver}`, runCli(job({ solver })).cpu, 'CPU-seconds');

for (const [estimator, trials] of [
  ['plain', 1e5],
  ['auto', 1e6],
]) {
  const { cpu } = runCli(job({ solver: 'none' }, { estimator, stop: { trials } }));
  report(`sampled, ${estimator}`, trials / cpu, 'chips per CPU-second');
}
