/** Helpers with which a model states its metrics, closed forms, series and warnings. */
import type { ClosedForm, Metric, Series, Warning } from './model.js';

export function lowerIsBetter(label: string, unit: string): Metric {
  return { label, unit, better: 'lower' };
}

export function higherIsBetter(label: string, unit: string): Metric {
  return { label, unit, better: 'higher' };
}

export function neitherIsBetter(label: string, unit: string): Metric {
  return { label, unit, better: 'neither' };
}

export function chanceMetric(label: string, better: Metric['better']): Metric {
  return { label, unit: 'probability', better };
}

type Label = <Value extends number | null>(
  value: Value,
  source?: string,
  more?: Pick<ClosedForm, 'error' | 'preferred' | 'drawn'>,
) => ClosedForm & { readonly value: Value };

function labelAs(kind: ClosedForm['kind']): Label {
  return (value, source, more) => ({ value, kind, ...more, ...(source !== undefined && { source }) });
}

/** `source` names the formula, or says why a null value has no finite answer. */
export const exact = labelAs('exact');
/** Without an `error` it gets no interval and no verdict. */
export const approximate = labelAs('approximate');
export const atMost = labelAs('upper-bound');
export const atLeast = labelAs('lower-bound');

/** Each series' position by its name, for `Recorder.addToSeries`. Take them once, outside the trial loop. */
export function seriesHandles<const Name extends string>(
  series: readonly (Series & { readonly name: Name })[],
): Readonly<Record<Name, number>> {
  return Object.fromEntries(series.map(({ name }, position) => [name, position])) as Record<Name, number>;
}

export function warning(text: string): Warning {
  return { warning: text };
}
