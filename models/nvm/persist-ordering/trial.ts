import type { Random } from '../../../shared/random/random.js';
import { checkRun, type Consistency } from './check.js';
import type { Measured } from './metrics.js';
import type { Program } from './program/program.js';
import type { Protocol } from './protocols/protocols.js';
import { Run, type History } from './run.js';
import type { Params } from './schema.js';

export interface Outcome {
  readonly history: History;
  readonly verdict: Consistency;
  readonly values: Readonly<Record<Measured, number>>;
}

/** Every protocol runs the same program, and a store meets the same jitter in each. */
export function runTrial(
  machine: Params,
  program: Program,
  protocols: readonly Protocol[],
  delays: Random,
  trial: number,
): Outcome[] {
  const storeJitter = new Float64Array(program.length);
  delays.rekey(trial);
  for (let at = 0; at < program.length; at++) storeJitter[at] = delays.uniform();
  return protocols.map((protocol) => {
    const run = new Run(machine, program, storeJitter, delays.rekey(trial, 1));
    protocol.execute(run);
    const verdict = checkRun(program, machine.cores, run);
    const flags = { unsafeRuns: Number(verdict.violatingStores > 0), stuckRuns: Number(verdict.stuckStores > 0) };
    return { history: run, verdict, values: { ...verdict, ...run.counts, ...flags } };
  });
}
