import fc from 'fast-check';
import { parseProgram } from '../../../../dist/models/nvm/persist-ordering/program/parse.js';
import { PROTOCOLS } from '../../../../dist/models/nvm/persist-ordering/protocols/protocols.js';
import { paramsSchema } from '../../../../dist/models/nvm/persist-ordering/schema.js';
import { runTrial } from '../../../../dist/models/nvm/persist-ordering/trial.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';

export const SAFE = ['cpu-sync', 'vorpal-0', 'vorpal-chunk', 'vorpal-chunk+', 'vorpal-h'];

export function outcomesOf(text: string, kinds: readonly string[], params = {}, trial = 0) {
  const machine = paramsSchema.parse(params);
  const protocols = kinds.map((kind) => PROTOCOLS[kind]);
  return runTrial(machine, parseProgram(text, machine.cores, []), protocols, seededRandom('delays'), trial);
}

/** Any well-formed program for 4 cores: nested and empty critical sections, stores outside them, equal times. */
export function programs(maxLength: number, ops = ['ST', 'ST', 'FENCE', 'LOCK', 'LOCK', 'LOCK', 'PLOCK']) {
  const step = fc.record({
    gap: fc.constantFrom(0, 1, 50, 700),
    core: fc.nat(3),
    op: fc.constantFrom(...ops),
    lock: fc.nat(1),
    page: fc.nat(7),
  });
  return fc.array(step, { maxLength, size: 'max' }).map((steps) => {
    const holders = new Map();
    let time = 0;
    const lines = steps.map(({ gap, core, op, lock, page }) => {
      time += gap;
      if (!op.endsWith('LOCK')) return `${time} ${core} ${op === 'ST' ? `ST ${page}` : op}`;
      const holder = holders.get(lock);
      if (holders.delete(lock)) return `${time} ${holder} ${op === 'LOCK' ? `REL ${lock}` : `PREL ${lock} ${page}`}`;
      holders.set(lock, core);
      return `${time} ${core} ACQ ${lock}`;
    });
    return ['0 0 ST 0', ...lines].join('\n');
  });
}

export const machines = fc.record({
  cores: fc.constant(4),
  sockets: fc.constantFrom(1, 2, 4),
  controllers: fc.constantFrom(4, 8),
  messageCycles: fc.constantFrom(0, 20),
  jitterCycles: fc.constantFrom(0, 300, 3000, 100_000),
  timeoutCycles: fc.constantFrom('none', 1, 300, 5000),
});
