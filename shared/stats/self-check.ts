/** An estimate and a closed form of the same quantity check each other. */
import type { ClosedForm } from '../model.js';
import { measureOfClosedForm } from './closed-form.js';
import type { Ends } from './intervals.js';

/** The chance that a sound estimate fails one check: 4.9 standard errors, so that long sweeps stay quiet too. */
const FALSE_ALARM = 1e-6;
/** A stated error is often an estimate itself, such as the gap to a coarser solution. */
const ERROR_SLACK = 2;
/** A sample with next to no spread and a solver may differ by this much from rounding alone. */
const ROUNDING = 1e-7;

/** An approximation with no stated error contradicts nothing. */
export function contradicts(form: ClosedForm, intervalAt: (alpha: number) => Ends): boolean {
  const claim = measureOfClosedForm({ ...form, error: form.error && ERROR_SLACK * form.error });
  if (!Number.isFinite(claim.low) && !Number.isFinite(claim.high)) return false;
  const { low, high } = intervalAt(FALSE_ALARM);
  const slack = ROUNDING * Math.abs(claim.value);
  return high < claim.low - slack || low > claim.high + slack;
}

/** As in "contradicts the exact value 1.263e-9". */
export function describeClaim(form: ClosedForm): string {
  const { method, bound, value } = measureOfClosedForm(form);
  const name = bound ? `${bound} bound` : method === 'approximate' ? 'approximation' : 'exact value';
  return `the ${name} ${shortNumber(value)}`;
}

/** Four digits, or four of what a share just below 1 lacks. */
export function shortNumber(value: number): string {
  const nines = value > 0.9 && value < 1 ? Math.min(12, -Math.ceil(Math.log10(1 - value))) : 0;
  const rounded = Number(value.toPrecision(4 + nines));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}
