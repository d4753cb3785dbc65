interface Scheduled {
  readonly time: number;
  readonly order: number;
  readonly action: () => void;
}

/** Actions in order of time, and of creation within an instant. */
export class EventQueue {
  now = 0;
  private readonly heap: Scheduled[] = [];
  private created = 0;

  at(time: number, action: () => void): void {
    const { heap } = this;
    let place = heap.length;
    // The newcomer loses every tie, so its time alone decides.
    for (let parent = (place - 1) >> 1; place > 0 && time < heap[parent].time; parent = (place - 1) >> 1) {
      heap[place] = heap[parent];
      place = parent;
    }
    heap[place] = { time, order: this.created++, action };
  }

  /** Runs whatever is due before `time`, and moves the clock there. */
  advanceTo(time: number): void {
    while (this.heap.length > 0 && this.heap[0].time < time) {
      const next = this.takeFirst();
      this.now = next.time;
      next.action();
    }
    this.now = time;
  }

  private takeFirst(): Scheduled {
    const { heap } = this;
    const size = heap.length - 1;
    const first = heap[0];
    const last = heap[size];
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      heap[place] = heap[child];
      place = child;
    }
    heap[place] = last;
    heap.pop();
    return first;
  }
}

function precedes(one: Scheduled, other: Scheduled): boolean {
  return one.time < other.time || (one.time === other.time && one.order < other.order);
}
