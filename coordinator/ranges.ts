export type Range = readonly [first: number, end: number];

/** A set of trial numbers, as sorted ranges that neither touch nor overlap. */
export class Ranges {
  /** How many numbers it holds. */
  size = 0;
  private readonly ranges: Range[] = [];

  get list(): readonly Range[] {
    return this.ranges;
  }

  overlaps([first, end]: Range): boolean {
    return (this.ranges.at(this.firstEndingAfter(first))?.[0] ?? Infinity) < end;
  }

  add([first, end]: Range): void {
    const { ranges } = this;
    const from = this.firstEndingAfter(first - 1);
    let to = from;
    while (to < ranges.length && ranges[to][0] <= end) to++;
    this.replace(from, to, [
      to > from ? [Math.min(first, ranges[from][0]), Math.max(end, ranges[to - 1][1])] : [first, end],
    ]);
  }

  remove([first, end]: Range): void {
    const { ranges } = this;
    const from = this.firstEndingAfter(first);
    let to = from;
    while (to < ranges.length && ranges[to][0] < end) to++;
    if (to === from) return;
    const remnants: Range[] = [];
    if (ranges[from][0] < first) remnants.push([ranges[from][0], first]);
    if (ranges[to - 1][1] > end) remnants.push([end, ranges[to - 1][1]]);
    this.replace(from, to, remnants);
  }

  private replace(from: number, to: number, added: readonly Range[]): void {
    for (const range of added) this.size += range[1] - range[0];
    for (const range of this.ranges.splice(from, to - from, ...added)) this.size -= range[1] - range[0];
  }

  /** By bisection: the shards of a large cluster come back in any order, and leave hundreds of gaps. */
  private firstEndingAfter(trial: number): number {
    let low = 0;
    for (let high = this.ranges.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.ranges[middle][1] > trial) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
