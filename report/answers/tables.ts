/** The answers as tables: ranked designs, solutions, and spreads with the inputs behind them. */
import { sizeOf, type Choice, type Spread, type Uncertainty } from '../../shared/answers.js';
import { COST } from '../../shared/campaign/questions/criteria.js';
import type { Json } from '../../shared/json.js';
import { sum } from '../../shared/numerics/arrays.js';
import type { PointResult, Result } from '../../shared/result.js';
import { capitalised, groupBy, metricsOf } from '../lookup.js';
import { listed, withArticle, withUnit } from '../names.js';
import { Footnotes, keyCells, withoutEmptyColumns, type Column, type Table } from '../table-parts.js';
import { formatCount, formatLevel, formatNumber, formatSetting } from '../text.js';
import { briefly } from './choice-sentence.js';
import { criteriaOf, criterionOf, inOrder, quoted, standingOf, valueOf, type Criterion } from './criteria.js';
import { solutionCells, solvedOf, withoutValue } from './solution-sentence.js';
import { bestInWords, byChance, chanceOf, figureOf, rangeOf, shareInWords } from './uncertainty-sentence.js';

/** Past this many designs, only the first of each standing are listed, and the nearest misses. */
const MOST_ROWS = 30;
const ROWS_OF_A_STANDING = 10;

const numeric = (heading: string): Column => ({ heading, numeric: true });

export function answerTablesOf(result: Result): Table[] {
  const [first] = result.points;
  return [
    ...(first.choice
      ? [result.points.length === 1 ? rankedTable(result, first, first.choice) : choicesTable(result)]
      : []),
    ...(result.solutions ? [solutionsTable(result)] : []),
    ...(result.uncertainty ? uncertaintyTables(result, result.uncertainty) : []),
  ]
    .filter(({ rows }) => rows.length > 0)
    .map(withoutEmptyColumns);
}

function columnsOf(result: Result): Criterion[] {
  const cost = result.points[0].choice?.costs ? [COST] : [];
  const names = [...criteriaOf(result).map(({ name }) => name), ...cost, ...result.campaign.metrics];
  return [...new Set(names)].map((name) => criterionOf(result, name));
}

function legendOf(result: Result, criteria: readonly Criterion[]): string[] {
  const metrics = criteria.filter(({ name, label }) => name in result.metrics && label !== name);
  const level =
    result.points.some(({ trials }) => trials > 0) &&
    `Intervals have ${formatLevel(result.campaign.confidence)} confidence.`;
  return [
    [...metrics.map(({ name, label, unit }) => `${name}: ${withUnit(label, unit)}.`), level].filter(Boolean).join(' '),
  ].filter(Boolean);
}

function rankedTable(result: Result, point: PointResult, choice: Choice): Table {
  const [criteria, notes, all] = [columnsOf(result), new Footnotes(), inOrder(choice)];
  const kept = groupBy(all, (scheme) => standingOf(choice, scheme)).flatMap((same) => {
    if (all.length <= MOST_ROWS || choice.front.includes(same[0])) return same.slice(0, MOST_ROWS);
    const telling = choice.infeasible.includes(same[0]) ? nearestFirst(result, point, same) : same;
    return telling.slice(0, ROWS_OF_A_STANDING);
  });
  const rows = kept.map((scheme) => [
    scheme,
    standingOf(choice, scheme),
    ...criteria.map(({ name }) => quoted(valueOf(point, scheme, name))),
    notes.mark(choice.reasons[scheme]) + notes.mark(scheme === choice.nearestMiss ? 'the nearest miss' : undefined),
  ]);
  const design = Object.keys(result.campaign.choose?.among ?? {}).join(' / ') || 'scheme';
  const rest = all.length - kept.length;
  return {
    title: 'Designs, the best first',
    columns: [
      { heading: design },
      { heading: 'standing' },
      ...criteria.map(({ name }) => numeric(name)),
      { heading: 'note' },
    ],
    keyColumns: 1,
    rows,
    notes: [
      ...legendOf(result, criteria),
      ...notes.lines(),
      ...(rest > 0 ? [`${formatCount(rest)} more designs are not shown; --format csv lists them all.`] : []),
      ...refusalsOf([choice]),
    ],
  };
}

/** By the share of its limit by which each misses its worst requirement. */
function nearestFirst(result: Result, point: PointResult, schemes: readonly string[]): string[] {
  const missOf = (scheme: string): number =>
    Math.max(
      ...Object.entries(result.campaign.choose?.require ?? {}).map(
        ([name, { atMost = Infinity, atLeast = -Infinity }]) => {
          const value = valueOf(point, scheme, name)?.value ?? NaN;
          const limit = Math.min(atMost, Math.max(atLeast, value));
          return Number.isNaN(value)
            ? Infinity
            : Math.abs(value - limit) / (sizeOf(limit, criterionOf(result, name)) || 1);
        },
      ),
    );
  return schemes.toSorted((a, b) => missOf(a) - missOf(b) || 0);
}

function choicesTable(result: Result): Table {
  const [keys, criteria] = [keyCells(result), criteriaOf(result)];
  const choices = result.points.flatMap((point) => (point.choice ? [{ point, choice: point.choice }] : []));
  const rows = choices.flatMap(({ point, choice }) => {
    const { best, nearestMiss, front, settled, feasible, undecided, infeasible } = choice;
    const rowOf = (answer: string, shown: string | null, index = 0): string[] => [
      ...keys.of(point),
      answer,
      ...criteria.map(({ name }) => (shown === null ? '' : quoted(valueOf(point, shown, name)))),
      ...[feasible, undecided, infeasible].map(({ length }) => (index > 0 ? '' : String(length))),
    ];
    if (best !== null) return [rowOf(best, best)];
    if (settled && front.length > 0 && front.length <= MOST_ROWS)
      return front.map((scheme, index) => rowOf(scheme, scheme, index));
    const shown = settled ? nearestMiss : front.length === 1 ? front[0] : null;
    return [
      rowOf(
        `${briefly(result, choice)}${shown === null ? '' : `; ${settled ? 'nearest' : 'best known'}: ${shown}`}`,
        shown,
      ),
    ];
  });
  const counts = ['feasible', 'undecided', 'infeasible'].map(numeric);
  return {
    title: 'The choice at each point',
    columns: [...keys.columns, { heading: 'answer' }, ...criteria.map(({ name }) => numeric(name)), ...counts],
    keyColumns: keys.columns.length,
    rows,
    notes: [...legendOf(result, criteria), ...refusalsOf(choices.map(({ choice }) => choice))],
  };
}

function refusalsOf(choices: readonly Choice[]): string[] {
  const refused = [...new Map(choices.flatMap((choice) => Object.entries(choice.refused)))];
  const where = (names: string[]): string =>
    choices.every((choice) => names[0] in choice.refused) ? '' : ' at some points';
  return groupBy(refused, ([, reason]) => reason).map((same) => {
    const names = same.map(([name]) => name);
    return `Left out${where(names)}: ${listed(names, 3)}. The model says: ${same[0][1]}.`;
  });
}

function solutionsTable(result: Result): Table {
  const [{ metric, target, key }, keys, notes] = [solvedOf(result), keyCells(result), new Footnotes()];
  const rows = (result.solutions ?? []).map((solution) => {
    const { sweep, scheme, met, outcome, note } = solution;
    const side = outcome === 'found' && met ? `at and ${met} it` : '';
    return [...keys.of({ sweep }), scheme, ...solutionCells(solution), side, withoutValue(solution), notes.mark(note)];
  });
  const interval = `${result.points.some(({ trials }) => trials > 0) ? `${formatLevel(result.campaign.confidence)} ` : ''}interval`;
  const own = [
    numeric(key.unit === 'bytes' ? key.label : withUnit(key.label, key.unit)),
    numeric(interval),
    { heading: 'target met' },
    { heading: 'outcome' },
  ];
  return {
    title: `Solutions for ${target === 'best' ? `the best ${metric.name}` : `${metric.name} = ${formatSetting(target)}`}`,
    columns: [...keys.columns, { heading: 'scheme' }, ...own, { heading: 'note' }],
    keyColumns: keys.columns.length + 1,
    rows,
    notes: notes.lines(),
  };
}

function uncertaintyTables(result: Result, all: readonly Uncertainty[]): Table[] {
  const keys = keyCells(result);
  const cases = all.flatMap((found, index) =>
    byChance(found)
      .slice(0, all.length > 1 ? ROWS_OF_A_STANDING : MOST_ROWS)
      .map((scheme) => ({ found, scheme, point: result.points[index], key: [...keys.of(found), scheme] })),
  );
  const rest = sum(all.map(({ schemes }) => Object.keys(schemes).length)) - cases.length;
  const head = { columns: [...keys.columns, { heading: 'scheme' }], keyColumns: keys.columns.length + 1 };
  return metricsOf(result).flatMap(({ name, label, unit }, order): Table[] => {
    const notes = new Footnotes();
    const spreads = cases.flatMap(({ found, scheme, point, key }) => {
      const spread = found.schemes[scheme][name] as Spread | undefined;
      const best = result.campaign.schemes.length > 1 ? chanceOf(found, 'chanceBest', scheme) : '';
      const chances = order === 0 ? [chanceOf(found, 'chanceMet', scheme), best] : ['', ''];
      const stated = [...key, quoted(valueOf(point, scheme, name))];
      if (!spread) return chances.some(Boolean) ? [[...stated, '', '', '', ...chances, '']] : [];
      const error = spread.stderr.mean > 0 && !spread.bound ? ` ±${formatNumber(2 * spread.stderr.mean, 2)}` : '';
      const figures = [figureOf(spread, spread.mean) + error, figureOf(spread, spread.median), rangeOf(spread, unit)];
      return [[...stated, ...figures, ...chances, notes.mark(spread.note)]];
    });
    const moved = cases.flatMap(({ found, scheme, key }) => {
      const shares = found.importance[scheme][name] ?? {};
      const errors = found.stderr.importance[scheme][name];
      return Object.keys(shares).length > 1 ? [{ key, shares, errors, scale: found.schemes[scheme][name].scale }] : [];
    });
    const weightOf = (input: string): number => sum(moved.map(({ shares }) => shares[input]));
    const inputs = Object.keys(moved.at(0)?.shares ?? {}).sort((a, b) => weightOf(b) - weightOf(a));
    const scales = [...new Set(moved.map(({ scale }) => (scale === 'log' ? "the metric's logarithm" : 'the metric')))];
    return [
      {
        ...head,
        title: `${capitalised(withUnit(label, unit))}, over ${formatCount(all.find(({ draws }) => draws > 0)?.draws ?? 0)} draws of the inputs`,
        columns: [
          ...head.columns,
          ...['as stated', 'mean', 'median', 'middle 95%', 'chance met', `chance ${bestInWords(result)}`].map(numeric),
          { heading: 'note' },
        ],
        rows: spreads,
        notes: [
          ...(order === 0
            ? ["A mean's ±, and the range of a percentage that may be over 5 points off, are two standard errors."]
            : []),
          ...notes.lines(),
          ...(rest > 0 ? [`${formatCount(rest)} less likely winners are not listed; --format csv has them all.`] : []),
        ],
      },
      {
        ...head,
        title: `Which input moves ${withArticle(label)}`,
        columns: [...head.columns, ...inputs.map(numeric), numeric('jointly')],
        rows: moved.map(({ key, shares, errors }) => [
          ...key,
          ...inputs.map((input) => shareInWords(shares[input], errors[input])),
          shareInWords(Math.max(0, 1 - sum(Object.values(shares))), Math.hypot(...Object.values(errors))),
        ]),
        notes: [
          `Shares of the variance of ${scales.join(', or of ')}; "jointly" is what inputs explain only together.`,
        ],
      },
    ];
  });
}

/** The columns that an answer adds to a CSV row of one point, scheme and metric. */
export function answerColumns(result: Result): {
  headings: string[];
  of(point: number, scheme: string, metric: string): (Json | undefined)[];
} {
  const { choose, uncertain } = result.campaign;
  const inputs = Object.keys(uncertain ?? {}).filter((key) => key !== 'draws');
  const ofDraws = [
    'drawsMean',
    'drawsMedian',
    'drawsLow',
    'drawsHigh',
    'chanceMet',
    'chanceBest',
    ...inputs.map((key) => `share of ${key}`),
    'chanceMetStderr',
    'chanceBestStderr',
  ];
  return {
    headings: [...(choose ? ['standing', 'cost'] : []), ...(uncertain ? ofDraws : [])],
    of(point, scheme, metric) {
      const [{ choice }, found] = [result.points[point], result.uncertainty?.[point]];
      const spread = found?.schemes[scheme]?.[metric];
      const shares = inputs.map((key) => found?.importance[scheme]?.[metric]?.[key]);
      return [
        ...(choice ? [standingOf(choice, scheme), choice.costs?.[scheme]?.value] : []),
        ...(found
          ? [
              spread?.mean,
              spread?.median,
              spread?.low,
              spread?.high,
              found.chanceMet[scheme],
              found.chanceBest[scheme],
              ...shares,
              found.stderr.chanceMet[scheme],
              found.stderr.chanceBest[scheme],
            ]
          : []),
      ];
    },
  };
}
