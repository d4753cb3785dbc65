import { report, runCli } from './harness.js';

const ecp = { name: 'ecp-6', kind: 'ecp', entries: 6 };
const blockSchemes = [
  { name: 'fail-stop', kind: 'fail-stop' },
  { name: 'sec', kind: 'sec' },
  ecp,
  { name: 'safer-32', kind: 'safer' },
];
const run = (params, schemes, metrics, trials, sweep) =>
  runCli({ model: 'pcm-endurance', params, schemes, metrics, sweep, stop: { trials } });

const comparison = run(
  { pages: 4096, writesPerSecond: 5e4 },
  [...blockSchemes, { name: 'drm', kind: 'drm' }],
  ['absorbedWrites', 'servedWrites', 'lifetimeYears'],
  16,
  { cov: [0.1, 0.2, 0.3] },
);
report('five schemes, three spreads, 16 devices of 4,096 pages', comparison.cpu, 's', { atMost: 5 });

const full = run({ pages: 2 ** 20 }, [ecp], ['absorbedWrites', 'firstLossWear'], 1);
report('a 4 GiB device under ECP-6, fault by fault', full.cpu, 's', { atMost: 30 });
report('its memory', full.megabytes, 'MB', { atMost: 500 });

const TRIALS = 2000;
const ordered = run({ pages: 2 ** 20, sampling: 'order-statistics' }, blockSchemes, ['firstLossWear'], TRIALS);
report('a 4 GiB device by order statistics', (1000 * ordered.cpu) / (TRIALS * blockSchemes.length), 'ms', {
  atMost: 1,
});
