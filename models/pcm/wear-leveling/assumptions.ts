import type { Note } from '../../../shared/model.js';
import type { Setup } from './setup.js';

export function assumptionsOf({ params, schemes, metrics }: Setup): Note[] {
  const { cov, correction, engine, writeLatency, writesPerSecond, workload } = params;
  const asks = (pattern: RegExp): boolean => metrics.some((metric) => pattern.test(metric));
  const assumptions = [
    cov > 0
      ? `Life ends with the first frame that ${correction.kind} can no longer keep; its cells wear out independently.`
      : 'Every frame lasts the same number of writes, and life ends when the first wears out.',
    ...schemes.flatMap((scheme) => scheme.assumptions ?? []),
  ];
  if (cov > 0 && correction.kind === 'safer' && correction.search === 'exhaustive') {
    assumptions.push("Exhaustive SAFER's limits come from sampled fault positions, so the weakest frames are rough.");
  }
  if (engine === 'visit-model') {
    assumptions.push('Lives under Security Refresh come from the visit model: equal stays on independent frames.');
  }
  if (asks(/months/i)) assumptions.push(`A write takes ${writeLatency}, and a month has 30 days.`);
  if (asks(/Years/)) {
    const fallback = workload.kind === 'trace' ? "at the trace's own rate" : `back to back, one every ${writeLatency}`;
    assumptions.push(
      `For lifetimes in years, demand writes come ${writesPerSecond ? `at ${writesPerSecond} a second` : fallback}.`,
    );
  }
  if (asks(/^(evenWearMonths|programEstimateYears)$/)) {
    assumptions.push(
      'The published lifetime formulas assume even wear; the first frame fails earlier, at times far earlier.',
    );
  }
  return [...new Set(assumptions)];
}
