import type { Comparison, Estimate, PointResult, Result } from '../shared/result.js';
import {
  alignTable,
  digitsFor,
  formatCount,
  formatEnds,
  formatLevel,
  formatNumber,
  formatSweep,
  printable,
} from './text.js';

export function formatTable(result: Result): string {
  const { campaign, model, status, assumptions } = result;
  const lines = [
    printable(`${campaign.name}: ${model.id} version ${model.version}, seed ${campaign.seed}, ${status}`),
    ...result.points.flatMap((point) => pointLines(result, point)),
    ...(assumptions.length > 0
      ? ['', 'Assumptions', ...assumptions.map((sentence) => `  - ${printable(sentence)}`)]
      : []),
  ];
  return `${lines.join('\n')}\n`;
}

function pointLines({ campaign, metrics }: Result, point: PointResult): string[] {
  const names = campaign.schemes.map(({ name }) => name);
  const measured = Object.values(point.schemes).some((scheme) => Object.keys(scheme).length > 0);
  const effort = point.trials > 0 ? `${formatCount(point.trials)} trials` : measured ? 'no sampling' : 'not started';
  const heading = [formatSweep(point.sweep), effort + (point.targetMet === false ? ', target not met' : '')];
  const interval = `${formatLevel(campaign.confidence)} interval`;
  const header = ['scheme', 'value', interval, 'method', 'closed form', `ratio to ${names[0]}`, 'verdict', 'note'];
  const tables = campaign.metrics.flatMap((metric) => {
    const rows = names.flatMap((name) => {
      const estimate = point.schemes[name][metric] as Estimate | undefined;
      const comparison = point.comparisons.find((found) => found.scheme === name && found.metric === metric);
      return estimate ? [[name, ...estimateCells(estimate), ...comparisonCells(comparison), estimate.note ?? '']] : [];
    });
    const title = printable(`${metric}: ${metrics[metric].label} (${metrics[metric].unit})`);
    return rows.length > 0 ? ['', `  ${title}`, ...alignTable(header, rows, '    ')] : [];
  });
  return ['', printable(heading.filter(Boolean).join(': ')), ...tables];
}

/** A bound is shown as one, never as its point value. */
export function formatValue(estimate: Estimate, mostDigits = Infinity): string {
  const { value, low, high, bound } = estimate;
  if (bound === 'upper' && high !== null) return `< ${formatNumber(high, 3)}`;
  if (bound === 'lower' && low !== null) return `> ${formatNumber(low, 3)}`;
  if (value === null) return 'undefined';
  if (low === high && Number.isInteger(value)) return String(value);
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

function comparisonCells(comparison: Comparison | undefined): string[] {
  return comparison ? [formatWithEnds(comparison.ratio), comparison.verdict] : ['', ''];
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
