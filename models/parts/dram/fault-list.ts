import type { Fault } from './region.js';

/** A list that keeps its storage when it is emptied, so that a trial allocates nothing. */
export class FaultList {
  readonly faults: Fault[] = [];
  count = 0;

  add(fault: Fault): void {
    this.faults[this.count++] = fault;
  }

  removeWhere(test: (fault: Fault) => boolean): void {
    let kept = 0;
    for (let index = 0; index < this.count; index++)
      if (!test(this.faults[index])) this.faults[kept++] = this.faults[index];
    this.count = kept;
  }

  toArray(): Fault[] {
    return this.faults.slice(0, this.count);
  }
}
