/** Values against an x axis, one colour per series: lines with bands, or points with error bars. */
import type { TopLevelSpec } from 'vega-lite';
import { range } from '../../shared/numerics/arrays.js';
import { thinned, type Drawing, type Plotted } from './figure.js';
import { boundLayers, NOT_A_BOUND, notesOn, place, valueScale } from './marks.js';
import {
  DASHES,
  extent,
  HEIGHT,
  namedPosition,
  namesParameter,
  PALETTE,
  position,
  scaleFor,
  seriesColour,
  SHAPES,
  svgText,
  textWidth,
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
  /** Default: when the values span decades. */
  readonly logY?: boolean;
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
  const { categories, style } = options;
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
  const scale = valueScale(shown.flat(), [], options.logY);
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
    marked
      ? { symbolDash: [1, 0], symbolSize: 60, symbolStrokeWidth: 0 }
      : { symbolType: 'stroke', symbolStrokeWidth: 2.5, symbolSize: 350 },
  );
  const legend = names[0] === '' ? { legend: null } : {};
  const across = {
    x: categories ? categoryAxis(labels, options.xTitle) : numberAxis(xs, options),
    ...(categories && { xOffset: { field: 'series', type: 'nominal', scale: { paddingOuter: 1 } } }),
    color: { ...color, ...legend },
  };
  const at = { ...across, y: position('at', scale, options.yTitle) };
  const span = { ...across, y: position('from', scale, options.yTitle), y2: { field: 'to' } };
  const detail = { field: 'piece', type: 'nominal' };
  const layer = [
    joined && { mark: { type: 'area', opacity: 0.16 }, encoding: { ...span, detail } },
    joined && {
      mark: { type: 'line', strokeWidth: 1.8 },
      encoding: { ...at, detail, strokeDash: { ...byColour(DASHES), ...(marked ? { legend: null } : legend) } },
    },
    marked && { mark: { type: 'rule', strokeWidth: 1.5 }, encoding: span },
    marked && {
      mark: { type: 'point', filled: true, opacity: 1, size: joined ? 48 : 75 },
      encoding: { ...at, shape: { ...byColour(SHAPES), ...legend } },
    },
  ].flatMap((found) => (found ? [{ ...found, transform: NOT_A_BOUND }] : []));
  const spec = {
    width: WIDTH,
    height: HEIGHT,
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

function categoryAxis(labels: readonly string[], title: string): object {
  const crowded = labels.some((label) => textWidth(label, 11) > WIDTH / labels.length - 4);
  const labelAngle = crowded ? (labels.length > 16 ? -90 : -35) : 0;
  return namedPosition('category', labels.length, { title: svgText(title), labelAngle, ticks: true, labelPadding: 3 });
}

/** A log axis for values that were chosen by multiplying, which leaves most of them near the low end. */
function numberAxis(xs: readonly number[], { xTitle, style }: LineOptions): object {
  const positive = xs.filter((x) => x > 0);
  const [least, most] = extent(positive);
  const middle = (positive[(positive.length - 1) >> 1] + positive[positive.length >> 1]) / 2;
  const log = xs[0] >= 0 && most / least >= 10 && middle - least < 0.3 * (most - least);
  const ticks = style === 'marked' && xs.length <= MOST_OWN_TICKS ? xs : undefined;
  const room = style === 'bands' ? 0 : 0.05;
  if (log && xs[0] > 0) return position('x', scaleFor(xs, true, room), xTitle, ticks);
  // A marker at 0 must not sit on the y axis.
  const margin = xs[0] === 0 && most > 0 ? [-0.2 * room * most] : [];
  if (!log) return position('x', scaleFor([...margin, ...xs], false, room), xTitle, ticks);
  // Linear up to the least positive value, so that 0 has a place.
  const domain: [number, number] = [0, most * (1 + 4 * room)];
  const values = ticks ?? [0, ...thinned(positive, 6)];
  return {
    ...position('x', { log: false, domain }, xTitle, values),
    scale: { type: 'symlog', constant: least, domain, nice: false },
  };
}
