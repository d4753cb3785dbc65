/** The peak is taken over this many parts of the life, with equal writes and so equal time. */
const PEAK_SLICES = 100;

/** Running totals, after each event. */
export interface Work {
  readonly absorbed: number[];
  readonly comparisons: number[];
}

/** The comparisons of the whole life, had it all been as busy as its busiest part. */
export function peakComparisons({ absorbed, comparisons }: Work): number {
  const life = absorbed[absorbed.length - 1];
  const slices = new Float64Array(PEAK_SLICES);
  absorbed.forEach((writes, at) => {
    const slice = writes < life ? Math.floor((PEAK_SLICES * writes) / life) : PEAK_SLICES - 1;
    slices[slice] += comparisons[at] - (at > 0 ? comparisons[at - 1] : 0);
  });
  return PEAK_SLICES * Math.max(...slices);
}
