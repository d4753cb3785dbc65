/** One estimate as text. */
import type { Estimate } from '../shared/result.js';
import { digitsFor, formatEnds, formatNumber } from './text.js';

/** A bound is shown as one, never as its point value. */
export function formatValue(estimate: Estimate, mostDigits = Infinity): string {
  const { value, low, high, bound } = estimate;
  if (bound === 'upper' && high !== null) return `< ${formatNumber(high, 3)}`;
  if (bound === 'lower' && low !== null) return `> ${formatNumber(low, 3)}`;
  if (value === null) return 'undefined';
  if (low === high && Number.isSafeInteger(value)) return String(value);
  // A share just below 1 must not round to it: what it lacks is the answer.
  const pastNines = value > 0.99 && value < 1 ? Math.min(16, 2 - Math.ceil(Math.log10(1 - value))) : 0;
  const digits = Math.min(mostDigits, digitsFor(estimate));
  return formatNumber(value, Math.max(digits, low === high ? pastNines : Math.min(pastNines, digitsFor(estimate))));
}

export function estimateCells(estimate: Estimate): string[] {
  const { exact, closedForm, stderr } = estimate;
  const sign =
    closedForm && { exact: '', approximate: '~ ', 'upper-bound': '<= ', 'lower-bound': '>= ' }[closedForm.kind];
  const formula = exact ?? closedForm?.value ?? null;
  const repeats = stderr === 0 && formula === estimate.value;
  const beside = formula === null || repeats ? '' : `${sign ?? ''}${formatNumber(formula, 5)}`;
  return [formatValue(estimate), estimate.bound ? '' : formatEnds(estimate), estimate.method, beside];
}

/** A difference or a ratio, with its interval. */
export function formatWithEnds(estimate: Estimate | null): string {
  if (!estimate) return '-';
  if (estimate.bound && estimate[estimate.bound === 'upper' ? 'high' : 'low'] !== null) return formatValue(estimate);
  if (estimate.value === null) return '-';
  const digits = Math.min(6, digitsFor(estimate));
  const ends = formatEnds(estimate, digits);
  return formatNumber(estimate.value, digits) + (ends && ` (${ends})`);
}
