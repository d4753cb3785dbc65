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

const OPPOSITE = { 'upper-bound': 'lower-bound', 'lower-bound': 'upper-bound' } as const;

/**
 * One minus a probability, which keeps no digits below the `rounding` in that probability. Where those would show, a bound
 * moves outwards and an error grows, so that neither a residue nor a false 0 passes for the answer.
 */
export function complement(form: ClosedForm, rounding = 1e-15): ClosedForm & { value: number } {
  const value = Math.max(0, 1 - Number(form.value));
  const kind = form.kind === 'exact' || form.kind === 'approximate' ? form.kind : OPPOSITE[form.kind];
  if (rounding <= 1e-9 * value) return { ...form, kind, value };
  const shift = kind === 'upper-bound' ? rounding : kind === 'lower-bound' ? -Math.min(value, rounding) : 0;
  const error = form.error ?? (kind === 'exact' ? 0 : undefined);
  return {
    ...form,
    kind,
    value: value + shift,
    error: error === undefined ? error : error + rounding + Math.abs(shift),
  };
}

/** Closed forms that hold whichever workload the seed draws. */
export function undrawn(forms: SchemeEvaluation['metrics']): SchemeEvaluation['metrics'] {
  return Object.fromEntries(Object.entries(forms).map(([name, form]) => [name, form && { ...form, drawn: false }]));
}
