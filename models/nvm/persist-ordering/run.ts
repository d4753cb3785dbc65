import type { Random } from '../../../shared/random/random.js';
import { EventQueue } from './events.js';
import type { Program } from './program/program.js';
import type { Params } from './schema.js';

/** When each store was issued and became durable: all that the checker may know of a protocol. */
export interface History {
  readonly issued: Float64Array;
  /** Infinity for a store that never persists. */
  readonly persisted: Float64Array;
  /** The stores that persisted, earliest first. */
  readonly order: readonly number[];
}

/** One protocol's execution of one program: the ring of sockets, its messages, and what came of the stores. */
export class Run implements History {
  readonly events = new EventQueue();
  readonly issued: Float64Array;
  readonly persisted: Float64Array;
  readonly order: number[] = [];
  readonly counts = { chunks: 0, messages: 0, localBroadcasts: 0, crossSocketBroadcasts: 0, stallCycles: 0 };
  readonly coresPerSocket: number;
  readonly controllersPerSocket: number;

  /** `storeJitter` is each store's share of the jitter, which all protocols have in common; `random` gives the rest. */
  constructor(
    readonly machine: Params,
    readonly program: Program,
    private readonly storeJitter: Float64Array,
    private readonly random: Random,
  ) {
    this.issued = program.time.slice();
    this.persisted = new Float64Array(program.length).fill(Infinity);
    this.coresPerSocket = machine.cores / machine.sockets;
    this.controllersPerSocket = machine.controllers / machine.sockets;
  }

  controllerOf(store: number): number {
    return this.program.page[store] % this.machine.controllers;
  }

  socketOfCore(core: number): number {
    return (core / this.coresPerSocket) | 0;
  }

  socketOfController(controller: number): number {
    return (controller / this.controllersPerSocket) | 0;
  }

  /** Sends the message that carries `store`, or the stores that start with it, to its controller. */
  sendStore(store: number, deliver: () => void): void {
    const from = this.socketOfCore(this.program.core[store]);
    this.send(from, this.socketOfController(this.controllerOf(store)), deliver, this.storeJitter[store]);
  }

  send(fromSocket: number, toSocket: number, deliver: () => void, jitter = this.random.uniform()): void {
    const { sockets, messageCycles, hopCycles, jitterCycles } = this.machine;
    const apart = Math.abs(fromSocket - toSocket);
    const delay = messageCycles + hopCycles * Math.min(apart, sockets - apart) + jitterCycles * jitter;
    this.counts.messages++;
    this.events.at(this.events.now + delay, deliver);
  }

  /** Calls `expire` after the timeout, if there is one. */
  startTimer(expire: () => void): void {
    const { timeoutCycles } = this.machine;
    if (timeoutCycles !== 'none') this.events.at(this.events.now + timeoutCycles, expire);
  }

  markDurable(store: number): void {
    this.persisted[store] = this.events.now;
    this.order.push(store);
  }

  /** For protocols that never hold the program up. An operation comes before other events of its instant. */
  play(execute: (at: number) => void, atEnd?: () => void): void {
    for (let at = 0; at < this.program.length; at++) {
      this.events.advanceTo(this.program.time[at]);
      execute(at);
    }
    atEnd?.();
    this.events.advanceTo(Infinity);
  }
}
