/** Memory controllers that order by vector clocks, as all Vorpal protocols have them. */
import { range } from '../../../../shared/numerics/arrays.js';
import type { Run } from '../run.js';

export type Clock = number[];

/** A chunk's place in the order. A lane is an entry of the clocks: a core's chunks, or a socket's epochs. */
export interface Stamp {
  /** The progress that must have been made: the chunk's clock, less its own tick. */
  readonly needs: Clock;
  /** The lane that the chunk advances by one. */
  readonly lane: number;
  /** In this lane, as in its own, progress must equal `needs`: an epoch that is over takes no more chunks. */
  readonly epochLane: number;
}

/** What one message brings to one controller: a chunk, a sub-chunk, or a marker without stores. */
export interface Parcel {
  readonly stamp: Stamp;
  readonly controller: number;
  readonly stores: number[];
  /** Called when its stores are durable, in place of advancing the lane. */
  onDurable?: () => void;
}

interface Controller {
  readonly socket: number;
  readonly progress: Clock;
  /** Per lane, by the progress that they wait for: so a backlog is never searched. */
  readonly waiting: Map<number, { parcel: Parcel; arrival: number }[]>[];
  busy: boolean;
  /** Who is to get the next broadcast. */
  audience: 'nobody' | 'socket' | 'everyone';
}

export function zeroClock(lanes: number): Clock {
  return range(lanes).fill(0);
}

/** Raises `clock` to `other` in the lanes from `first` on, and says whether that changed it. */
export function merge(clock: Clock, other: Clock, first = 0): boolean {
  let changed = false;
  for (let lane = first; lane < clock.length; lane++) {
    if (other[lane] <= clock[lane]) continue;
    clock[lane] = other[lane];
    changed = true;
  }
  return changed;
}

export class Controllers {
  private readonly all: Controller[];
  private arrivals = 0;

  /** The first `localLanes` lanes mean something only within a socket, and are not told beyond it. */
  constructor(
    private readonly run: Run,
    lanes: number,
    private readonly localLanes: number,
  ) {
    this.all = range(run.machine.controllers).map((controller) => ({
      socket: run.socketOfController(controller),
      progress: zeroClock(lanes),
      waiting: range(lanes).map(() => new Map()),
      busy: false,
      audience: 'nobody',
    }));
  }

  send(parcel: Parcel): void {
    const controller = this.all[parcel.controller];
    const deliver = (): void => {
      const { needs, lane } = parcel.stamp;
      const entry = { parcel, arrival: this.arrivals++ };
      const siblings = controller.waiting[lane].get(needs[lane]);
      if (siblings) siblings.push(entry);
      else controller.waiting[lane].set(needs[lane], [entry]);
      this.serve(controller);
    };
    if (parcel.stores.length > 0) this.run.sendStore(parcel.stores[0], deliver);
    else this.run.send(controller.socket, controller.socket, deliver);
  }

  /** Records at the parcel's controller that its whole chunk is durable. */
  advance({ stamp: { needs, lane }, controller: index }: Parcel): void {
    const controller = this.all[index];
    const { events, machine } = this.run;
    controller.progress[lane] = Math.max(controller.progress[lane], needs[lane] + 1);
    if (controller.audience === 'nobody') {
      controller.audience = 'socket';
      const tick = Math.floor(events.now / machine.broadcastCycles) + 1;
      events.at(tick * machine.broadcastCycles, () => this.broadcast(controller));
    }
    if (lane >= this.localLanes) controller.audience = 'everyone';
    this.serve(controller);
  }

  private broadcast(sender: Controller): void {
    const progress = sender.progress.slice();
    for (const receiver of this.all) {
      const near = receiver.socket === sender.socket;
      if (receiver === sender || !(near || sender.audience === 'everyone')) continue;
      if (near) this.run.counts.localBroadcasts++;
      else this.run.counts.crossSocketBroadcasts++;
      this.run.send(sender.socket, receiver.socket, () => {
        if (merge(receiver.progress, progress, near ? 0 : this.localLanes)) this.serve(receiver);
      });
    }
    sender.audience = 'nobody';
  }

  private serve(controller: Controller): void {
    const parcel = controller.busy ? undefined : takeAdjacent(controller);
    if (!parcel) return;
    controller.busy = true;
    const { events, machine } = this.run;
    const { stores } = parcel;
    let written = 0;
    const step = (): void => {
      if (stores.length > 0) this.run.markDurable(stores[written++]);
      if (written < stores.length) return events.at(events.now + machine.persistCycles, step);
      controller.busy = false;
      if (!parcel.onDurable) return this.advance(parcel);
      parcel.onDurable();
      this.serve(controller);
    };
    events.at(events.now + (stores.length > 0 ? machine.persistCycles : 0), step);
  }
}

/** Of the parcels whose turn has come, the one that arrived first. */
function takeAdjacent({ waiting, progress }: Controller): Parcel | undefined {
  let [best, earliest] = [-1, Infinity];
  for (let lane = 0; lane < waiting.length; lane++) {
    const head = waiting[lane].size > 0 ? waiting[lane].get(progress[lane])?.[0] : undefined;
    if (!head || head.arrival > earliest || !isAdjacent(head.parcel.stamp, progress)) continue;
    best = lane;
    earliest = head.arrival;
  }
  if (best < 0) return undefined;
  const siblings = waiting[best].get(progress[best]);
  if (siblings?.length === 1) waiting[best].delete(progress[best]);
  return siblings?.shift()?.parcel;
}

function isAdjacent({ needs, epochLane }: Stamp, progress: Clock): boolean {
  for (let lane = 0; lane < needs.length; lane++) if (needs[lane] > progress[lane]) return false;
  return needs[epochLane] === progress[epochLane];
}
