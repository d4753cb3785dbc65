import { IndexedHeap } from '../../../shared/numerics/heap.js';

const FIRST_CAPACITY = 512;

/** Actions in order of time, and of creation within an instant. */
export class EventQueue {
  now = 0;
  private capacity = FIRST_CAPACITY;
  /** Its items are positions in `actions`, so that the earlier of two breaks a tie. */
  private due = new IndexedHeap(FIRST_CAPACITY);
  private actions: (() => void)[] = [];

  at(time: number, action: () => void): void {
    if (this.actions.length === this.capacity) this.dropFinished();
    this.due.set(this.actions.push(action) - 1, time);
  }

  /** Runs whatever is due before `time`, and moves the clock there. */
  advanceTo(time: number): void {
    while (this.due.firstKey < time) {
      const { first, firstKey } = this.due;
      this.due.delete(first);
      this.now = firstKey;
      this.actions[first]();
    }
    this.now = time;
  }

  /** Numbers the waiting actions afresh, so that memory follows them and not the length of the run. */
  private dropFinished(): void {
    const { due, actions } = this;
    this.capacity = Math.max(this.capacity, 4 * due.size);
    this.due = new IndexedHeap(this.capacity);
    this.actions = [];
    for (; due.size > 0; due.delete(due.first)) this.at(due.firstKey, actions[due.first]);
  }
}
