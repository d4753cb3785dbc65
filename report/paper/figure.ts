/** One figure for a paper: its exact size, 8-point lettering, and lines that can be told apart in grey. */
import type { TopLevelSpec } from 'vega-lite';
import { requireName } from '../../shared/campaign/names.js';
import { InputError } from '../../shared/errors.js';
import { axisTitle, extent } from '../figures/axes.js';
import { curveScale, plotted } from '../figures/curves.js';
import { wrapped } from '../figures/lettering.js';
import { linePlot, type Line } from '../figures/line-plot.js';
import { anchorsOf, suitsLog, valueScale } from '../figures/marks.js';
import { CONFIG, LABEL_SIZE, PALETTE, TITLE_SIZE } from '../figures/style.js';
import { capitalised } from '../lookup.js';
import { shortNames, withUnit } from '../names.js';
import type { Selected, Series } from './lines.js';

/** The plots are laid out with lettering of LABEL_SIZE units, which is to be 8 points on paper. */
export const POINTS_PER_UNIT = 8 / LABEL_SIZE;
/** One column of an IEEE or ACM two-column paper, in points. */
const COLUMN_WIDTH = 240;
/** Roughly what the y axis takes of the width, and the x axis and legend of the height. */
const [SIDE, FOOT] = [60, 80];

export interface Look {
  /** In points. Without a height the figure is as tall as its legend needs. */
  readonly width?: number;
  readonly height?: number;
  readonly title?: string;
  readonly xLabel?: string;
  readonly yLabel?: string;
  readonly xScale?: 'log' | 'linear';
  readonly yScale?: 'log' | 'linear';
  /** A scheme's or a line's name, to what the legend calls it. */
  readonly labels?: ReadonlyMap<string, string>;
}

export function paperFigure(selected: Selected, look: Look): { spec: TopLevelSpec; notes: readonly string[] } {
  const { quantity, axis, isCurve } = selected;
  const series = relabelled(selected.series, look.labels ?? new Map());
  if (axis && series.length > PALETTE.length) {
    const advice = 'choose schemes with --scheme, or hold a swept key with --where KEY=VALUE';
    throw new InputError(`this would be ${series.length} lines, and ${PALETTE.length} can be told apart; ${advice}`);
  }
  const everywhere = series.flatMap(({ points }) => points);
  if (anchorsOf(everywhere).length === 0) throw new InputError(`no value of ${quantity.name} is defined`);
  const xs = [...new Map(everywhere.map(({ x }) => [JSON.stringify(x), x])).values()];
  const isNumeric = axis !== undefined && xs.every((x) => typeof x === 'number');
  const [logX, askedLogY] = [look.xScale, look.yScale].map((scale) => scale && scale === 'log');
  if (logX && !(isNumeric && extent(xs as number[])[0] >= 0))
    throw new InputError('a log x axis needs numbers that are not negative');
  if (askedLogY && !(extent(anchorsOf(everywhere))[1] > 0)) throw new InputError('a log y axis needs a value above 0');

  const numbered = series.map(({ name, points }, index): Line => ({
    name: axis && series.length > 1 ? name : '',
    colour: index,
    points: points.map((point) => ({
      ...point,
      x: isNumeric
        ? Number(point.x)
        : axis
          ? xs.findIndex((x) => JSON.stringify(x) === JSON.stringify(point.x))
          : index,
    })),
  }));
  const curves = numbered.map(({ points }) => ({ points, unit: quantity.unit }));
  const yScale = isCurve
    ? curveScale(curves, askedLogY)
    : valueScale(everywhere, [], askedLogY ?? suitsLog(everywhere, quantity));
  const lines = axis
    ? numbered.map((line) => (isCurve ? { ...line, points: plotted(line, yScale.log) } : line))
    : [{ ...numbered[0], points: numbered.flatMap(({ points }) => points) }];

  const width = (look.width ?? COLUMN_WIDTH) / POINTS_PER_UNIT;
  const height = look.height ? look.height / POINTS_PER_UNIT : Math.min(0.52 * width, 230);
  const plotHeight = look.height ? Math.max(40, height - FOOT) : height;
  const { spec, notes } = linePlot(lines, {
    xTitle: look.xLabel ?? (axis ? capitalised(withUnit(axis.label, isNumeric ? axis.unit : '')) : ''),
    yTitle: look.yLabel ?? capitalised(axisTitle(quantity, plotHeight)),
    categories: isNumeric ? undefined : axis ? shortNames(xs) : series.map(({ name }) => name),
    style: isCurve ? 'bands' : isNumeric ? 'marked' : 'bars',
    ...{ yScale, logX, width: width - SIDE, height: plotHeight },
  });
  const black = { labelColor: 'black', titleColor: 'black' };
  const config = {
    ...CONFIG,
    padding: 3,
    title: { fontSize: TITLE_SIZE + 1, fontWeight: 'normal' },
    axis: { ...CONFIG.axis, ...black, domainColor: 'black', tickColor: 'black', tickSize: 3 },
    legend: { ...CONFIG.legend, ...black, offset: 6, columnPadding: 8 },
  };
  const framed = {
    $schema: 'https://vega.github.io/schema/vega-lite/v6.json',
    ...spec,
    ...(look.title && { title: wrapped(look.title, TITLE_SIZE + 1, width - SIDE) }),
    ...{ width, height, config },
    autosize: { type: look.height ? 'fit' : 'fit-x', contains: 'padding' },
  };
  return { spec: framed as TopLevelSpec, notes };
}

function relabelled(series: readonly Series[], labels: ReadonlyMap<string, string>): Series[] {
  const known = [...new Set(series.flatMap(({ name, scheme }) => [scheme, name]))];
  const texts = new Map([...labels].map(([name, text]) => [requireName('line', name, known), text]));
  return series.map((line) => ({
    ...line,
    name: texts.get(line.name) ?? line.name.replace(line.scheme, () => texts.get(line.scheme) ?? line.scheme),
  }));
}
