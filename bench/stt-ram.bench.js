// Five restore policies on a million words, and the same campaign with ever more reads between writes.
import { report, runCli } from './harness.js';

const secded = (name, restore) => ({ name, code: 'secded-72', restore });
const campaign = (params) => ({
  model: 'stt-ram',
  params: { disturbPerRead: 1e-7, senseError: 1e-9, writeError: 1e-6, retention: false, ...params },
  schemes: [
    secded('never', { kind: 'none' }),
    secded('every-100', { kind: 'every', reads: 100 }),
    secded('on-error', { kind: 'on-error' }),
    secded('after-read', { kind: 'after-read' }),
    { name: 'bch-on-error', code: { kind: 'bch', dataBits: 64, t: 2 }, restore: { kind: 'on-error' } },
  ],
  metrics: ['intervalFailure', 'mttfHours', 'restoresPerRead'],
  stop: { metric: 'intervalFailure', relativeError: 0.05 },
});
const reading = (readsPerWrite, words = 2 ** 20) => [{ words, readsPerWrite, readsPerSecond: 1e6 }];

const usual = runCli(campaign({ workload: reading(1e4) })).cpu;
report('1e4 reads a write', usual, 'CPU-seconds', { atMost: 2 });
for (const reads of [1e6, 1e9, 1e15]) {
  const { cpu } = runCli(campaign({ workload: reading(reads, 1e9) }));
  report(`1e9 words and ${reads.toExponential()} reads a write, over that`, cpu / usual, 'times', { atMost: 1.5 });
}
const variation = { stabilitySigma: 0.05, currentSigma: 0.05 };
const uneven = runCli(campaign({ workload: reading(1e4), disturbPerRead: undefined, variation }));
report('with 5% variation between cells', uneven.cpu, 'CPU-seconds');
const wide = runCli({
  ...campaign({ workload: reading(1e4), disturbPerRead: undefined, variation: { stabilitySigma: 0.2 } }),
  schemes: [{ name: 'bch', code: { kind: 'bch', dataBits: 64, t: 6 } }],
  metrics: ['mttfHours'],
  stop: { trials: 1 },
});
report('the MTTF with 20% variation and six bits corrected', wide.cpu, 'CPU-seconds');
