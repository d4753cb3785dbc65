/** Values against an x axis, one colour per series: lines with bands, or points with error bars. */
import type { TopLevelSpec } from 'vega-lite';
import { range } from '../../shared/numerics/arrays.js';
import type { Plotted } from '../lookup.js';
import { extent, growsByFactors, position, scaleFor, type Scale } from './axes.js';
import { thinned, type Drawing } from './figure.js';
import { textWidth, wrapped } from './lettering.js';
import { boundLayers, HAS_INTERVAL, NOT_A_BOUND, notesOn, place, valueScale } from './marks.js';
import {
  DASHES,
  HEIGHT,
  LABEL_SIZE,
  namedPosition,
  namesParameter,
  PALETTE,
  seriesColour,
  SHAPES,
  TITLE_SIZE,
  WIDTH,
} from './style.js';

const MOST_VERTICES = 300;
const MOST_MARKERS = 25;
const MOST_CATEGORIES = 40;
const MOST_OWN_TICKS = 8;

export interface Line {
  /** Empty for a lone line that needs no legend. */
  readonly name: string;
  /** A position in the palette. */
  readonly colour: number;
  readonly points: readonly (Plotted & { x: number })[];
}

export interface LineOptions {
  readonly xTitle: string;
  readonly yTitle: string;
  /** Given when x is a position in this list and no number. */
  readonly categories?: readonly string[];
  /** `bands` for a smooth curve, `marked` for one that was computed at a few places, `bars` for separate points. */
  readonly style: 'bands' | 'marked' | 'bars';
  /** Given where sibling plots share it. */
  readonly yScale?: Scale;
  /** Default: when the positions grow by factors. */
  readonly logX?: boolean;
  readonly legendTitle?: string;
  readonly width?: number;
  readonly height?: number;
}

/** Lines in plots of no more than the palette has colours, each with the first line to measure the others by. */
export function inPanels<Item>(items: readonly Item[]): Item[][] {
  const room = PALETTE.length - 1;
  return range(Math.max(1, Math.ceil((items.length - 1) / room))).map((panel) => [
    items[0],
    ...items.slice(1 + panel * room, 1 + (panel + 1) * room),
  ]);
}

export function linePlot(lines: readonly Line[], options: LineOptions): Omit<Drawing, 'rows'> {
  const { categories, style, legendTitle, width = WIDTH, height = HEIGHT } = options;
  const everyX = [...new Set(lines.flatMap(({ points }) => points.map(({ x }) => x)))].sort((a, b) => a - b);
  const xs = thinned(everyX, categories ? MOST_CATEGORIES : MOST_VERTICES);
  const shown = lines.map(({ points }) =>
    categories
      ? points.filter(({ x }) => xs.includes(x))
      : thinned(
          points.toSorted((a, b) => a.x - b.x),
          MOST_VERTICES,
        ),
  );
  const scale = options.yScale ?? valueScale(shown.flat());
  const values = shown.flatMap((points, series) => {
    // A line breaks at a bound or a gap, since joining across would draw values that nobody measured.
    let piece = 0;
    return points.flatMap((point) => {
      const placed = place(point, scale);
      if (!placed || placed.bound) piece++;
      return placed ? [{ ...placed, x: categories ? xs.indexOf(point.x) : point.x, series, piece }] : [];
    });
  });

  const names = lines.map(({ name }) => name);
  const labels = categories ? xs.map((x) => categories[x]) : [];
  const byColour = <Value>(choices: readonly Value[]): object => ({
    field: 'series',
    type: 'nominal',
    scale: { domain: range(lines.length), range: lines.map(({ colour }) => choices[colour % choices.length]) },
  });
  const joined = style !== 'bars';
  const marked = !joined || xs.length <= (style === 'marked' ? MOST_MARKERS : 1);
  const color = seriesColour(
    names,
    lines.map(({ colour }) => PALETTE[names[0] === '' ? 1 : colour % PALETTE.length]),
    {
      ...(legendTitle && { title: wrapped(legendTitle, TITLE_SIZE, width) }),
      ...(marked
        ? { symbolDash: [], symbolSize: 60, symbolStrokeWidth: 0 }
        : { symbolType: 'stroke', symbolStrokeWidth: 2, symbolSize: 600, clipHeight: 13 }),
    },
    width,
  );
  const legend = names[0] === '' ? { legend: null } : {};
  const across = {
    x: categories ? categoryAxis(labels, options.xTitle, width) : numberAxis(xs, options, width),
    ...(categories && { xOffset: { field: 'series', type: 'nominal', scale: { paddingOuter: 1 } } }),
    color: { ...color, ...legend },
  };
  const at = { ...across, y: position('at', scale, options.yTitle, height) };
  const span = { ...across, y: position('from', scale, options.yTitle, height), y2: { field: 'to' } };
  const detail = { field: 'piece', type: 'nominal' };
  const layer = [
    joined && { mark: { type: 'area', opacity: 0.16 }, encoding: { ...span, detail } },
    joined && {
      mark: { type: 'line', strokeWidth: 1.8 },
      encoding: { ...at, detail, strokeDash: { ...byColour(DASHES), ...(marked ? { legend: null } : legend) } },
    },
    marked && { mark: { type: 'rule', strokeWidth: 1.5 }, encoding: span, transform: HAS_INTERVAL },
    marked && {
      mark: { type: 'point', filled: true, opacity: 1, size: joined ? 48 : 75 },
      encoding: { ...at, shape: { ...byColour(SHAPES), ...legend } },
    },
  ].flatMap((found) => (found ? [{ transform: NOT_A_BOUND, ...found }] : []));
  const spec = {
    width,
    height,
    params: [namesParameter('series', names), namesParameter('category', labels)],
    data: { values: categories ? values.map((value) => ({ ...value, category: value.x })) : values },
    layer: [...layer, ...boundLayers('y', at)],
  };
  const thin = shown.some((points, index) => points.length < lines[index].points.length);
  const notes = [
    ...notesOn(shown.flat(), scale),
    ...(thin ? [`${xs.length} of the ${everyX.length} positions are drawn; the CSV has them all.`] : []),
  ];
  return { spec: spec as TopLevelSpec, notes };
}

export function categoryAxis(labels: readonly string[], title: string, width: number): object {
  const crowded = labels.some((label) => textWidth(label, LABEL_SIZE) > width / labels.length - 4);
  const labelAngle = crowded ? (width / labels.length < 26 ? -90 : -35) : 0;
  const lines = wrapped(title, TITLE_SIZE, width);
  return namedPosition('category', labels.length, { title: lines, labelAngle, ticks: true, labelPadding: 3 });
}

function numberAxis(xs: readonly number[], { xTitle, style, logX }: LineOptions, width: number): object {
  const positive = xs.filter((x) => x > 0);
  const [least, most] = extent(positive);
  const log =
    xs[0] >= 0 && positive.length > 0 && (logX ?? growsByFactors(positive, style === 'marked' && xs[0] > 0 ? 4 : 10));
  const ticks = style === 'marked' && xs.length <= MOST_OWN_TICKS ? xs : undefined;
  const room = style === 'bands' ? 0 : 0.05;
  if (log && xs[0] > 0) return position('x', scaleFor(xs, true, room), xTitle, width, ticks);
  // A marker at 0 must not sit on the y axis.
  const margin = xs[0] === 0 && most > 0 ? [-0.2 * room * most] : [];
  if (!log) return position('x', scaleFor([...margin, ...xs], false, room), xTitle, width, ticks);
  // Linear up to the least positive value, so that 0 has a place.
  const domain: [number, number] = [0, most * (1 + 4 * room)];
  const values = ticks ?? [0, ...thinned(positive, 6)];
  return {
    ...position('x', { log: false, domain }, xTitle, width, values),
    scale: { type: 'symlog', constant: least, domain, nice: false },
  };
}
