/**
 * The least value in (low, high] at which a condition that never turns false again holds, to the last digit; `high` when
 * it holds nowhere below. A root near zero keeps its relative accuracy.
 */
export function bisect(holds: (value: number) => boolean, low: number, high: number): number {
  for (;;) {
    const middle = low + (high - low) / 2;
    if (!(middle > low && middle < high)) return high;
    if (holds(middle)) high = middle;
    else low = middle;
  }
}

/** As `bisect`, among the whole numbers in (low, high]. */
export function bisectWhole(holds: (value: number) => boolean, low: number, high: number): number {
  for (;;) {
    const middle = low + Math.floor((high - low) / 2);
    if (!(middle > low && middle < high)) return high;
    if (holds(middle)) high = middle;
    else low = middle;
  }
}
