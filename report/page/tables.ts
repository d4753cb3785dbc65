/** Every number as text: a table per metric, and whatever else the model kept. */
import { stringify } from 'yaml';
import type { PointResult, Result } from '../../shared/result.js';
import { thinned } from '../figures/figure.js';
import { capitalised, estimateOf, metricsOf, schemeNames, type NamedMetric } from '../lookup.js';
import { describePoint, sweptKeys } from '../names.js';
import { answerTablesOf } from '../answers/tables.js';
import { formatCount, formatLevel, formatNumber } from '../text.js';
import { estimateCells, formatWithEnds } from '../values.js';
import { markup, preformatted, type Content, type Markup } from './html.js';
import { chip } from './verdict.js';

const MOST_ROWS = 300;
const MOST_OPEN_ROWS = 40;
const MOST_DETAILED_POINTS = 12;
const MOST_DETAIL_LINES = 400;

/** Empty unless the campaign asks a question. */
export function answerTables(result: Result): Markup[] {
  return answerTablesOf(result).map(({ title, columns, rows, notes }) => {
    const shown = thinned(rows, MOST_ROWS);
    const cell = (text: string, column: number): Markup =>
      markup`<td class="${columns[column].numeric ? 'number' : 'text'}">${text}</td>`;
    const lines = [
      ...notes,
      shown.length < rows.length && `${shown.length} of ${formatCount(rows.length)} rows are listed.`,
    ];
    return markup`<details class="card" ${shown.length <= MOST_OPEN_ROWS && 'open'}><summary>${title}</summary>
<div class="scroll"><table><thead><tr>${columns.map(({ heading }) => markup`<th>${heading}</th>`)}</tr></thead>
<tbody>${shown.map((row) => markup`<tr>${row.map(cell)}</tr>\n`)}</tbody></table></div>
${lines.map((line) => line && markup`<p class="quiet">${line}</p>`)}</details>\n`;
  });
}

/** `allResults` is the file that has the rows left out here. */
export function metricTables(result: Result, allResults: string): Content {
  const names = schemeNames(result);
  const points = thinned(result.points, Math.max(2, Math.floor(MOST_ROWS / names.length)));
  const rows = points.length * names.length;
  return [
    points.length < result.points.length &&
      markup`<p class="quiet">${points.length} of the ${formatCount(result.points.length)} points are listed;
<a href="${allResults}">${allResults}</a> has them all.</p>`,
    metricsOf(result).map(
      (metric, index) => markup`<details class="card" ${(index + 1) * rows <= MOST_OPEN_ROWS && 'open'}>
<summary>${capitalised(metric.label)} <small>${metric.name}, ${metric.unit}</small></summary>
<div class="scroll">${tableOf(result, points, metric)}</div></details>\n`,
    ),
  ];
}

function tableOf(result: Result, points: readonly PointResult[], metric: NamedMetric): Markup {
  const names = schemeNames(result);
  const keys = sweptKeys(result);
  const byPoint = names.length === 1 && result.points.length > 1;
  const columns = [
    [byPoint ? 'point' : 'scheme', 'text'],
    ['value', 'number'],
    [`${formatLevel(result.campaign.confidence)} interval`, 'number'],
    ['method', 'number'],
    ['closed form', 'number'],
    ['storage', 'number'],
    [`ratio to ${names[0]}`, 'number'],
    ['test', 'number'],
    ['verdict', 'verdict'],
    ['trials', 'number'],
    ['note', 'text'],
  ];
  const groups = points.map((point) => ({
    point,
    rows: names.flatMap((scheme) => {
      const estimate = estimateOf(point, scheme, metric.name);
      if (!estimate) return [];
      const found = point.comparisons.find((other) => other.scheme === scheme && other.metric === metric.name);
      const overhead = point.storageOverhead[scheme];
      const storage = typeof overhead === 'number' ? `+${Number(formatNumber(100 * overhead, 3))}%` : '';
      const compared = found ? [formatWithEnds(found.ratio), found.difference.method, found.verdict] : ['', '', ''];
      const forecast = found?.trialsToDecide && `about ${formatCount(found.trialsToDecide)} trials would decide`;
      const notes = [estimate.note, forecast, byPoint && point.targetMet === false && 'target not met'];
      return [
        [
          byPoint ? describePoint(keys, point.sweep) : scheme,
          ...estimateCells(estimate),
          storage,
          ...compared,
          byPoint && point.trials > 0 ? formatCount(point.trials) : '',
          notes.filter(Boolean).join('; '),
        ],
      ];
    }),
  }));
  const used = [...columns.keys()].filter((column) => groups.some(({ rows }) => rows.some((row) => row[column])));
  if (used.length === 0) return markup`<p class="quiet">No values.</p>`;
  const cell = (text: string, kind: string): Markup =>
    markup`<td class="${kind}">${kind === 'verdict' && text ? chip(text) : text}</td>`;
  const body = groups.map(({ point, rows }) => {
    const effort = [
      point.trials > 0 && `${formatCount(point.trials)} trials`,
      point.targetMet === false && 'target not met',
      rows.length === 0 && 'no values',
    ];
    const heading = markup`<tr><th colspan="${used.length}">${describePoint(keys, point.sweep)}
<small>${effort.filter(Boolean).join(', ')}</small></th></tr>`;
    const lines = rows.map((row) => markup`<tr>${used.map((column) => cell(row[column], columns[column][1]))}</tr>\n`);
    return [result.points.length > 1 && !byPoint && heading, lines];
  });
  return markup`<table><thead><tr>${used.map((column) => markup`<th>${columns[column][0]}</th>`)}</tr></thead>
<tbody>${body}</tbody></table>`;
}

export function detailBlocks(result: Result): Markup[] {
  const detailed = result.points.filter(({ details, schemeDetails }) => details !== undefined || schemeDetails);
  const shown = thinned(detailed, MOST_DETAILED_POINTS);
  const rest = markup`<code>faultline show FOLDER --format json</code> prints them all.`;
  const blocks = shown.map(({ sweep, details, schemeDetails }) => {
    const lines = stringify({ details, schemes: schemeDetails }, { aliasDuplicateObjects: false })
      .trimEnd()
      .split('\n');
    const cut = lines.length > MOST_DETAIL_LINES;
    return markup`<details class="card" ${shown.length === 1 && lines.length <= MOST_OPEN_ROWS && 'open'}>
<summary>${describePoint(sweptKeys(result), sweep) || 'From the model'}</summary>${preformatted(lines.slice(0, MOST_DETAIL_LINES).join('\n'))}
${cut && markup`<p class="quiet">${MOST_DETAIL_LINES} of ${formatCount(lines.length)} lines are shown; ${rest}</p>`}</details>`;
  });
  return shown.length < detailed.length
    ? [
        markup`<p class="quiet">${shown.length} of ${formatCount(detailed.length)} points are shown; ${rest}</p>`,
        ...blocks,
      ]
    : blocks;
}
