import type { Solution } from '../../shared/answers.js';
import { formatBytes } from '../../shared/campaign/quantities.js';
import type { Axis, Metric } from '../../shared/model.js';
import type { Result } from '../../shared/result.js';
import { capitalised } from '../lookup.js';
import { axisOfKey, describePoint, listed, quantity, sweptKeys, withArticle } from '../names.js';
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
    edge: 'no peak found',
    undecided: 'undecided',
  }[outcome];
}

/** "Voltage that brings the yield to 0.999". */
export function solvedTitle({ metric, target, key }: Solved): string {
  const subject = withArticle(metric.label);
  const goal = target === 'best' ? `is best for ${subject}` : `brings ${subject} to ${levelOf(metric, target)}`;
  return `${capitalised(key.label)} that ${goal}`;
}

function levelOf({ unit, label }: Metric, target: number): string {
  return quantity(formatSetting(target), unit, label);
}

export function solutionSentence(result: Result): string {
  const { solutions = [] } = result;
  const solved = solvedOf(result);
  const { metric, target, key } = solved;
  const keys = sweptKeys(result);
  const hasSchemes = new Set(solutions.map(({ scheme }) => scheme)).size > 1;
  const said = (solution: Solution): string => {
    const [value, ends] = solutionCells(solution);
    const amount = key.unit === 'bytes' ? value : quantity(value, key.unit, key.label);
    const where = keys.length > 0 ? ` at ${describePoint(keys, solution.sweep)}` : '';
    return `${amount}${ends && ` (${ends})`}${hasSchemes ? ` for ${solution.scheme}` : ''}${where}`;
  };
  const found = solutions.filter(({ value }) => value !== null);
  if (found.length === 0) return `${capitalised(metric.label)}: ${whyNone(result, solved)}.`;
  const sorted = found.toSorted((a, b) => Number(a.value) - Number(b.value));
  const values =
    found.length === 1 || (found.length <= MOST_QUOTED && keys.length === 0)
      ? listed(found.map(said))
      : `from ${said(sorted[0])} to ${said(sorted[sorted.length - 1])}`;
  const undecided = solutions.filter(({ outcome }) => outcome === 'undecided').length;
  const cases = (count: number, [one, many]: string[], state: string): string =>
    count > 0 ? `; ${count} of the ${solutions.length} cases ${count > 1 ? many : one} ${state}` : '';
  const caveat =
    cases(
      solutions.length - found.length - undecided,
      ['has', 'have'],
      target === 'best' ? 'no peak' : 'no single crossing',
    ) + cases(undecided, ['is', 'are'], 'undecided');
  return `${solvedTitle(solved)}: ${values}${caveat}.`;
}

function whyNone({ solutions = [], campaign }: Result, { metric, target, key }: Solved): string {
  const between = `between ${key.label} ${campaign.solve?.between.map(formatSetting).join(' and ')}`;
  const level = target === 'best' ? '' : levelOf(metric, target);
  const sought = level ? `crossing of ${level}` : 'peak';
  const [first] = solutions;
  if (solutions.some((solution) => withoutValue(solution) !== withoutValue(first)))
    return `there is no single ${sought} ${between}; the table says why`;
  const values = solutions.flatMap(({ curve }) => curve.flatMap(({ value }) => value ?? [])).sort((a, b) => a - b);
  const span = [...new Set([values.at(0), values.at(-1)].map((end = NaN) => formatNumber(end, 4)))];
  return {
    found: '',
    none: `the target of ${level} is met ${first.met} ${between}, where the value ${span.length > 1 ? 'runs from' : 'stays at'} ${span.join(' to ')}`,
    several: `the target of ${level} is crossed more than once ${between}: ${withoutValue(first).replace(/^.*: /, 'within ')}`,
    edge: `no peak was found ${between}: ${first.note}`,
    undecided: `no ${sought} is known ${between}: ${first.note}`,
  }[first.outcome];
}
