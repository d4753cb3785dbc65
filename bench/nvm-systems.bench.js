import { fileURLToPath } from 'node:url';
import { checkRun } from '../dist/models/nvm/persist-ordering/check.js';
import { generateProgram } from '../dist/models/nvm/persist-ordering/program/generate.js';
import { PROTOCOLS } from '../dist/models/nvm/persist-ordering/protocols/protocols.js';
import { paramsSchema } from '../dist/models/nvm/persist-ordering/schema.js';
import { runTrial } from '../dist/models/nvm/persist-ordering/trial.js';
import { seededRandom } from '../dist/shared/random/keys.js';
import { cpuSeconds, report, runCli } from './harness.js';

for (const id of ['persist-ordering', 'mlc-encoding', 'stt-interface', 'stt-register-file', 'bitlet']) {
  const { cpu, megabytes } = runCli(fileURLToPath(new URL(`../examples/${id}.yaml`, import.meta.url)));
  report(`the ${id} example`, cpu, 'CPU-seconds', { atMost: 10 });
  report('its memory', megabytes, 'MB', { atMost: 500 });
}

/** Seconds for one run of the protocol with its check, and for the check alone. */
async function timesFor(kind, transactions) {
  const machine = paramsSchema.parse({ program: { kind: 'locktx', transactions }, jitterCycles: 3000 });
  const program = generateProgram(machine.program, machine, 1);
  const timed = async (stores, work) => {
    const repeats = stores / program.stores;
    const seconds = await cpuSeconds(() => {
      for (let repeat = 0; repeat < repeats; repeat++) work();
    });
    return seconds / repeats;
  };
  const simulate = () => runTrial(machine, program, [PROTOCOLS[kind]], seededRandom('bench'), 0);
  const [{ history }] = simulate();
  const check = () => checkRun(program, machine.cores, history);
  return { run: await timed(6e5, simulate), check: await timed(1.2e7, check), stores: program.stores };
}

// Linear growth is 10 and quadratic 100; the rest of the allowance is for the processor's caches.
for (const kind of ['none', 'vorpal-h']) {
  const [small, large] = [await timesFor(kind, 10_000), await timesFor(kind, 100_000)];
  report(`checking a run of ${kind}`, large.stores / large.check, 'stores/s');
  report('its time at ten times the stores', large.check / small.check, 'times', { atMost: 15 });
  report(`simulating and checking ${kind}`, large.stores / large.run, 'stores/s');
  report('its time at ten times the stores', large.run / small.run, 'times');
}
