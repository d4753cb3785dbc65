/** What all plots share: colours, scales, axes and legends. */
import type { Config } from 'vega-lite';
import { range } from '../../shared/numerics/arrays.js';
import { pow } from '../../shared/numerics/power.js';
import { printable } from '../text.js';

/** Okabe and Ito's colour-blind-safe palette, with grey for its black and its yellow last. */
export const PALETTE = ['#555b66', '#0072b2', '#e69f00', '#009e73', '#d55e00', '#cc79a7', '#56b4e9', '#f0e442'];
/** A second cue, for print in grey. Triangles are kept for bounds. */
export const SHAPES = ['circle', 'square', 'diamond', 'cross'];
export const DASHES = [
  [1, 0],
  [1, 0],
  [7, 3],
  [1, 0],
  [2, 2],
  [7, 2, 2, 2],
  [1, 0],
  [4, 2],
];
export const INK = '#1c2430';
export const MUTED = '#5b6573';
export const WIDTH = 410;
export const HEIGHT = 250;

/** Values further apart than this go on a log axis. */
const LOG_SPAN = 50;

export const CONFIG: Config = {
  font: 'Helvetica, Arial, "Liberation Sans", sans-serif',
  aria: false,
  background: 'white',
  padding: 10,
  view: { stroke: null },
  title: { anchor: 'start', fontSize: 14, color: INK, subtitleFontSize: 11.5, subtitleColor: MUTED, offset: 12 },
  axis: {
    labelFontSize: 11,
    labelColor: INK,
    labelLimit: 150,
    titleFontSize: 11.5,
    titleFontWeight: 'normal',
    titleColor: MUTED,
    titleLimit: WIDTH,
    gridColor: '#e8ebef',
    domainColor: '#aab2bd',
    tickColor: '#aab2bd',
  },
  legend: { orient: 'bottom', labelFontSize: 11, labelColor: INK, labelLimit: 380, columnPadding: 14, offset: 12 },
  text: { fontSize: 11, color: MUTED },
};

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
  const pad = room * (most - least) || (most > least ? 0 : 0.1 * Math.abs(most) || 1);
  if (log) return { log, domain: [pow(10, least - pad), pow(10, most + pad)] };
  return { log, domain: [least >= 0 ? Math.max(0, least - pad) : least - pad, most + pad] };
}

/** A quantitative position channel. `ticks` replaces the usual round values. */
export function position(field: string, { log, domain }: Scale, title: string, ticks?: readonly number[]): object {
  const values = ticks ?? (log ? logTicks(domain) : undefined);
  const digits = Math.min(12, 3 + Math.ceil(Math.log10(Math.max(...domain.map(Math.abs)) / (domain[1] - domain[0]))));
  const largest = Math.max(...domain.map(Math.abs));
  const extreme = log ? domain[0] < 1e-4 || largest >= 1e6 : largest < 1e-3 || largest >= 1e7;
  const labelExpr = extreme
    ? `datum.value == 0 ? '0' : replace(format(datum.value, '.${digits}~e'), regexp('e[+]0$|[+]'), '')`
    : `format(datum.value, ',.${digits + 1}~r')`;
  return {
    field,
    type: 'quantitative',
    scale: { type: log ? 'log' : 'linear', domain, nice: false, zero: false },
    axis: {
      title: svgText(title),
      labelExpr,
      labelOverlap: true,
      labelSeparation: 10,
      labelFlush: false,
      ...(values ? { values } : { tickCount: 5 }),
    },
  };
}

function logTicks([least, most]: readonly number[]): number[] {
  const [first, last] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(most))];
  const stride = Math.ceil((last - first) / 8);
  const leads = most / least < 300 ? [1, 2, 5] : [1];
  return range(last - first + 1)
    .filter((step) => (first + step) % stride === 0)
    .flatMap((step) => leads.map((lead) => Number(`${lead}e${first + step}`)))
    .filter((tick) => tick >= least && tick <= most);
}

/**
 * Data carry positions in a list, and a parameter holds the list. So a user's name is never read as a field or an
 * expression, and two that are cut short alike stay apart.
 */
export function namesParameter(name: string, names: readonly string[]): { name: string; value: string[] } {
  return { name, value: names.map(svgText) };
}

/** Colour by the `series` field, with a legend from the `series` parameter. */
export function seriesColour(names: readonly string[], colours: readonly string[], legend: object = {}): object {
  const longest = Math.max(...names.map((name) => textWidth(name, 11)));
  return {
    field: 'series',
    type: 'nominal',
    scale: { domain: range(names.length), range: colours },
    legend: {
      title: null,
      labelExpr: 'series[datum.value]',
      columns: Math.max(1, Math.floor((WIDTH + 20) / (longest + 42))),
      symbolOpacity: 1,
      ...legend,
    },
  };
}

/** An axis of named rows or columns, from a parameter of the same name as the field. */
export function namedPosition(field: string, count: number, axis: object = {}): object {
  return {
    field,
    type: 'ordinal',
    scale: { domain: range(count) },
    axis: { title: null, ticks: false, labelPadding: 8, labelExpr: `${field}[datum.value]`, ...axis },
  };
}

/** XML refuses these characters even as references. */
export function svgText(text: string): string {
  return printable(text).replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

/** Close to Helvetica's widths. With no canvas to measure on, Vega would guess half as much again. */
export function textWidth(text: string, fontSize: number): number {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const wide = 0.14 * count(/[A-Z]/g) + 0.28 * count(/[mwMW%@]/g) + 0.45 * count(/[\u2e80-\uffff]/g);
  return fontSize * (0.57 * text.length - 0.27 * count(/[ijltfrI.,:;'()\- ]/g) + wide);
}
