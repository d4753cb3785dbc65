/** Vorpal with one clock entry for every core. Its variants differ in where a chunk ends. */
import { range } from '../../../../shared/numerics/arrays.js';
import { Op, releases, stores } from '../program/program.js';
import type { Run } from '../run.js';
import { Controllers, merge, zeroClock, type Clock, type Parcel } from './controllers.js';

export interface VorpalVariant {
  /** The most that a chunk spans. */
  readonly span: 'store' | 'controller' | 'controllers';
  readonly flaw?: 'timer-tick' | 'release-joins' | 'eager-chain' | 'no-merge';
}

export function runVorpal(run: Run, { span, flaw }: VorpalVariant): void {
  const { program } = run;
  const { cores } = run.machine;
  const controllers = new Controllers(run, cores, 0);
  const clocks = range(cores).map(() => zeroClock(cores));
  /** Each core's open chunk, as its sub-chunks. */
  const open: Parcel[][] = range(cores).map(() => []);
  const released = new Map<number, Clock>();

  function close(core: number): void {
    const chunk = open[core];
    if (chunk.length === 0) return;
    open[core] = [];
    if (chunk.length > 1) chain(run, controllers, chunk, flaw === 'eager-chain');
    for (const parcel of chunk) controllers.send(parcel);
  }

  function openChunk(core: number, controller: number, store: number): void {
    const stamp = { needs: clocks[core].slice(), lane: core, epochLane: core };
    clocks[core][core]++;
    run.counts.chunks++;
    const chunk = (open[core] = [{ stamp, controller, stores: [store] }]);
    if (span === 'store') return close(core);
    run.startTimer(() => {
      if (open[core] !== chunk) return;
      close(core);
      if (flaw === 'timer-tick') clocks[core][core]++;
    });
  }

  function addStore(core: number, store: number): void {
    const controller = run.controllerOf(store);
    const last = open[core].at(-1);
    if (last?.controller === controller) last.stores.push(store);
    else if (last && span === 'controllers') open[core].push({ stamp: last.stamp, controller, stores: [store] });
    else {
      close(core);
      openChunk(core, controller, store);
    }
  }

  function execute(at: number): void {
    const core = program.core[at];
    const op = program.op[at];
    if (op === Op.Fence || op === Op.Acquire || (op === Op.PersistentRelease && flaw !== 'release-joins')) close(core);
    if (stores(op)) addStore(core, at);
    if (releases(op)) released.set(at, clocks[core].slice());
    const record = op === Op.Acquire && released.get(program.release[at]);
    if (!record) return;
    released.delete(program.release[at]);
    if (flaw !== 'no-merge') merge(clocks[core], record);
  }

  run.play(execute, () => range(cores).forEach(close));
}

/** Sub-chunks persist side by side. Word of it passes from each to the next, and the last one advances the clock. */
function chain(run: Run, controllers: Controllers, chunk: readonly Parcel[], eager: boolean): void {
  const last = chunk.length - 1;
  // Its own persisting, and word from the one before.
  const awaited = chunk.map((_, place) => (place === 0 ? 1 : 2));
  const ignoresWord = (place: number): boolean => eager && place > 0 && place < last;

  function passOn(place: number): void {
    if (place === last) return controllers.advance(chunk[place]);
    const [from, to] = [place, place + 1].map((end) => run.socketOfController(chunk[end].controller));
    run.send(from, to, () => {
      if (!ignoresWord(place + 1) && --awaited[place + 1] === 0) passOn(place + 1);
    });
  }

  chunk.forEach((parcel, place) => {
    parcel.onDurable = () => {
      if (ignoresWord(place) || --awaited[place] === 0) passOn(place);
    };
  });
}
