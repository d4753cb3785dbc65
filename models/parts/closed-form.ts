import { exact } from '../../shared/declare.js';
import type { ClosedForm } from '../../shared/model.js';

/** What a deterministic replay of a workload counted. */
export function replayed(value: number): ClosedForm {
  return exact(value, 'replay');
}

/** One count of a replay over another; `whyNot` explains the missing value when the second is 0. */
export function replayedRatio(part: number, total: number, whyNot: string): ClosedForm {
  return total > 0 ? replayed(part / total) : exact(null, whyNot);
}
