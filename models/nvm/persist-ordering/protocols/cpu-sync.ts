import { NONE, Op, releases, stores } from '../program/program.js';
import type { Run } from '../run.js';
import { inArrivalOrder } from './unordered.js';

/** The cores keep the order themselves, by waiting for acknowledgements. A wait shifts all of a core's later work. */
export function runCpuSync(run: Run): void {
  const { events, program, machine } = run;
  const current = new Int32Array(machine.cores).fill(NONE);
  const following = new Int32Array(program.length);
  for (let at = program.length - 1; at >= 0; at--) {
    following[at] = current[program.core[at]];
    current[program.core[at]] = at;
  }
  const shift = new Float64Array(machine.cores);
  const unacknowledged = new Int32Array(machine.cores);
  const draining = new Uint8Array(machine.cores);
  const sent = new Uint8Array(program.length);
  const finished = new Uint8Array(program.length);
  /** The core that waits for each release. */
  const acquirers = new Map<number, number>();

  const send = inArrivalOrder(run, (store) => {
    const core = program.core[store];
    run.send(run.socketOfController(run.controllerOf(store)), run.socketOfCore(core), () => {
      if (--unacknowledged[core] === 0 && draining[core]) attempt(core);
    });
  });

  function attempt(core: number): void {
    const at = current[core];
    const op = program.op[at];
    const release = program.release[at];
    if (release !== NONE && !finished[release]) {
      acquirers.set(release, core);
      return;
    }
    const drains = op === Op.Fence || releases(op);
    if (stores(op) && !sent[at] && !(drains && unacknowledged[core] > 0)) {
      sent[at] = 1;
      unacknowledged[core]++;
      run.issued[at] = events.now;
      send(at);
    }
    draining[core] = Number(drains && unacknowledged[core] > 0);
    if (!draining[core]) finish(core, at);
  }

  function finish(core: number, at: number): void {
    finished[at] = 1;
    const waited = events.now - (program.time[at] + shift[core]);
    shift[core] += waited;
    run.counts.stallCycles += waited;
    const acquirer = acquirers.get(at);
    if (acquirer !== undefined) events.at(events.now, () => attempt(acquirer));
    acquirers.delete(at);
    current[core] = following[at];
    schedule(core);
  }

  function schedule(core: number): void {
    if (current[core] === NONE) return;
    events.at(Math.max(events.now, program.time[current[core]] + shift[core]), () => attempt(core));
  }

  for (let core = 0; core < machine.cores; core++) schedule(core);
  events.advanceTo(Infinity);
}
