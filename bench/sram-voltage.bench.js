// Six schemes on an 8 MiB cache, each die followed to its Vmin.
import { report, runCli } from './harness.js';

const DIES = 200;
const block = { kind: 'block', minWays: 1 };
const { cpu, megabytes } = runCli({
  model: 'sram-voltage',
  params: { sets: 8192, ways: 16, voltageMv: 500 },
  schemes: [
    { name: 'none' },
    { name: 'secded', code: 'secded-72' },
    { name: 'word-disable', disable: { kind: 'word', strict: true } },
    { name: 'block-disable', disable: block },
    { name: 'bit-fix', disable: { kind: 'bit-fix' } },
    { name: 'secded-block-disable', code: 'secded-72', disable: block },
  ],
  metrics: ['dieVminMv', 'yield', 'capacity'],
  stop: { trials: DIES },
});
report(`a campaign of ${DIES} dies`, cpu, 'CPU-seconds', { atMost: 3 });
report('six schemes', DIES / cpu, 'dies per CPU-second', { atLeast: 20 });
report('memory', megabytes, 'MB');
