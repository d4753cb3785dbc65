import type { ClosedForm, Transform } from '../model.js';
import { anyOf } from '../numerics/discrete.js';
import type { Ends } from './intervals.js';
import type { Measure } from './measure.js';

export function transformClosedForm(form: ClosedForm, transform: Transform): ClosedForm {
  if (form.value === null) return form;
  const { apply, slope } = functionOf(transform);
  const flipped = { 'upper-bound': 'lower-bound', 'lower-bound': 'upper-bound' } as const;
  const isBound = form.kind === 'upper-bound' || form.kind === 'lower-bound';
  const value = apply(form.value);
  return {
    ...form,
    value: Number.isFinite(value) ? value : null,
    kind: isBound && transform.kind === 'reciprocal' ? flipped[form.kind as keyof typeof flipped] : form.kind,
    error: form.error && form.error * Math.abs(slope(form.value)),
  };
}

export function transformMeasure(plain: Measure, transform: Transform): Measure {
  const { apply, slope } = functionOf(transform);
  const gain = slope(plain.value);
  const flips = transform.kind === 'reciprocal';
  const endsOf = ({ low, high }: Ends): Ends => ({ low: apply(flips ? high : low), high: apply(flips ? low : high) });
  return {
    ...plain,
    value: apply(plain.value),
    variance: plain.variance * gain * gain,
    ...endsOf(plain),
    untailed: plain.untailed && endsOf(plain.untailed),
    bound: flips && plain.bound ? (plain.bound === 'upper' ? 'lower' : 'upper') : plain.bound,
    linear:
      plain.linear && Number.isFinite(gain)
        ? {
            group: plain.linear.group,
            terms: plain.linear.terms.map(([column, coefficient]) => [column, coefficient * gain]),
          }
        : undefined,
  };
}

function functionOf(transform: Transform): { apply(x: number): number; slope(x: number): number } {
  switch (transform.kind) {
    case 'scale':
      return { apply: (x) => x * transform.factor, slope: () => transform.factor };
    case 'reciprocal':
      return { apply: (x) => transform.numerator / Math.max(0, x), slope: (x) => -transform.numerator / (x * x) };
    case 'anyOf':
      return {
        apply: (x) => anyOf(x, transform.count),
        slope: (x) => transform.count * Math.exp((transform.count - 1) * Math.log1p(-x)),
      };
  }
}
