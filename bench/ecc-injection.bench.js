// Lines decoded, through the whole command line. The targets are 20 times DRAM_FAULT_SIM's best rate for each pattern.
import { report, runCli } from './harness.js';

const PATTERNS = [
  { title: 'whole chip', pattern: { kind: 'chip' }, trials: 2e7, peer: 176_000 },
  { title: 'bit + bit', pattern: [{ kind: 'bits' }, { kind: 'bits' }], trials: 5e7, peer: 480_000 },
];

for (const code of ['secded-72', 'chipkill-18']) {
  for (const { title, pattern, trials, peer } of PATTERNS) {
    const { result, cpu } = runCli({
      model: 'ecc-injection',
      params: { layout: 'ddr4-x4', pattern },
      schemes: [{ name: code, code }],
      estimator: 'plain',
      stop: { trials },
    });
    report(`${code}, ${title}`, result.points[0].trials / cpu, 'lines per CPU-second', { atLeast: 20 * peer });
  }
}
