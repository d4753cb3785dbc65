// Preloaded into a measured process: on SIGUSR2 it collects all garbage and logs the heap that is still in use.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

process.on('SIGUSR2', () => {
  // The buffers that one collection finds dead are still counted until the next.
  collect();
  collect();
  const { heapUsed, external, rss } = process.memoryUsage();
  process.stderr.write(`${JSON.stringify({ level: 30, msg: 'collected', live: heapUsed + external, rss })}\n`);
});
