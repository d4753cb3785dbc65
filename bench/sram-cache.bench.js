// The six configurations on the full 8 MiB hierarchy, with the synthetic trace drawn anew for each fault map.
import { SCHEMES } from '../validation/cases/sram-cache.js';
import { report, runCli } from './harness.js';

const [trials, accesses] = [3, 4e6];
const { cpu, megabytes } = runCli({
  model: 'sram-cache',
  params: { workload: { kind: 'multicore', accesses } },
  schemes: SCHEMES,
  stop: { trials },
});
report('through one configuration', (trials * accesses * SCHEMES.length) / cpu, 'accesses per CPU-second');
report('memory', megabytes, 'MB', { atMost: 300 });
