/** What all plots share: colours, scales, axes and legends. */
import type { Config } from 'vega-lite';
import { range } from '../../shared/numerics/arrays.js';
import { svgText, textWidth } from './lettering.js';

/** Okabe and Ito's colour-blind-safe palette, with a grey in place of its yellow. */
export const PALETTE = ['#555b66', '#0072b2', '#e69f00', '#009e73', '#d55e00', '#cc79a7', '#56b4e9', '#000000'];
/** Two more cues, for print in grey. Triangles are kept for bounds. */
export const SHAPES = [
  ...['circle', 'square', 'diamond', 'cross'],
  'M0-1.3L.35-.45 1.24-.4.55.2.76 1.05 0 .6-.76 1.05-.55.2-1.24-.4-.35-.45Z',
  'M-1-.6L-.6-1 0-.4.6-1 1-.6.4 0 1 .6.6 1 0 .4-.6 1-1 .6-.4 0Z',
  'M-1.2-.45H1.2V.45H-1.2Z',
  'M-.45-1.2H.45V1.2H-.45Z',
];
export const DASHES = [[], [7, 2], [3, 1.5], [7, 2, 2, 2], [12, 3], [4, 4], [7, 2, 2, 2, 2, 2], [1, 3]];
export const INK = '#1c2430';
export const MUTED = '#5b6573';
export const WIDTH = 410;
export const HEIGHT = 250;
export const LABEL_SIZE = 11;
export const TITLE_SIZE = 11.5;

/** A scheme's place in the palette, the same in every plot. Past its end, only the baseline's colour is not reused. */
export function colourOf(names: readonly string[], scheme: string): number {
  const index = names.indexOf(scheme);
  return index === 0 ? 0 : 1 + ((index - 1) % (PALETTE.length - 1));
}

export const CONFIG: Config = {
  font: 'Arimo, Helvetica, Arial, "Liberation Sans", sans-serif',
  aria: false,
  background: 'white',
  padding: 10,
  view: { stroke: null },
  title: { anchor: 'start', fontSize: 14, color: INK, subtitleFontSize: TITLE_SIZE, subtitleColor: MUTED, offset: 12 },
  axis: {
    labelFontSize: LABEL_SIZE,
    labelColor: INK,
    labelLimit: 260,
    titleFontSize: TITLE_SIZE,
    titleFontWeight: 'normal',
    titleColor: MUTED,
    gridColor: '#e8ebef',
    domainColor: '#aab2bd',
    tickColor: '#aab2bd',
  },
  legend: {
    orient: 'bottom',
    titleFontSize: TITLE_SIZE,
    titleFontWeight: 'normal',
    titleColor: MUTED,
    titleLimit: 0,
    labelFontSize: LABEL_SIZE,
    labelColor: INK,
    columnPadding: 14,
    offset: 12,
  },
  text: { fontSize: 11, color: MUTED },
};

/**
 * Data carry positions in a list, and a parameter holds the list. So a user's name is never read as a field or an
 * expression, and two that are cut short alike stay apart.
 */
export function namesParameter(name: string, names: readonly string[]): { name: string; value: string[] } {
  return { name, value: names.map(svgText) };
}

/** Colour by the `series` field, with a legend from the `series` parameter. */
export function seriesColour(
  names: readonly string[],
  colours: readonly string[],
  legend: object = {},
  room = WIDTH,
): object {
  const longest = Math.max(...names.map((name) => textWidth(name, 11)));
  const labelLimit = room - 20;
  // Names often differ only at their ends, so a long one loses its middle.
  const lengths = names.map((name) => {
    const [{ length }, share] = [svgText(name), labelLimit / textWidth(svgText(name), LABEL_SIZE)];
    return share >= 1 ? length : Math.floor(0.9 * share * length);
  });
  return {
    field: 'series',
    type: 'nominal',
    scale: { domain: range(names.length), range: colours },
    legend: {
      title: null,
      labelLimit,
      labelExpr: `truncate(series[datum.value], [${lengths.join()}][datum.value], 'center', '…')`,
      columns: Math.max(1, Math.floor((room + 20) / (longest + 48))),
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
