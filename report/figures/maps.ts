/** A sweep of two or more keys as a grid: a heat map of each metric, and a map of which scheme leads. */
import type { TopLevelSpec } from 'vega-lite';
import type { PointResult, Result } from '../../shared/result.js';
import { leadersAt } from '../headline.js';
import { anchorOf, capitalised, groupBy, metricsOf, schemeNames } from '../lookup.js';
import { sweptKeys, type SweptKey } from '../names.js';
import { formatNumber } from '../text.js';
import { axisTitle, labelLookup, scaleFor, ticksOf, type Scale } from './axes.js';
import { thinned, type Drawing, type Family, type Figure } from './figure.js';
import { wrapped } from './lettering.js';
import { categoryAxis } from './line-plot.js';
import { anchorsOf, suitsLog, valueScale } from './marks.js';
import { colourOf, INK, namedPosition, namesParameter, PALETTE, seriesColour, TITLE_SIZE, WIDTH } from './style.js';
import { estimatesOf, keyTitle, rankedKeys, sweepRows, type SweptEstimate } from './sweeps.js';

const [MOST_ROWS, MOST_COLUMNS, MOST_LETTERED_COLUMNS] = [40, 24, 6];
const GRID_WIDTH = WIDTH - 70;
const NO_LEADER = '#dfe3e8';

type Sweep = PointResult['sweep'];

/** The first key runs across, and every combination of the others is a row. */
class Grid {
  readonly notes: string[];
  private readonly across: SweptKey;
  private readonly down: SweptKey[];
  private readonly columns: readonly number[];
  private readonly rows: readonly Sweep[];
  private readonly rowAt: Map<string, number>;

  constructor(result: Result, keys: readonly SweptKey[]) {
    const { points } = result;
    [this.across] = keys;
    this.down = sweptKeys(result).filter(({ key }) => key !== this.across.key);
    const everyRow = groupBy(points, ({ sweep }) => this.rowKey(sweep)).map(([{ sweep }]) => sweep);
    const { values, numeric } = this.across;
    const order = [...values.keys()].sort((a, b) => (numeric ? Number(values[a]) - Number(values[b]) : 0));
    this.columns = thinned(order, MOST_COLUMNS);
    this.rows = thinned(everyRow, MOST_ROWS);
    this.rowAt = new Map(this.rows.map((sweep, row) => [this.rowKey(sweep), row]));
    const cells = this.rows.length * this.columns.length;
    this.notes =
      cells < points.length ? [`${cells} of the ${points.length} points are drawn; the CSV has them all.`] : [];
  }

  get isLettered(): boolean {
    return this.columns.length <= MOST_LETTERED_COLUMNS;
  }

  /** Empty for a point that is left out. */
  cellOf(sweep: Sweep): { row: number; category: number }[] {
    const [row, category] = [this.rowAt.get(this.rowKey(sweep)), this.columns.indexOf(this.across.positionOf(sweep))];
    return row === undefined || category < 0 ? [] : [{ row, category }];
  }

  spec(values: object[], layer: object[], series: readonly string[] = []): TopLevelSpec {
    const labels = this.columns.map((position) => this.across.names[position]);
    const rows = this.rows.map((sweep) => this.down.map((key) => key.names[key.positionOf(sweep)]).join(', '));
    const height = Math.max(120, rows.length * (rows.length > 16 ? 16 : 24));
    const title = wrapped(this.down.map(keyTitle).join(', '), TITLE_SIZE, height);
    return {
      width: GRID_WIDTH,
      height,
      params: [namesParameter('row', rows), namesParameter('category', labels), namesParameter('series', series)],
      data: { values },
      encoding: {
        x: categoryAxis(labels, keyTitle(this.across), GRID_WIDTH),
        y: namedPosition('row', rows.length, { title, domain: false, maxExtent: 280 }),
      },
      layer,
    } as TopLevelSpec;
  }

  private rowKey(sweep: Sweep): string {
    return this.down.map((key) => key.positionOf(sweep)).join();
  }
}

const CELL = { type: 'rect', stroke: 'white', strokeWidth: 1 };

export function mapFigures(result: Result): Family[] {
  const [names, keys] = [schemeNames(result), rankedKeys(result)];
  if (keys.length < 2) return [];
  const grid = new Grid(result, keys);
  const heatMaps = metricsOf(result).map((metric) => {
    const everywhere = estimatesOf(result.points, names, metric.name).map(({ estimate }) => estimate);
    const anchors = anchorsOf(everywhere);
    if (new Set(anchors).size < 2) return [];
    const { log, domain } = valueScale(everywhere, [], suitsLog(everywhere, metric));
    const scale = scaleFor(
      anchors.filter((anchor) => anchor >= domain[0]),
      log,
      0,
    );
    return names.flatMap((scheme): Figure[] => {
      const found = estimatesOf(result.points, [scheme], metric.name);
      if (anchorsOf(found.map(({ estimate }) => estimate)).length === 0) return [];
      const subtitle = [names.length > 1 && scheme, metric.better !== 'neither' && `${metric.better} is better`]
        .filter(Boolean)
        .join('; ');
      const draw = (): Drawing => ({
        ...heatMap(grid, found, scale, axisTitle(metric, GRID_WIDTH)),
        rows: sweepRows(result, found),
      });
      return [{ section: 'sweeps', name: `${metric.name}-map`, title: capitalised(metric.label), subtitle, draw }];
    });
  });
  return names.length > 1 ? [[leaderMap(result, grid)], ...heatMaps] : heatMaps;
}

function heatMap(grid: Grid, found: readonly SweptEstimate[], scale: Scale, title: string): Omit<Drawing, 'rows'> {
  const [least, most] = scale.domain;
  const middle = scale.log ? Math.sqrt(least) * Math.sqrt(most) : (least + most) / 2;
  const values = found.flatMap(({ sweep, estimate }) => {
    const anchor = anchorOf(estimate);
    if (anchor === null) return [];
    const text = { upper: '< ', lower: '> ', none: '' }[estimate.bound ?? 'none'] + formatNumber(anchor, 3);
    return grid
      .cellOf(sweep)
      .map((cell) => ({ ...cell, at: Math.max(least, anchor), text, ink: anchor > middle ? 'white' : INK }));
  });
  const ticks = ticksOf(scale).filter((_, at, { length }) => at % Math.ceil(length / 4) === 0);
  const color = {
    field: 'at',
    type: 'quantitative',
    scale: { type: scale.log ? 'log' : 'linear', domain: scale.domain, scheme: 'viridis', reverse: true, nice: false },
    legend: {
      title: wrapped(title, TITLE_SIZE, GRID_WIDTH),
      values: ticks,
      labelExpr: labelLookup(ticks),
      gradientLength: GRID_WIDTH - 40,
    },
  };
  const letters = {
    mark: 'text',
    encoding: { text: { field: 'text' }, fill: { field: 'ink', type: 'nominal', scale: null } },
  };
  const bounded = !grid.isLettered && found.some(({ estimate }) => estimate.bound);
  return {
    spec: grid.spec(values, [{ mark: CELL, encoding: { color } }, ...(grid.isLettered ? [letters] : [])]),
    notes: [...grid.notes, ...(bounded ? ['Some values are only bounds.'] : []), 'The CSV has the intervals.'],
  };
}

function leaderMap(result: Result, grid: Grid): Figure {
  const [names, [metric]] = [schemeNames(result), metricsOf(result)];
  const draw = (): Drawing => {
    const led = result.points.map((point) => ({ sweep: point.sweep, leaders: leadersAt(point, names, metric) }));
    const winners = names.filter((name) => led.some(({ leaders }) => leaders.length === 1 && leaders[0] === name));
    const values = led.flatMap(({ sweep, leaders }) =>
      grid
        .cellOf(sweep)
        .map((cell) => ({ ...cell, series: leaders.length === 1 ? winners.indexOf(leaders[0]) : winners.length })),
    );
    const legend = [...winners, 'no single leader'];
    const color = seriesColour(legend, [...winners.map((name) => PALETTE[colourOf(names, name)]), NO_LEADER]);
    const keys = Object.keys(result.campaign.sweep);
    return {
      spec: grid.spec(values, [{ mark: CELL, encoding: { color } }], legend),
      rows: [
        [...keys, 'leading scheme'],
        ...led.flatMap(({ sweep, leaders }) => leaders.map((name) => [...keys.map((key) => sweep[key]), name])),
      ],
      notes: grid.notes,
    };
  };
  const title = `Which scheme is ${metric.better === 'neither' ? 'highest' : 'best'}`;
  return { section: 'sweeps', name: `${metric.name}-leader`, title, subtitle: metric.label, draw };
}
