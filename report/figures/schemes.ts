/** The schemes of one point side by side: their values, and their ratios to the baseline. */
import type { TopLevelSpec } from 'vega-lite';
import type { Estimate, PointResult, Result } from '../../shared/result.js';
import { capitalised, estimateOf, metricsOf, schemeNames } from '../lookup.js';
import { formatValue } from '../values.js';
import { axisTitle, position } from './axes.js';
import { ESTIMATE_COLUMNS, estimateCells, intervalsOf, type Drawing, type Family, type Figure } from './figure.js';
import { anchorsOf, boundLayers, HAS_INTERVAL, NOT_A_BOUND, notesOn, place, suitsLog, valueScale } from './marks.js';
import { colourOf, MUTED, namedPosition, namesParameter, PALETTE, WIDTH } from './style.js';

const PLOT_WIDTH = WIDTH - 100;
const ROW_HEIGHT = 26;
const DENSE_ROW_HEIGHT = 16;

interface Row {
  scheme: string;
  estimate: Estimate;
}

export function schemeFigures(result: Result, points: readonly PointResult[]): Family[] {
  const names = schemeNames(result);

  // A sweep's own plots show every metric, and one scheme's values need no plot unless there is nothing else.
  if (result.points.length > 1) return [];
  return metricsOf(result)
    .slice(0, names.length === 1 ? 1 : undefined)
    .flatMap(({ name: metric, label, unit, better }) => {
      const family = (
        name: string,
        title: string,
        axis: string,
        rowsOf: (point: PointResult) => Row[],
        reference?: number,
      ): Family =>
        points.flatMap((point): Figure[] => {
          const rows = rowsOf(point);
          if (anchorsOf(rows.map(({ estimate }) => estimate)).length === 0) return [];
          const level = intervalsOf(
            result,
            rows.map(({ estimate }) => estimate),
          );
          const subtitle = [level, better !== 'neither' && `${better} is better`];
          const draw = (): Drawing =>
            dotPlot(
              rows,
              names,
              axis,
              reference,
              reference
                ? undefined
                : suitsLog(
                    rows.map(({ estimate }) => estimate),
                    { unit, better },
                  ),
            );
          return [{ section: 'schemes', name, title, subtitle: subtitle.filter(Boolean).join('; '), draw }];
        });
      return [
        family(metric, capitalised(label), axisTitle({ name: metric, label, unit }, PLOT_WIDTH), (point) =>
          names.flatMap((scheme) => {
            const estimate = estimateOf(point, scheme, metric);
            return estimate ? [{ scheme, estimate }] : [];
          }),
        ),
        family(
          `${metric}-ratio`,
          `${capitalised(label)}, relative`,
          `ratio to ${names[0]}`,
          (point) =>
            point.comparisons.flatMap(({ scheme, ratio, metric: compared }) =>
              compared === metric && ratio ? [{ scheme, estimate: ratio }] : [],
            ),
          1,
        ),
      ];
    });
}

function dotPlot(
  rows: readonly Row[],
  names: readonly string[],
  axis: string,
  reference?: number,
  log?: boolean,
): Drawing {
  const estimates = rows.map(({ estimate }) => estimate);
  const scale = valueScale(estimates, reference === undefined ? [] : [reference], log);
  const values = rows.map(({ scheme, estimate }, row) => ({
    row,
    ...place(estimate, scale),
    text: formatValue(estimate, 4),
    colour: PALETTE[colourOf(names, scheme)],
  }));
  const y = namedPosition('row', rows.length, { grid: true, domain: false });
  const width = PLOT_WIDTH;
  const color = { field: 'colour', type: 'nominal', scale: null };
  const at = { y, color, x: position('at', scale, axis, width) };
  const spec = {
    width,
    height: Math.max(3, rows.length) * (rows.length > 20 ? DENSE_ROW_HEIGHT : ROW_HEIGHT),
    params: [
      namesParameter(
        'row',
        rows.map(({ scheme }) => scheme),
      ),
    ],
    data: { values },
    layer: [
      reference !== undefined && {
        data: { values: [{ at: reference }] },
        mark: { type: 'rule', color: MUTED, strokeDash: [4, 3] },
        encoding: { x: at.x },
      },
      {
        transform: HAS_INTERVAL,
        mark: { type: 'rule', strokeWidth: 2.5 },
        encoding: { y, color, x: position('from', scale, axis, width), x2: { field: 'to' } },
      },
      {
        name: 'values',
        transform: NOT_A_BOUND,
        mark: { type: 'point', filled: true, opacity: 1, size: 70 },
        encoding: at,
      },
      ...boundLayers('x', at),
      { mark: { type: 'text', align: 'left', x: width + 12 }, encoding: { y, text: { field: 'text' } } },
    ].filter(Boolean),
  };
  return {
    spec: spec as TopLevelSpec,
    rows: [
      ['scheme', ...ESTIMATE_COLUMNS, 'unit', 'method'],
      ...rows.map(({ scheme, estimate }) => [scheme, ...estimateCells(estimate), estimate.unit, estimate.method]),
    ],
    notes: notesOn(estimates, scale),
  };
}
