import { exact } from '../../shared/declare.js';
import type { ClosedForm, SchemeEvaluation } from '../../shared/model.js';
import { MOST_EXACT_ERROR } from '../../shared/stats/closed-form.js';

/** What a deterministic replay of a workload counted. */
export function replayed(value: number): ClosedForm {
  return exact(value, 'replay');
}

/** One count of a replay over another; `whyNot` explains the missing value when the second is 0. */
export function replayedRatio(part: number, total: number, whyNot: string): ClosedForm {
  return total > 0 ? replayed(part / total) : exact(null, whyNot);
}

/** A solver's value, whose truncation can only err to one side. It is exact while that stays out of the printed digits. */
export function truncated(form: ClosedForm & { value: number; error: number }): ClosedForm {
  return form.error <= MOST_EXACT_ERROR * form.value ? { ...form, kind: 'exact' } : form;
}

/** Closed forms that hold whichever workload the seed draws. */
export function undrawn(forms: SchemeEvaluation['metrics']): SchemeEvaluation['metrics'] {
  return Object.fromEntries(Object.entries(forms).map(([name, form]) => [name, form && { ...form, drawn: false }]));
}
