import type { Solution } from '../../shared/answers.js';
import { formatBytes } from '../../shared/campaign/quantities.js';
import type { Axis, Metric } from '../../shared/model.js';
import type { Result } from '../../shared/result.js';
import { capitalised } from '../lookup.js';
import { axisOfKey, describePoint, listed, sweptKeys } from '../names.js';
import { unitSuffix } from '../sentence.js';
import { digitsFor, formatEnds, formatNumber, formatSetting } from '../text.js';

const MOST_QUOTED = 4;

export interface Solved {
  readonly metric: Metric & { name: string };
  readonly target: number | 'best';
  readonly key: Axis;
}

export function solvedOf(result: Result): Solved {
  const { for: key = '', where = {} } = result.campaign.solve ?? {};
  const [[name, target]] = Object.entries(where);
  const unit = result.solutions?.at(0)?.unit ?? '';
  const { label } = axisOfKey({ ...result, sweptKeys: { [key]: { ...result.sweptKeys?.[key], unit } } }, key);
  return { metric: { ...result.metrics[name], name }, target, key: { label, unit } };
}

/** The value and its interval, without the unit unless they are sizes. */
export function solutionCells({ value, low, high, unit }: Solution): [value: string, interval: string] {
  if (value === null) return ['', ''];
  const interval = { value, low, high, stderr: null };
  const digits = Math.min(5, digitsFor(interval));
  const areWhole = [value, low, high].every(Number.isInteger);
  const whole = (count: number | null): string => (unit === 'bytes' ? formatBytes(Number(count)) : String(count));
  if (areWhole) return [whole(value), low === high ? '' : `${whole(low)} to ${whole(high)}`];
  return [formatNumber(value, digits), formatEnds(interval, digits)];
}

/** Why there is no number; empty when there is one. */
export function withoutValue({ outcome, met, crossings = [] }: Solution): string {
  const near = crossings.map(({ low, high }) => `${formatNumber(low, 3)} to ${formatNumber(high, 3)}`);
  return {
    found: '',
    none: `no crossing: the target is met ${met} in the range`,
    several: `${crossings.length} crossings: ${listed(near)}`,
    edge: 'no peak inside the range',
    undecided: 'undecided',
  }[outcome];
}

export function solutionSentence(result: Result): string {
  const { solutions = [], campaign } = result;
  const { metric, target, key } = solvedOf(result);
  const keys = sweptKeys(result);
  const suffix = [...key.label.split(' '), 'bytes'].includes(key.unit) ? '' : unitSuffix(key.unit);
  const hasSchemes = new Set(solutions.map(({ scheme }) => scheme)).size > 1;
  const whose = ({ scheme, sweep }: Solution): string =>
    (hasSchemes ? ` for ${scheme}` : '') + (keys.length > 0 ? ` with ${describePoint(keys, sweep)}` : '');
  const said = (solution: Solution): string => {
    const [value, ends] = solutionCells(solution);
    return `${value}${suffix}${ends && ` (${ends})`}${whose(solution)}`;
  };
  const subject = capitalised(metric.label);
  const level = target === 'best' ? '' : formatSetting(target) + unitSuffix(metric.unit);
  const found = solutions.filter(({ value }) => value !== null);
  if (found.length === 0) {
    const between = `${key.label} ${campaign.solve?.between.map(formatSetting).join(' and ')}`;
    const [first] = solutions;
    const isAlike = solutions.every((solution) => withoutValue(solution) === withoutValue(first));
    if (!isAlike)
      return `${subject} has no one ${level ? `crossing of ${level}` : 'peak'} between ${between}; the table says why.`;
    const values = solutions.flatMap(({ curve }) => curve.flatMap(({ value }) => value ?? [])).sort((a, b) => a - b);
    const span = [...new Set([values.at(0), values.at(-1)].map((end = NaN) => formatNumber(end, 4)))];
    const finding = {
      found: '',
      none: `never crosses ${level} between ${between}: it stays ${span.length > 1 ? 'from' : 'at'} ${span.join(' to ')}, and so meets the target ${first.met}`,
      several: `crosses ${level} more than once between ${between}: ${withoutValue(first).replace(/^.*: /, 'within ')}`,
      edge: `has no peak between ${between}: ${first.note}`,
      undecided: `has no known ${level ? `crossing of ${level}` : 'peak'} between ${between}: ${first.note}`,
    }[first.outcome];
    return `${subject} ${finding}.`;
  }
  const sorted = found.toSorted((a, b) => Number(a.value) - Number(b.value));
  const values =
    found.length <= MOST_QUOTED && keys.length === 0
      ? listed(found.map(said))
      : found.length === 1
        ? said(found[0])
        : `${said(sorted[0])}, and up to ${said(sorted[sorted.length - 1])}`;
  const rest = solutions.length - found.length;
  const caveat =
    rest > 0 ? `; ${rest} of the ${solutions.length} cases ${rest > 1 ? 'have' : 'has'} no such value` : '';
  return `${subject} ${level ? `reaches ${level}` : 'is best'} at ${key.label} ${values}${caveat}.`;
}
