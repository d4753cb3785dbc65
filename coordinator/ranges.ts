export type Range = readonly [first: number, end: number];

/** A set of trial numbers, as sorted ranges that neither touch nor overlap. */
export class Ranges {
  constructor(public list: readonly Range[] = []) {}

  overlaps([first, end]: Range): boolean {
    return this.list.some((range) => range[0] < end && first < range[1]);
  }

  add([first, end]: Range): void {
    const touching = this.list.filter((range) => range[0] <= end && first <= range[1]);
    const merged: Range = [Math.min(first, touching.at(0)?.[0] ?? first), Math.max(end, touching.at(-1)?.[1] ?? end)];
    this.list = [
      ...this.list.filter((range) => range[1] < first),
      merged,
      ...this.list.filter((range) => range[0] > end),
    ];
  }

  remove([first, end]: Range): void {
    this.list = this.list
      .flatMap((range): Range[] => [
        [range[0], Math.min(range[1], first)],
        [Math.max(range[0], end), range[1]],
      ])
      .filter((range) => range[0] < range[1]);
  }
}
