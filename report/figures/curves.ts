/** A model's own curves, such as survival or capacity over time. */
import type { Curve, PointResult, Result } from '../../shared/result.js';
import { formatLevel, formatSweep } from '../text.js';
import {
  capitalised,
  ESTIMATE_COLUMNS,
  estimateCells,
  groupBy,
  schemeNames,
  withUnit,
  type Drawing,
  type Family,
  type Figure,
} from './figure.js';
import { inPanels, linePlot, type Line } from './line-plot.js';
import { anchorsOf } from './marks.js';
import { extent, PALETTE, spansDecades } from './style.js';

export function curveFigures(result: Result, points: readonly PointResult[]): Family[] {
  const names = schemeNames(result);
  const figures = points.flatMap((point) =>
    groupBy(point.curves, ({ name }) => name)
      .flatMap(inPanels)
      .filter((curves) => curves.some((curve) => curve.points.some(({ value }) => value)))
      .map((curves): Figure => {
        const sampled = curves.some(({ method }) => method !== 'exact');
        const bands = sampled && `${formatLevel(result.campaign.confidence)} intervals, point by point`;
        return {
          section: 'curves',
          name: curves[0].name,
          title: capitalised(curves[0].label),
          subtitle: [formatSweep(point.sweep), bands].filter(Boolean).join('; '),
          draw: () => drawCurves(curves, names),
        };
      }),
  );
  return groupBy(figures, ({ name }) => name);
}

function drawCurves(curves: readonly Curve[], names: readonly string[]): Drawing {
  const [{ axis, unit }] = curves;
  const repeats = new Set(curves.map(({ scheme }) => scheme)).size < curves.length;
  const logY = needsLog(curves);
  const lines = curves.map(({ scheme, method, points }, index): Line => ({
    name: repeats ? `${scheme} (${method})` : names.length > 1 ? scheme : '',
    colour: repeats || names.length > PALETTE.length ? index : names.indexOf(scheme),
    // On a linear axis the band itself shows how far above 0 the curve may lie.
    points: points.map((point) => (logY && point.value === 0 && point.high ? { ...point, bound: 'upper' } : point)),
  }));
  return {
    ...linePlot(lines, { xTitle: withUnit(axis.label, axis.unit), yTitle: unit, style: 'bands', logY }),
    rows: [
      ['scheme', withUnit(axis.label, axis.unit), ...ESTIMATE_COLUMNS, 'unit', 'method'],
      ...curves.flatMap(({ scheme, method }, index) =>
        lines[index].points.map((point) => [scheme, point.x, ...estimateCells(point), unit, method]),
      ),
    ],
  };
}

/** A curve that merely starts or ends near 0 reads better on a linear axis; one that lies there mostly does not. */
function needsLog(curves: readonly Curve[]): boolean {
  const values = curves.map(({ points }) => anchorsOf(points));
  const peaks = values.filter((curve) => curve.length > 0).map((curve) => extent(curve)[1]);
  const positive = values
    .flat()
    .filter((value) => value > 0)
    .sort((a, b) => a - b);
  const lowerThird = positive[Math.floor(positive.length / 3)];
  return spansDecades(values.flat()) && (spansDecades(peaks) || lowerThird < 1e-3 * extent(peaks)[1]);
}
