import { report, runCli } from './harness.js';

const workload = { kind: 'hotcold', hotLines: 8192, cores: 2, cyclesPerAccess: 20 };
const i2wap = { swapShift: {}, flush: { kind: 'polf' } };

for (const [name, params, scheme] of [
  ['i2WAP', {}, i2wap],
  ['WCAB and VHC under L2s', { l2: {} }, { writeBypass: { kind: 'wcab' }, virtualHybrid: {} }],
]) {
  const accesses = 2e7;
  const { cpu } = runCli({
    model: 'nvm-cache',
    params: { ...params, workload: { ...workload, accesses } },
    schemes: [{ name: 'only', ...scheme }],
    metrics: ['arrayWrites'],
  });
  report(`replay with ${name}`, accesses / cpu, 'accesses/s');
}

for (const [hardErrors, trials] of [
  ['disable', 200],
  ['pad', 30],
]) {
  const schemes = [{ name: 'only', hardErrors }];
  const { cpu } = runCli({ model: 'nvm-cache', params: { workload }, schemes, stop: { trials } });
  report(`lives of a 1 MiB cache under ${hardErrors}`, trials / cpu, 'trials/s');
}
