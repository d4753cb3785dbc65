/** Each metric along one swept key. With one scheme, a second key gets lines of its own; further keys get plots. */
import type { Estimate, PointResult, Result } from '../../shared/result.js';
import { capitalised, estimateOf, groupBy, metricsOf, schemeNames } from '../lookup.js';
import { describePoint, sweptKeys, withUnit, type SweptKey } from '../names.js';
import { axisTitle } from './axes.js';
import {
  ESTIMATE_COLUMNS,
  estimateCells,
  intervalsOf,
  type Drawing,
  type Family,
  type Figure,
  type Rows,
} from './figure.js';
import { inPanels, linePlot } from './line-plot.js';
import { anchorsOf, suitsLog, valueScale } from './marks.js';
import { colourOf, HEIGHT, PALETTE } from './style.js';

/** Past this many plots of one metric, its heat map says it better. */
const MOST_SLICES = 3;

export interface SweptEstimate {
  scheme: string;
  sweep: PointResult['sweep'];
  estimate: Estimate;
}

/** The key for the x axis first: the numeric one with the most values. */
export function rankedKeys(result: Result): SweptKey[] {
  return sweptKeys(result).sort((a, b) => Number(b.numeric) - Number(a.numeric) || b.values.length - a.values.length);
}

export function estimatesOf(
  points: readonly PointResult[],
  schemes: readonly string[],
  metric: string,
): SweptEstimate[] {
  return schemes.flatMap((scheme) =>
    points.flatMap((point) => {
      const estimate = estimateOf(point, scheme, metric);
      return estimate ? [{ scheme, sweep: point.sweep, estimate }] : [];
    }),
  );
}

export function sweepRows({ campaign }: Result, found: readonly SweptEstimate[]): Rows {
  const keys = Object.keys(campaign.sweep);
  const own = ['scheme', ...ESTIMATE_COLUMNS, 'unit', 'method'];
  return [
    [...keys.map((key) => (own.includes(key) ? `params.${key}` : key)), ...own],
    ...found.map(({ scheme, sweep, estimate }) => [
      ...keys.map((key) => sweep[key]),
      ...[scheme, ...estimateCells(estimate), estimate.unit, estimate.method],
    ]),
  ];
}

export function sweepFigures(result: Result): Family[] {
  const names = schemeNames(result);
  const [along, ...rest] = rankedKeys(result);
  if (!along) return [];
  const within = names.length === 1 ? rest.find(({ values }) => values.length <= PALETTE.length) : undefined;
  const fixedKeys = rest.filter((key) => key !== within);
  const slices = groupBy(result.points, ({ sweep }) => fixedKeys.map((key) => key.positionOf(sweep)).join());
  const categories = along.numeric ? undefined : along.names;

  return metricsOf(result).map((metric, order) => {
    const everywhere = estimatesOf(result.points, names, metric.name).map(({ estimate }) => estimate);
    const yScale = valueScale(everywhere, [], suitsLog(everywhere, metric));
    const drawPanel = (found: readonly SweptEstimate[]): Drawing => {
      const lineOf = ({ scheme, sweep }: SweptEstimate): { name: string; colour: number } =>
        within
          ? { name: within.names[within.positionOf(sweep)], colour: within.positionOf(sweep) }
          : { name: names.length > 1 ? scheme : '', colour: colourOf(names, scheme) };
      const lines = groupBy(found, (each) => lineOf(each).name).map((line) => ({
        ...lineOf(line[0]),
        points: line.map(({ sweep, estimate }) => ({
          ...estimate,
          x: categories ? along.positionOf(sweep) : Number(sweep[along.key]),
        })),
      }));
      const titles = {
        xTitle: keyTitle(along),
        yTitle: axisTitle(metric, HEIGHT),
        legendTitle: within && keyTitle(within),
      };
      return {
        ...linePlot(lines, { ...titles, yScale, categories, style: categories ? 'bars' : 'marked' }),
        rows: sweepRows(result, found),
      };
    };
    if (order > 0 && slices.length > MOST_SLICES && names.length === 1) return [];
    return slices.flatMap((points) =>
      inPanels(names).flatMap((schemes): Figure[] => {
        const found = estimatesOf(points, schemes, metric.name);
        const estimates = found.map(({ estimate }) => estimate);
        if (anchorsOf(estimates).length === 0) return [];
        const direction = metric.better !== 'neither' && `${metric.better} is better`;
        const subtitle = [describePoint(fixedKeys, points[0].sweep), intervalsOf(result, estimates), direction]
          .filter(Boolean)
          .join('; ');
        const title = capitalised(metric.label);
        return [{ section: 'sweeps', name: `${metric.name}-sweep`, title, subtitle, draw: () => drawPanel(found) }];
      }),
    );
  });
}

export function keyTitle({ label, unit, numeric }: SweptKey): string {
  return withUnit(label, numeric ? unit : '');
}
