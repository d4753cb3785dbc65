import { stores } from '../program/program.js';
import type { Run } from '../run.js';

/** The unsafe reference: every store leaves at once, and nothing waits for anything. */
export function runUnordered(run: Run): void {
  const send = inArrivalOrder(run);
  run.play((at) => {
    if (stores(run.program.op[at])) send(at);
  });
}

/** Gives the way to send a store to controllers that serve whatever comes first. */
export function inArrivalOrder(run: Run, onDurable?: (store: number) => void): (store: number) => void {
  const { events, machine } = run;
  const busyUntil = new Float64Array(machine.controllers);
  return (store) =>
    run.sendStore(store, () => {
      const controller = run.controllerOf(store);
      busyUntil[controller] = Math.max(events.now, busyUntil[controller]) + machine.persistCycles;
      events.at(busyUntil[controller], () => {
        run.markDurable(store);
        onDurable?.(store);
      });
    });
}
