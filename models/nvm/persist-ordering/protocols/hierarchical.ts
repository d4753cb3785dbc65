/** Vorpal-H: cores are ordered within their socket, and only whole epochs are ordered between sockets. */
import { range } from '../../../../shared/numerics/arrays.js';
import { Op, releases, stores } from '../program/program.js';
import type { Run } from '../run.js';
import { Controllers, merge, zeroClock, type Clock, type Parcel, type Stamp } from './controllers.js';

interface Epoch {
  /** The global clock before the epoch's own tick. */
  readonly needs: Clock;
  readonly local: boolean;
  /** The core whose chunk was opened last. */
  latestCore: number;
}

interface Released {
  readonly gateway: Gateway;
  readonly local: Clock;
  readonly global: Clock;
}

export function runHierarchical(run: Run, flaw?: 'lastbit'): void {
  const { program, coresPerSocket } = run;
  const { sockets } = run.machine;
  const controllers = new Controllers(run, coresPerSocket + sockets, coresPerSocket);
  const gateways = range(sockets).map((socket) => new Gateway(run, controllers, socket, flaw === 'lastbit'));
  const released = new Map<number, Released>();

  function execute(at: number): void {
    const gateway = gateways[run.socketOfCore(program.core[at])];
    const core = program.core[at] % coresPerSocket;
    const op = program.op[at];
    if (op === Op.Fence || op === Op.Acquire || op === Op.PersistentRelease) gateway.closeChunk(core);
    if (stores(op)) gateway.store(core, at);
    if (releases(op)) released.set(at, gateway.release(core));
    const record = op === Op.Acquire && released.get(program.release[at]);
    if (!record) return;
    released.delete(program.release[at]);
    gateway.acquire(core, record);
  }

  run.play(execute, () => gateways.forEach((gateway) => gateway.endEpoch()));
}

/** One socket's clocks. Cores are numbered within it. A stamp has a lane for each of them, then one for each socket. */
class Gateway {
  private readonly global: Clock;
  private readonly locals: Clock[];
  private readonly open: (Parcel | undefined)[];
  private readonly epochLane: number;
  private epoch: Epoch | undefined;

  constructor(
    private readonly run: Run,
    private readonly controllers: Controllers,
    private readonly socket: number,
    private readonly trustsLastChunk: boolean,
  ) {
    this.global = zeroClock(run.machine.sockets);
    this.locals = range(run.coresPerSocket).map(() => zeroClock(run.coresPerSocket));
    this.open = this.locals.map(() => undefined);
    this.epochLane = run.coresPerSocket + socket;
  }

  store(core: number, store: number): void {
    const controller = this.run.controllerOf(store);
    const chunk = this.open[core];
    if (chunk?.controller === controller) {
      chunk.stores.push(store);
      return;
    }
    this.closeChunk(core);
    const local = this.run.socketOfController(controller) === this.socket;
    const epoch = local && this.epoch?.local ? this.epoch : this.openEpoch(local);
    epoch.latestCore = core;
    const stamp = local
      ? this.stampOf(epoch, this.locals[core], core)
      : this.stampOf(epoch, zeroClock(this.locals.length), this.epochLane);
    if (local) this.locals[core][core]++;
    this.run.counts.chunks++;
    // It needs no timer of its own, since its epoch's runs out no later.
    this.open[core] = { stamp, controller, stores: [store] };
  }

  closeChunk(core: number): void {
    const chunk = this.open[core];
    if (chunk) this.controllers.send(chunk);
    this.open[core] = undefined;
  }

  release(core: number): Released {
    return { gateway: this, local: this.locals[core].slice(), global: this.global.slice() };
  }

  acquire(core: number, { gateway, local, global }: Released): void {
    if (gateway === this) {
      merge(this.locals[core], local);
      return;
    }
    const isNews = global.some((tick, socket) => tick > this.global[socket]);
    // A lock that left in the open epoch and comes back with no news has lost its local clock on the way.
    const returnsToItsEpoch = global[this.socket] === this.global[this.socket];
    if (isNews || returnsToItsEpoch) this.endEpoch();
    merge(this.global, global);
  }

  endEpoch(): void {
    const { epoch, locals } = this;
    if (!epoch) return;
    this.epoch = undefined;
    for (let core = 0; core < locals.length; core++) this.closeChunk(core);
    if (!epoch.local) return;
    const frontier = locals.map((clock, core) => (this.trustsLastChunk && core !== epoch.latestCore ? 0 : clock[core]));
    const controller = this.socket * this.run.controllersPerSocket;
    this.controllers.send({ stamp: this.stampOf(epoch, frontier, this.epochLane), controller, stores: [] });
  }

  private openEpoch(local: boolean): Epoch {
    this.endEpoch();
    const epoch = (this.epoch = { needs: this.global.slice(), local, latestCore: 0 });
    this.global[this.socket]++;
    this.run.startTimer(() => {
      if (this.epoch === epoch) this.endEpoch();
    });
    return epoch;
  }

  private stampOf(epoch: Epoch, localNeeds: Clock, lane: number): Stamp {
    return { needs: localNeeds.concat(epoch.needs), lane, epochLane: this.epochLane };
  }
}
