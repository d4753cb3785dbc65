/** What the page's side thread runs: all that needs a campaign's result. */
import { startStopwatch } from '../../coordinator/stopwatch.js';
import type { PointChanges, RunRecord } from '../../coordinator/store.js';
import { chooseFigures } from '../../report/figures/choose.js';
import { render } from '../../report/figures/render.js';
import { formatResult, type Format } from '../../report/formats.js';
import { headlineOf } from '../../report/headline.js';
import { capitalised, warningsOf } from '../../report/lookup.js';
import { Markup, markup } from '../../report/page/html.js';
import { answerTables, metricTables } from '../../report/page/tables.js';
import { buildReport } from '../../report/report.js';
import { formatCount } from '../../report/text.js';
import { sum } from '../../shared/numerics/arrays.js';
import type { Result } from '../../shared/result.js';
import { resultOf } from '../cluster/stored-result.js';

/** Each costs tens of milliseconds at every refresh; the report has the rest. */
const LIVE_PLOTS = 4;

export type Product = 'plots' | 'report' | Format;

export interface Order {
  product: Product;
  record: RunRecord;
  points: readonly PointChanges[];
}

export interface Delivery {
  /** By path; a product that is one text has the path "". */
  files: Map<string, string>;
  milliseconds: number;
}

export const answerer = (): typeof make => make;

async function make({ product, record, points }: Order): Promise<Delivery> {
  const cost = startStopwatch();
  const result = resultOf(record, points);
  const files =
    product === 'report'
      ? await buildReport(result)
      : new Map([['', await (product === 'plots' ? plotsOf(result) : formatResult(result, product))]]);
  return { files, milliseconds: cost() };
}

async function plotsOf(result: Result): Promise<string> {
  const { figures } = chooseFigures(result);
  // The first of each kind goes before the second of any.
  const firsts = figures.filter((figure) => figure === figures.find(({ section }) => section === figure.section));
  const chosen = new Set([...new Set([...firsts, ...figures])].slice(0, LIVE_PLOTS));
  const plots = [];
  for (const figure of figures.filter((each) => chosen.has(each))) {
    const { svg, title, subtitle, notes } = await render(figure);
    plots.push(markup`<figure><div role="img" aria-label="${title}; ${subtitle}">${new Markup(svg)}</div>
<figcaption><span>${notes.join(' ')}</span></figcaption></figure>`);
  }
  const isFinal = result.status === 'complete';
  // While a campaign runs, the coordinator's own thread shows the estimates, sooner.
  const hasEnded = result.status !== 'partial';
  const trials = formatCount(sum(result.points.map((point) => point.trials)));
  // The first warning of an unfinished result says only that.
  const warnings = warningsOf(result).slice(isFinal ? 0 : 1);
  return markup`<div class="card" id="verdict"><p class="lead">${headlineOf(result)}</p>
<p class="quiet">${isFinal ? 'Final, from' : 'Not final: this and the plots are from the first'} ${trials} trials.</p></div>
${warnings.map((warning) => markup`<p class="warning"><b>Warning.</b> ${capitalised(warning)}</p>`)}
${plots.length > 0 && markup`<h2>Plots</h2><div class="plots">${plots}</div>`}
${hasEnded && markup`<h2>Estimates</h2>${answerTables(result)}${metricTables(result, 'result.csv')}`}`.source;
}
