// Lines decoded, through the whole command line. The targets are 20 times DRAM_FAULT_SIM's best rate for each pattern, and 10 times for QPC.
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

const [chip, pin] = ['chip', 'pin'].map((kind) => ({ kind, nonZero: true }));
const MODERN = [
  {
    preset: 'chipkill-history',
    title: 'chip + bit',
    pattern: [chip, { kind: 'bits' }],
    trials: 2e7,
    least: 20 * 173_000,
  },
  { preset: 'chipkill-history', title: 'chip + chip', pattern: [chip, chip], trials: 2e7, least: 20 * 176_000 },
  { preset: 'bamboo-qpc', title: 'chip + pin', pattern: [chip, pin], trials: 1e7, least: 10 * 145_000 },
  { preset: 'bamboo-qpc', title: 'three pins', pattern: [pin, pin, pin], trials: 1e7, least: 10 * 145_000 },
];

for (const { preset, title, pattern, trials, least } of MODERN) {
  const { result, cpu } = runCli({
    model: 'ecc-injection',
    params: { layout: 'ddr4-x4', pattern },
    schemes: [{ name: preset, preset }],
    estimator: 'plain',
    stop: { trials },
  });
  report(`${preset}, ${title}`, result.points[0].trials / cpu, 'lines per CPU-second', { atLeast: least });
}
