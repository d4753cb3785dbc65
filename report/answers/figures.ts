/** The answers as plots: the designs with their front, the curve with its crossing, and the spread with its causes. */
import type { TopLevelSpec } from 'vega-lite';
import type { Choice, Solution, Spread, Uncertainty } from '../../shared/answers.js';
import { COST } from '../../shared/campaign/questions/criteria.js';
import { objectivesOf } from '../../shared/campaign/questions/schema.js';
import type { Json } from '../../shared/json.js';
import { range } from '../../shared/numerics/arrays.js';
import type { PointResult, Result } from '../../shared/result.js';
import { axisTitle, extent, position } from '../figures/axes.js';
import { ESTIMATE_COLUMNS, estimateCells, thinned, type Drawing, type Family, type Figure } from '../figures/figure.js';
import { inPanels, linePlot, type Line } from '../figures/line-plot.js';
import { place, suitsLog, valueScale } from '../figures/marks.js';
import {
  colourOf,
  HEIGHT,
  INK,
  MUTED,
  namedPosition,
  namesParameter,
  PALETTE,
  seriesColour,
  WIDTH,
} from '../figures/style.js';
import { anchorOf, capitalised, groupBy, metricsOf, schemeNames, type Plotted } from '../lookup.js';
import { describePoint, sweptKeys, withArticle, withUnit } from '../names.js';
import { formatSetting } from '../text.js';
import { criteriaOf, criterionOf, inOrder, limitsOf, standingOf, valueOf } from './criteria.js';
import { solvedOf, solvedTitle } from './solution-sentence.js';
import { byChance, rangeOf, widest } from './uncertainty-sentence.js';

const MOST_POINTS = 4;
const MOST_BANDS = 16;
const MOST_BARS = 4;
/** Each standing's place in the palette, in the order of drawing. */
const STANDINGS = { infeasible: 0, undecided: 2, feasible: 1, front: 3, tied: 3, best: 4 };

export function answerFigures(result: Result): Family[] {
  const some = <Item>(items: readonly Item[]): readonly Item[] => thinned(items, MOST_POINTS);
  const solutions = groupBy(result.solutions ?? [], ({ sweep }) => JSON.stringify(sweep));
  const uncertainty = some(result.uncertainty ?? []);
  return [
    some(result.points).flatMap((point) => (point.choice ? designsFigure(result, point, point.choice) : [])),
    solutionsFigure(result),
    some(solutions).flatMap((ofPoint) => inPanels(ofPoint).flatMap((panel) => crossingFigure(result, panel))),
    ...(result.uncertainty ? metricsOf(result) : []).flatMap(({ name }) => [
      uncertainty.flatMap((found) => bandFigure(result, found, name)),
      uncertainty.flatMap((found) => importanceFigure(result, found, name)),
    ]),
  ];
}

/** The result with only the leading designs of a choice, for the plots that give each scheme a colour. */
export function featuredPart(result: Result): Result {
  const rankings = result.points.flatMap(({ choice }) => (choice ? [inOrder(choice)] : []));
  if (rankings.length === 0 || result.campaign.schemes.length <= PALETTE.length) return result;
  const byRank = range(PALETTE.length).flatMap((rank) => rankings.flatMap((ranking) => ranking.at(rank) ?? []));
  const names = [...new Set(byRank)].slice(0, PALETTE.length);
  const own = <Item extends { scheme: string }>(items: Item[]): Item[] =>
    items.filter(({ scheme }) => names.includes(scheme));
  return {
    ...result,
    campaign: { ...result.campaign, schemes: names.map((name) => ({ name })) },
    points: result.points.map((point) => ({
      ...point,
      comparisons: [],
      curves: own(point.curves),
      breakdowns: own(point.breakdowns),
    })),
  };
}

function figure(result: Result, sweep: Record<string, Json>, own: Omit<Figure, 'section'>): Figure[] {
  const subtitle = [describePoint(sweptKeys(result), sweep), own.subtitle].filter(Boolean).join('; ');
  return [{ ...own, section: 'answer', subtitle }];
}

/** Further layers on a plot's own scales. */
function withLayers({ spec, notes }: Omit<Drawing, 'rows'>, layers: readonly object[]): Omit<Drawing, 'rows'> {
  return { spec: { ...spec, layer: [...(spec as { layer: object[] }).layer, ...layers] } as TopLevelSpec, notes };
}

function rules(channel: 'x' | 'y', values: readonly number[]): object {
  const encoding = { [channel]: { field: 'at', type: 'quantitative' } };
  return {
    data: { values: values.map((at) => ({ at })) },
    mark: { type: 'rule', color: INK, strokeDash: [4, 3] },
    encoding,
  };
}

const XY = { x: { field: 'x', type: 'quantitative' }, y: { field: 'at', type: 'quantitative' } };

function designsFigure(result: Result, point: PointResult, choice: Choice): Figure[] {
  const objectives = objectivesOf(result.campaign.choose).map(({ name }) => name);
  const others = [...criteriaOf(result).map(({ name }) => name), ...(choice.costs ? [COST] : [])];
  // Across goes what is known exactly, since only the other axis shows intervals.
  const [across, up] = [...new Set([...objectives, ...others])]
    .slice(0, 2)
    .sort((a, b) => Number(a in result.metrics) - Number(b in result.metrics))
    .map((name) => criterionOf(result, name));
  const found = inOrder(choice).flatMap((scheme) => {
    const [x, y] = up ? [across, up].map(({ name }) => valueOf(point, scheme, name)) : [];
    const at = x && anchorOf(x);
    return y && typeof at === 'number' && anchorOf(y) !== null
      ? [{ ...y, x: at, scheme, standing: standingOf(choice, scheme) }]
      : [];
  });
  if (found.length < 2) return [];
  const draw = (): Drawing => {
    const limits = limitsOf(result, up.name);
    const yScale = valueScale(found, limits, suitsLog(found, up));
    const lines = Object.entries(STANDINGS).flatMap(([name, colour]): Line[] => {
      const points = found.filter(({ standing }) => standing === name);
      return points.length > 0 ? [{ name, colour, points }] : [];
    });
    const xs = found.map(({ x }) => x);
    const [least, most] = extent(xs);
    const logX =
      suitsLog(
        xs.map((value) => ({ value, low: value, high: value })),
        across,
      ) && least > 0;
    const titles = { xTitle: axisTitle(across, WIDTH), yTitle: axisTitle(up, HEIGHT) };
    const front = found.flatMap((design) => {
      const spot = objectives.length === 2 && choice.front.includes(design.scheme) && place(design, yScale);
      return spot ? { x: design.x, at: spot.at } : [];
    });
    const plot = withLayers(linePlot(lines, { ...titles, yScale, logX, style: 'bars' }), [
      rules('y', limits),
      rules(
        'x',
        limitsOf(result, across.name).filter((limit) => limit >= least && limit <= most),
      ),
      {
        data: { values: front },
        mark: { type: 'line', color: PALETTE[STANDINGS.front], strokeWidth: 1 },
        encoding: XY,
      },
    ]);
    return {
      ...plot,
      rows: [
        ['scheme', 'standing', across.name, ...ESTIMATE_COLUMNS.map((column) => `${up.name} ${column}`)],
        ...found.map((design) => [design.scheme, design.standing, design.x, ...estimateCells(design)]),
      ],
    };
  };
  const hasLimit = [across, up].some(({ name }) => limitsOf(result, name).length > 0);
  const subtitle = [choice.best !== null && `best: ${choice.best}`, hasLimit && 'a dashed line is a limit']
    .filter(Boolean)
    .join('; ');
  const all = inOrder(choice).length;
  const title = `${found.length}${found.length < all ? ` of ${all}` : ''} designs`;
  return figure(result, point.sweep, { name: 'designs', title, subtitle, draw });
}

function crossingFigure(result: Result, solutions: readonly Solution[]): Figure[] {
  const { metric, target, key } = solvedOf(result);
  const tried = solutions.flatMap(({ curve }) => curve);
  if (!tried.some(({ value }) => value !== null)) return [];
  // A yield of 0.999 is lost beside 1, so what it lacks is drawn.
  const isLack = target !== 'best' && target >= 0.95 && target < 1 && tried.every(({ value }) => (value ?? 0) <= 1);
  const label = isLack ? `1 - ${metric.label}` : metric.label;
  const lacking = (value: number | null): number | null => (value !== null ? 1 - value : null);
  const shown = (span: Plotted): Plotted => {
    const flipped = isLack ? { value: lacking(span.value), low: lacking(span.high), high: lacking(span.low) } : span;
    return { ...flipped, bound: flipped.value === 0 && (flipped.high ?? 0) > 0 ? 'upper' : undefined };
  };
  const draw = (): Drawing => {
    const names = schemeNames(result);
    const level = target === 'best' ? [] : [isLack ? 1 - target : target];
    const lines = solutions.map(({ scheme, curve }) => ({
      name: names.length > 1 ? scheme : '',
      colour: colourOf(names, scheme),
      points: curve.map((tried) => ({ ...shown(tried), x: tried.x })),
    }));
    const all = lines.flatMap(({ points }) => points);
    const isLog = isLack || suitsLog(all, metric);
    // Values far beyond the target would flatten the curve where it crosses.
    const near = all.filter((each) => !isLog || level.length === 0 || (anchorOf(each) ?? 0) >= level[0] / 1e4);
    const yScale = valueScale(near, level, isLog);
    const [least, most] = extent(all.map(({ x }) => x));
    const yTitle = axisTitle({ ...metric, label }, HEIGHT);
    const options = { xTitle: withUnit(key.label, key.unit), yTitle, yScale, logX: least > 0 && most / least >= 20 };
    const found = solutions.flatMap(({ value, scheme }) =>
      value === null ? [] : { x: value, colour: PALETTE[names.length > 1 ? colourOf(names, scheme) : 1] },
    );
    const marks = found.map(({ x, colour }) => ({
      data: { values: [{ x }] },
      mark: { type: 'rule', color: colour, strokeDash: [2, 3] },
      encoding: { x: XY.x },
    }));
    const plot = withLayers(linePlot(lines, { ...options, style: 'bands' }), [rules('y', level), ...marks]);
    const rows = solutions.flatMap(({ scheme, curve }) =>
      curve.map((tried) => [scheme, tried.x, tried.value, tried.low, tried.high]),
    );
    return { ...plot, rows: [['scheme', key.label, 'value', 'low', 'high'], ...rows] };
  };
  const subtitle =
    target === 'best'
      ? 'a dotted line is a peak'
      : `the dashed line is the target, ${isLack ? '1 - ' : ''}${formatSetting(target)}`;
  return figure(result, solutions[0].sweep, {
    name: `${metric.name}-crossing`,
    title: capitalised(label),
    subtitle,
    draw,
  });
}

/** The solutions along a sweep of one key. */
function solutionsFigure(result: Result): Figure[] {
  const keys = sweptKeys(result);
  const found = (result.solutions ?? []).filter(({ value }) => value !== null);
  if (keys.length !== 1 || found.length < 2) return [];
  const [[along], solved, names] = [keys, solvedOf(result), schemeNames(result)];
  const [{ key }, title] = [solved, solvedTitle(solved)];
  return inPanels(groupBy(found, ({ scheme }) => scheme)).flatMap((panel) => {
    const xOf = ({ sweep }: Solution): number => (along.numeric ? Number(sweep[along.key]) : along.positionOf(sweep));
    const lines = panel.map((own) => ({
      name: names.length > 1 ? own[0].scheme : '',
      colour: colourOf(names, own[0].scheme),
      points: own.map((solution) => ({ ...solution, x: xOf(solution) })),
    }));
    const titles = {
      xTitle: withUnit(along.label, along.numeric ? along.unit : ''),
      yTitle: withUnit(key.label, key.unit),
    };
    const draw = (): Drawing => ({
      ...linePlot(lines, {
        ...titles,
        ...(along.numeric ? { style: 'marked' } : { style: 'bars', categories: along.names }),
      }),
      rows: [
        ['scheme', along.key, 'value', 'low', 'high'],
        ...panel.flat().map(({ scheme, sweep, value, low, high }) => [scheme, sweep[along.key], value, low, high]),
      ],
    });
    return [{ section: 'answer' as const, name: 'solutions', title, subtitle: '', draw }];
  });
}

function bandFigure(result: Result, found: Uncertainty, name: string): Figure[] {
  const metric = criterionOf(result, name);
  const bands = byChance(found)
    .flatMap((scheme) => {
      const spread = found.schemes[scheme][name] as Spread | undefined;
      return spread && !spread.bound
        ? {
            scheme,
            spread,
            span: { value: spread.median, low: spread.low, high: spread.high, ...widest(spread, metric.unit) },
          }
        : [];
    })
    .slice(0, MOST_BANDS);
  if (bands.length === 0) return [];
  const draw = (): Drawing => {
    const [limits, names, width] = [limitsOf(result, name), schemeNames(result), WIDTH - 140];
    const ends = bands.flatMap(({ span }) =>
      [span.low, span.high].map((value) => ({ value, low: value, high: value })),
    );
    const scale = valueScale(ends, limits, suitsLog(ends, metric));
    const values = bands.map(({ scheme, spread, span }, row) => ({
      ...{ row, ...place(span, scale), text: rangeOf(spread, metric.unit) },
      colour: PALETTE[names.length > 1 ? colourOf(names, scheme) : 1],
    }));
    const y = namedPosition('row', bands.length, { grid: true, domain: false });
    const color = { field: 'colour', type: 'nominal', scale: null };
    const x = (field: string): object => position(field, scale, axisTitle(metric, width), width);
    const spec = {
      width,
      height: 30 * Math.max(3, bands.length),
      params: [
        namesParameter(
          'row',
          bands.map(({ scheme }) => scheme),
        ),
      ],
      data: { values },
      layer: [
        { mark: { type: 'bar', height: 14, opacity: 0.35 }, encoding: { y, color, x: x('from'), x2: { field: 'to' } } },
        { mark: { type: 'tick', thickness: 3, size: 18, opacity: 1 }, encoding: { y, color, x: x('at') } },
        { mark: { type: 'text', align: 'left', x: width + 12 }, encoding: { y, text: { field: 'text' } } },
        rules('x', limits),
      ],
    };
    const rows = bands.map(({ scheme, spread }) => [scheme, spread.mean, spread.median, spread.low, spread.high]);
    return { spec: spec as TopLevelSpec, rows: [['scheme', 'mean', 'median', 'low', 'high'], ...rows], notes: [] };
  };
  const subtitle = `median and middle 95% over the inputs${limitsOf(result, name).length > 0 ? '; the dashed line is the limit' : ''}`;
  return figure(result, found.sweep, { name: `${name}-spread`, title: capitalised(metric.label), subtitle, draw });
}

function importanceFigure(result: Result, found: Uncertainty, name: string): Figure[] {
  const sharesOf = (scheme: string): Record<string, number> => found.importance[scheme][name] ?? {};
  const schemes = byChance(found)
    .filter((scheme) => Object.keys(sharesOf(scheme)).length > 1)
    .slice(0, MOST_BARS);
  if (schemes.length === 0) return [];
  const inputs = Object.keys(sharesOf(schemes[0])).sort((a, b) => sharesOf(schemes[0])[b] - sharesOf(schemes[0])[a]);
  const draw = (): Drawing => {
    const [names, width] = [schemeNames(result), WIDTH - 100];
    const values = inputs.flatMap((input, row) =>
      schemes.map((scheme, series) => {
        const [share, error] = [sharesOf(scheme)[input], 2 * found.stderr.importance[scheme][name][input]];
        return {
          row,
          series,
          at: 100 * share,
          from: 100 * Math.max(0, share - error),
          to: 100 * Math.min(1, share + error),
        };
      }),
    );
    const colours = schemes.map((scheme) => PALETTE[names.length > 1 ? colourOf(names, scheme) : 1]);
    const color = { ...seriesColour(schemes, colours, {}, width), ...(names.length === 1 && { legend: null }) };
    const across = {
      y: namedPosition('row', inputs.length, { domain: false }),
      yOffset: { field: 'series', type: 'nominal' },
    };
    const x = (field: string): object =>
      position(field, { log: false, domain: [0, 100] }, 'share of the variance (%)', width);
    const spec = {
      width,
      height: Math.max(90, inputs.length * (14 + 12 * schemes.length)),
      params: [namesParameter('row', inputs), namesParameter('series', schemes)],
      data: { values },
      layer: [
        { mark: { type: 'bar', opacity: 0.5 }, encoding: { ...across, color, x: { ...x('at'), stack: null } } },
        { mark: { type: 'rule', color: MUTED }, encoding: { ...across, x: x('from'), x2: { field: 'to' } } },
      ],
    };
    const rows = values.map(({ row, series }) => [
      schemes[series],
      inputs[row],
      sharesOf(schemes[series])[inputs[row]],
    ]);
    return { spec: spec as TopLevelSpec, rows: [['scheme', 'input', 'share'], ...rows], notes: [] };
  };
  const title = `Which input moves ${withArticle(criterionOf(result, name).label)}`;
  return figure(result, found.sweep, { name: `${name}-importance`, title, subtitle: 'with two standard errors', draw });
}
