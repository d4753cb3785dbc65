// Each figure is one trial at an endurance of 1e8, through the whole command line.
import { report, runCli } from './harness.js';

const secondsOf = (params, scheme) =>
  runCli({
    model: 'wear-leveling',
    params,
    schemes: [{ name: 'timed', ...scheme }],
    metrics: ['normalizedEndurance'],
    stop: { trials: 1 },
  }).cpu;

const hotspot = { kind: 'hotspot' };
const gap = { kind: 'start-gap' };
const refresh = { kind: 'security-refresh', interval: 1 };

for (const randomize of ['none', 'shuffle']) {
  const seconds = secondsOf({ lines: 2 ** 22, workload: hotspot }, { ...gap, randomize });
  report(`Start-Gap to end of life, 2^22 lines, randomize ${randomize}`, seconds, 's', { atMost: 2 });
}
for (const kind of ['repeat', 'hotspot', 'zipf']) {
  report(`Security Refresh to end of life, 2^20 lines, ${kind}`, secondsOf({ workload: { kind } }, refresh), 's', {
    atMost: 5,
  });
}
const twoLevel = { kind: 'security-refresh', inner: {} };
report('two-level Security Refresh, 2^20 lines, hotspot', secondsOf({ workload: hotspot }, twoLevel), 's');

const EPOCHS = 2e6;
const epochs = { workload: { kind: 'epochs', pattern: 'AB50' }, maxWrites: EPOCHS * 1e7 };
report('Ouroboros, 2,048 blocks', EPOCHS / secondsOf(epochs, { kind: 'ouroboros' }), 'epochs/s');

const WRITES = 1e8;
const literal = { engine: 'write-by-write', workload: hotspot, maxWrites: WRITES };
report('Start-Gap write by write', WRITES / secondsOf(literal, gap), 'writes/s');
