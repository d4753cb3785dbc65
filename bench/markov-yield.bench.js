// The examples through the whole command line, and the sampler on a RAM of 1,024 lines with three spares.
import { fileURLToPath } from 'node:url';
import { report, runCli } from './harness.js';

for (const example of ['markov-yield.yaml', 'markov-yield-tree-ram.yaml'])
  report(example, runCli(fileURLToPath(new URL(`../examples/${example}`, import.meta.url))).cpu, 'CPU-seconds');

const trials = 3e6;
for (const policy of ['paper', 'optimal']) {
  const schemes = [{ name: policy, kind: 'ram', spares: 3, policy }];
  const { cpu } = runCli({ model: 'markov-yield', schemes, estimator: 'plain', stop: { trials } });
  report(`sampled, ${policy} policy`, trials / cpu, 'chips per CPU-second');
}
