/** What a closed form may claim in a result. */
import type { ClosedForm } from '../model.js';
import type { Estimate } from '../result.js';
import type { Measure } from './measure.js';

/** A truncation larger than this share of the value shows in the digits that are printed. */
export const MOST_EXACT_ERROR = 1e-4;

export const ONE_DRAW_NOTE = 'one draw of the workload: the interval does not cover others';

export function measureOfClosedForm(form: ClosedForm): Measure {
  const { kind, error, drawn } = form;
  const value = form.value ?? NaN;
  const hasNoInterval = hasUnknownError(form);
  const note = joinNotes(
    form.source,
    form.value !== null && hasNoInterval && 'its error is unknown',
    form.value !== null && drawn && ONE_DRAW_NOTE,
  );
  const common = { value, variance: 0, degrees: Infinity, note };
  if (kind === 'upper-bound')
    return {
      ...common,
      low: value - (error ?? Infinity),
      high: value,
      method: 'bound',
      bound: 'upper',
      censored: true,
    };
  if (kind === 'lower-bound')
    return {
      ...common,
      low: value,
      high: value + (error ?? Infinity),
      method: 'bound',
      bound: 'lower',
      censored: true,
    };
  if (hasNoInterval) return { ...common, variance: NaN, low: -Infinity, high: Infinity, method: kind, censored: true };
  const method = !isExact(form) ? 'approximate' : drawn ? 'one-draw' : 'exact';
  return { ...common, low: value - (error ?? 0), high: value + (error ?? 0), method };
}

/** The fields that set a closed form beside an estimate. `isDrawGiven`: a sample shares the form's draw, or the campaign names it. */
export function closedFormFields(
  form: ClosedForm | undefined,
  isDrawGiven: boolean,
): Pick<Estimate, 'exact' | 'closedForm'> {
  if (!form || form.value === null) return {};
  if (isExact(form) && (isDrawGiven || !form.drawn)) return { exact: form.value };
  const { preferred, ...shown } = form;
  return { closedForm: form.kind === 'exact' && !isExact(form) ? { ...shown, kind: 'approximate' } : shown };
}

export function hasUnknownError({ kind, error }: ClosedForm): boolean {
  return kind === 'approximate' && error === undefined;
}

export function joinNotes(...notes: (string | false | undefined)[]): string | undefined {
  return notes.filter(Boolean).join('; ') || undefined;
}

function isExact({ kind, value, error = 0 }: ClosedForm): boolean {
  return kind === 'exact' && (value === null || error <= MOST_EXACT_ERROR * Math.abs(value));
}
