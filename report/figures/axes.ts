/** Scales, and ticks whose labels are short and all differ. */
import type { Axis } from '../../shared/model.js';
import { range } from '../../shared/numerics/arrays.js';
import { pow } from '../../shared/numerics/power.js';
import { inWords, withUnit } from '../names.js';
import { wrapped } from './lettering.js';
import { TITLE_SIZE } from './style.js';

/** Values further apart than this go on a log axis. */
const LOG_SPAN = 50;
/** Values closer than this share of their size differ by rounding, and are drawn as equal. */
const FLAT = 1e-9;

export function spansDecades(values: readonly number[]): boolean {
  const [least, most] = extent(values.filter((value) => value > 0));
  return values.every((value) => value >= 0) && most / least >= LOG_SPAN;
}

export function extent(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

export interface Scale {
  readonly log: boolean;
  readonly domain: [number, number];
}

/** A scale with a little room around `values`. A log scale ignores those that are not positive. */
export function scaleFor(values: readonly number[], log: boolean, room = 0.06): Scale {
  const [least, most] = extent(log ? values.filter((value) => value > 0).map(Math.log10) : values);
  if (least > most) return { log: false, domain: [0, 1] };
  const isFlat = most - least <= FLAT * (log ? 1 : Math.abs(most));
  const pad = isFlat ? (log ? 0.5 : 0.1 * Math.abs(most) || 1) : room * (most - least);
  if (log) return { log, domain: [pow(10, least - pad), pow(10, most + pad)] };
  return { log, domain: [least >= 0 ? Math.max(0, least - pad) : least - pad, most + pad] };
}

/** Whether ascending values were chosen by multiplying: their steps are more even on a log scale. */
export function growsByFactors(values: readonly number[], leastSpan: number): boolean {
  const unevenness = (positions: readonly number[]): number => {
    const steps = positions.slice(1).map((position, index) => position - positions[index]);
    return extent(steps)[1] / (positions[positions.length - 1] - positions[0]);
  };
  const span = values[values.length - 1] / values[0];
  return values.length > 2 && span >= leastSpan && unevenness(values.map(Math.log)) < unevenness(values);
}

/** The quantity with its unit; by its short name where the label would take more than two lines. */
export function axisTitle({ name, label, unit }: Axis & { name?: string }, room: number): string {
  const full = withUnit(label, unit);
  return !name || wrapped(full, TITLE_SIZE, room).length <= 2 ? full : withUnit(inWords(name, unit), unit);
}

/** A quantitative position channel. `room` is the axis's length, and `ticks` replaces the usual round values. */
export function position(field: string, scale: Scale, title: string, room: number, ticks?: readonly number[]): object {
  const values = ticks ?? ticksOf(scale);
  return {
    field,
    type: 'quantitative',
    scale: { type: scale.log ? 'log' : 'linear', domain: scale.domain, nice: false, zero: false },
    axis: {
      title: wrapped(title, TITLE_SIZE, room),
      values,
      labelExpr: labelLookup(values),
      labelOverlap: 'greedy',
      labelSeparation: 6,
      labelFlush: false,
    },
  };
}

/** An expression that gives each tick its label. */
export function labelLookup(ticks: readonly number[]): string {
  return `${JSON.stringify(tickLabels(ticks))}[indexof(${JSON.stringify(ticks)}, datum.value)]`;
}

export function ticksOf({ log, domain: [least, most] }: Scale): number[] {
  const ticks = log && most / least >= 5 ? logTicks(least, most) : linearTicks(least, most);
  return ticks.filter((tick) => tick >= least && tick <= most);
}

function linearTicks(least: number, most: number): number[] {
  const exponent = Math.floor(Math.log10((most - least) / 6));
  const lead = [1, 2, 5].find((each) => Number(`${each}e${exponent}`) >= (most - least) / 6) ?? 10;
  const first = Math.floor(least / Number(`${lead}e${exponent}`));
  return range(9).map((step) => Number(`${(first + step) * lead}e${exponent}`));
}

function logTicks(least: number, most: number): number[] {
  const [first, last] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(most))];
  const stride = Math.ceil((last - first) / 8);
  const leads = most / least < 300 ? [1, 2, 5] : [1];
  return range(last - first + 1)
    .filter((step) => (first + step) % stride === 0)
    .flatMap((step) => leads.map((lead) => Number(`${lead}e${first + step}`)));
}

/** With the fewest digits, from three, that keep each true to its place. */
function tickLabels(ticks: readonly number[]): string[] {
  const [least, most] = extent(ticks.filter((tick) => tick !== 0).map(Math.abs));
  const isExtreme = least < 1e-4 || most < 1e-3 || most >= 1e6;
  const gapAt = (at: number): number =>
    Math.min(...[at - 1, at + 1].map((next) => Math.abs((ticks[next] ?? Infinity) - ticks[at])));
  return ticks.map((tick, at) => {
    const rounded = range(13).map((more) => Number(tick.toPrecision(3 + more)));
    const short =
      Number.isSafeInteger(tick) && !isExtreme
        ? tick
        : (rounded.find((each) => Math.abs(each - tick) <= 0.01 * gapAt(at)) ?? tick);
    if (isExtreme && short !== 0) return asPowerOfTen(short);
    return Math.abs(short) >= 1e4 ? short.toLocaleString('en-US', { maximumFractionDigits: 12 }) : String(short);
  });
}

function asPowerOfTen(value: number): string {
  const [lead, exponent] = value.toExponential().split(/e\+?/);
  if (exponent === '0') return lead;
  const raised = exponent.replace('-', '⁻').replace(/\d/g, (digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]);
  return `${lead === '1' ? '' : `${lead}×`}10${raised}`;
}
