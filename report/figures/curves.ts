/** A model's own curves, such as survival or capacity over time. */
import type { Curve, PointResult, Result } from '../../shared/result.js';
import { capitalised, groupBy, schemeNames, isSampled } from '../lookup.js';
import { describePoint, sweptKeys, withUnit } from '../names.js';
import { formatLevel } from '../text.js';
import { axisTitle, extent, spansDecades, type Scale } from './axes.js';
import { ESTIMATE_COLUMNS, estimateCells, type Drawing, type Family, type Figure } from './figure.js';
import { inPanels, linePlot, type Line } from './line-plot.js';
import { anchorsOf, valueScale } from './marks.js';
import { colourOf, HEIGHT } from './style.js';

type Values = Pick<Line, 'points'> & Pick<Curve, 'unit'>;

export function curveFigures(result: Result, points: readonly PointResult[]): Family[] {
  const [names, keys] = [schemeNames(result), sweptKeys(result)];
  const panels = points.flatMap((point) =>
    groupBy(point.curves, ({ name }) => name)
      .flatMap((curves) => inPanels(onePerScheme(curves)))
      .filter((curves) => curves.some((curve) => curve.points.some(({ value }) => value)))
      .map((curves) => ({ point, curves })),
  );
  return groupBy(panels, ({ curves }) => curves[0].name).map((siblings) => {
    const scale = curveScale(siblings.flatMap(({ curves }) => curves));
    return siblings.map(({ point, curves }): Figure => {
      const bands = curves.some(({ method }) => isSampled(method))
        ? `${formatLevel(result.campaign.confidence)} intervals, point by point`
        : curves.some(hasBand) && "bands show the solver's error";
      const { name, label } = curves[0];
      const subtitle = [describePoint(keys, point.sweep), bands].filter(Boolean).join('; ');
      const draw = (): Drawing => ({
        ...linePlot(curveLines(curves, names, scale), { ...curveTitles(curves[0]), style: 'bands', yScale: scale }),
        rows: rowsOf(
          point.curves.filter((curve) => curve.name === name && curves.some(({ scheme }) => scheme === curve.scheme)),
        ),
      });
      return { section: 'curves', name, title: capitalised(label), subtitle, draw };
    });
  });
}

/** Where a scheme has both, the exact curve is drawn, and the sampled one is left to the CSV. */
export function onePerScheme(curves: readonly Curve[]): Curve[] {
  return groupBy(curves, ({ scheme }) => scheme).map((own) => own.find(({ method }) => method === 'exact') ?? own[0]);
}

function hasBand({ method, points }: Curve): boolean {
  return method !== 'exact' && points.some(({ low, high }) => low !== high);
}

function curveTitles(curve: Curve): { xTitle: string; yTitle: string } {
  return { xTitle: withUnit(curve.axis.label, curve.axis.unit), yTitle: axisTitle(curve, HEIGHT) };
}

export function curveScale(curves: readonly Values[], log = needsLog(curves)): Scale {
  return valueScale(
    curves.flatMap((curve) => plotted(curve, log)),
    [],
    log,
  );
}

/** On a linear axis the band itself shows how far above 0 the curve may lie. */
export function plotted({ points }: Pick<Line, 'points'>, log: boolean): Line['points'] {
  return points.map((point) => (log && point.value === 0 && point.high ? { ...point, bound: 'upper' } : point));
}

function curveLines(curves: readonly Curve[], names: readonly string[], { log }: Scale): Line[] {
  return curves.map((curve) => ({
    name: names.length > 1 ? curve.scheme : '',
    colour: colourOf(names, curve.scheme),
    points: plotted(curve, log),
  }));
}

function rowsOf(curves: readonly Curve[]): Drawing['rows'] {
  return [
    ['scheme', curveTitles(curves[0]).xTitle, ...ESTIMATE_COLUMNS, 'unit', 'method'],
    ...curves.flatMap(({ scheme, method, unit, points }) =>
      points.map((point) => [scheme, point.x, ...estimateCells(point), unit, method]),
    ),
  ];
}

/** A curve that merely starts or ends near 0 reads better on a linear axis; one that lies there mostly does not. */
function needsLog(curves: readonly Values[]): boolean {
  const values = curves.map(({ points }) => anchorsOf(points));
  const peaks = values.filter((curve) => curve.length > 0).map((curve) => extent(curve)[1]);
  const positive = values
    .flat()
    .filter((value) => value > 0)
    .sort((a, b) => a - b);
  const fillsUnit = ['probability', 'share'].includes(curves[0].unit) && peaks.every((peak) => peak > 0.5);
  const lowerThird = positive[Math.floor(positive.length / 3)];
  return !fillsUnit && spansDecades(values.flat()) && (spansDecades(peaks) || lowerThird < 1e-3 * extent(peaks)[1]);
}
