/** Each scheme's failures, split by cause. */
import type { TopLevelSpec } from 'vega-lite';
import { sum } from '../../shared/numerics/arrays.js';
import type { Breakdown, PointResult, Result } from '../../shared/result.js';
import { capitalised, groupBy } from '../lookup.js';
import { describePoint, sweptKeys } from '../names.js';
import { formatNumber } from '../text.js';
import type { Drawing, Family, Figure } from './figure.js';
import { namedPosition, namesParameter, seriesColour, WIDTH } from './style.js';

/** Paul Tol's muted palette, so that no cause has a scheme's colour. */
const CAUSE_COLOURS = ['#332288', '#88ccee', '#117733', '#ddcc77', '#882255', '#44aa99', '#cc6677'];
const OTHER_COLOUR = '#c5cad2';

export function causeFigures(result: Result, points: readonly PointResult[]): Family[] {
  // A cause keeps its colour from one point to the next.
  const everywhere = points.flatMap(({ breakdowns }) => breakdowns);
  const figures = points.flatMap((point) =>
    groupBy(point.breakdowns, ({ name }) => name)
      .filter((breakdowns) => breakdowns.some(({ causes }) => causes.length > 0))
      .map((breakdowns): Figure => ({
        section: 'causes',
        name: breakdowns[0].name,
        title: capitalised(breakdowns[0].label),
        subtitle: [describePoint(sweptKeys(result), point.sweep), `totals on the right (${breakdowns[0].unit})`]
          .filter(Boolean)
          .join('; '),
        draw: () => drawCauses(breakdowns, rankedCauses(everywhere.filter(({ name }) => name === breakdowns[0].name))),
      })),
  );
  return groupBy(figures, ({ name }) => name);
}

/** By share, so that a scheme with few failures still has its main causes named. */
function rankedCauses(breakdowns: readonly Breakdown[]): string[] {
  const shares = breakdowns.flatMap(({ causes }) => {
    const total = sum(causes.map(({ value }) => value));
    return causes.map(({ cause, value }) => ({ cause, share: value / total }));
  });
  return groupBy(shares, ({ cause }) => cause)
    .map((found) => ({ cause: found[0].cause, weight: sum(found.map(({ share }) => share)) }))
    .sort((a, b) => b.weight - a.weight)
    .map(({ cause }) => cause);
}

function drawCauses(breakdowns: readonly Breakdown[], ranked: readonly string[]): Drawing {
  const totals = breakdowns.map(({ causes }) => sum(causes.map(({ value }) => value)));
  const shares = breakdowns.flatMap(({ causes }, row) =>
    causes.map(({ cause, value }) => ({ row, cause, share: value / totals[row] })),
  );
  const named = ranked.slice(0, CAUSE_COLOURS.length);
  const others = ranked.length - named.length;
  const legend = others > 0 ? [...named, others > 1 ? `${others} others` : ranked[named.length]] : named;
  const values = groupBy(
    shares.map(({ row, cause, share }) => ({ row, share, series: Math.min(ranked.indexOf(cause), named.length) })),
    ({ row, series }) => `${row} ${series}`,
  ).map((found) => ({ ...found[0], share: sum(found.map(({ share }) => share)) }));

  const y = namedPosition('row', breakdowns.length, { domain: false });
  const width = WIDTH - 100;
  const spec = {
    width,
    height: breakdowns.length * (breakdowns.length > 20 ? 16 : 28),
    params: [
      namesParameter(
        'row',
        breakdowns.map(({ scheme }) => scheme),
      ),
      namesParameter('series', legend),
    ],
    layer: [
      {
        data: { values },
        mark: { type: 'bar', stroke: 'white', strokeWidth: 0.75, height: { band: 0.8 } },
        encoding: {
          y,
          x: {
            field: 'share',
            type: 'quantitative',
            scale: { domain: [0, 1] },
            axis: { title: "share of the scheme's total", format: '%', tickCount: 4, grid: false },
          },
          color: seriesColour(legend, [...CAUSE_COLOURS.slice(0, named.length), OTHER_COLOUR]),
          order: { field: 'series' },
        },
      },
      {
        data: {
          values: totals.map((total, row) => ({ row, text: total === 0 ? 'none seen' : formatNumber(total, 3) })),
        },
        mark: { type: 'text', align: 'left', x: width + 10 },
        encoding: { y, text: { field: 'text' } },
      },
    ],
  };
  return {
    spec: spec as TopLevelSpec,
    rows: [
      ['scheme', 'cause', 'value', 'low', 'high', 'unit'],
      ...breakdowns.flatMap(({ scheme, causes, unit }) =>
        causes.map(({ cause, value, low, high }) => [scheme, cause, value, low, high, unit]),
      ),
      ...breakdowns.flatMap(({ scheme, unseenHigh, unit }) =>
        unseenHigh === undefined ? [] : [[scheme, 'any cause not seen', 0, 0, unseenHigh, unit]],
      ),
    ],
    notes: ['The CSV has every cause with its interval.'],
  };
}
