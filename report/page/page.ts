/** The report as one HTML file. It has no script and asks for nothing, and its policy forbids both. */
import { stringify } from 'yaml';
import { sum } from '../../shared/numerics/arrays.js';
import type { Result } from '../../shared/result.js';
import type { Section } from '../figures/figure.js';
import { fontFace } from '../figures/font.js';
import type { Plot } from '../figures/render.js';
import { assumptionsOf, capitalised, warningsOf } from '../lookup.js';
import { answerMethodOf } from '../answers/answer.js';
import { TESTS } from '../sentence.js';
import { formatCount, formatLevel } from '../text.js';
import { Markup, markup, preformatted, type Content } from './html.js';
import { STYLESHEET } from './stylesheet.js';
import { answerTables, detailBlocks, metricTables } from './tables.js';
import { verdictSection } from './verdict.js';

const PLOT_SECTIONS: Record<Section, string> = {
  answer: 'Answer',
  sweeps: 'Sweeps',
  schemes: 'Schemes',
  curves: 'Curves',
  causes: 'Causes',
  storage: 'Benefit against storage',
};

export interface Attachments {
  /** `path` lacks the extension. */
  readonly plots: readonly (Plot & { path: string })[];
  readonly allResults: string;
  readonly leftOut: readonly string[];
}

export function pageOf(result: Result, { plots, allResults, leftOut }: Attachments): string {
  const details = detailBlocks(result);
  const parts: [id: string, title: string, body: Content][] = [
    ...Object.entries(PLOT_SECTIONS).map(([id, title]): [string, string, Content] => {
      const figures = plots.filter(({ section }) => section === id).map(figureOf);
      const tables = id === 'answer' ? answerTables(result) : [];
      return [
        id,
        title,
        figures.length + tables.length > 0 && [
          figures.length > 0 && markup`<div class="plots">${figures}</div>`,
          tables,
        ],
      ];
    }),
    [
      'left-out',
      'Left out',
      leftOut.length > 0 &&
        markup`<p class="card">${leftOut.join(' ')} <a href="${allResults}">${allResults}</a> has every estimate, and
<code>faultline show FOLDER --format json</code> prints every curve and cause.</p>`,
    ],
    ['numbers', 'Numbers', metricTables(result, allResults)],
    ['details', 'Details', details.length > 0 && details],
    ['assumptions', 'Assumptions', assumptionsOf(result).length > 0 && listOf(assumptionsOf(result))],
    ['method', 'Method', listOf([...methodOf(result), ...answerMethodOf(result)])],
    ['campaign', 'Campaign', campaignOf(result)],
  ];
  const sections = parts.filter(([, , body]) => body);
  // Two sections of one plot each share a row.
  const isHalf = (id: string): boolean => id !== 'answer' && plots.filter(({ section }) => section === id).length === 1;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; font-src data:">
<title>${result.campaign.name}: Faultline report</title>
<style>${new Markup((plots.length > 0 ? fontFace() : '') + STYLESHEET)}</style>
</head>
<body><main>
<header>
<h1>${result.campaign.name}</h1>
<p class="quiet">${factsOf(result).join(' · ')}</p>
<nav>${sections.map(([id, title]) => markup`<a href="#${id}">${title}</a>`)}</nav>
</header>
${warningsOf(result).map((warning) => markup`<p class="warning"><b>Warning.</b> ${capitalised(warning)}</p>`)}
${verdictSection(result)}
${sections.map(([id, title, body]) => markup`<section id="${id}" class="${isHalf(id) && 'half'}"><h2>${title}</h2>\n${body}</section>\n`)}
</main></body>
</html>
`.source;
}

function figureOf({ svg, title, subtitle, notes, path }: Attachments['plots'][number]): Markup {
  return markup`<figure><div role="img" aria-label="${title}; ${subtitle}">${new Markup(svg)}</div>
<figcaption><span>${notes.join(' ')}</span><a href="${path}.svg">SVG</a><a href="${path}.csv">CSV</a></figcaption></figure>\n`;
}

function listOf(sentences: readonly string[]): Markup {
  return markup`<div class="card"><ul>${sentences.map((sentence) => markup`<li>${sentence}</li>`)}</ul></div>`;
}

function factsOf({ model, campaign, points }: Result): string[] {
  const trials = sum(points.map((point) => point.trials));
  return [
    `Faultline model ${model.id}, version ${model.version}`,
    ...(points.length > 1 ? [`${formatCount(points.length)} sweep points`] : []),
    trials > 0 ? `${formatCount(trials)} trials` : 'no trials',
    `seed ${campaign.seed}`,
  ];
}

function methodOf({ campaign: { stop, confidence, schemes }, points }: Result): string[] {
  const tests = new Set(points.flatMap(({ comparisons }) => comparisons.map(({ difference }) => difference.method)));
  const rule =
    'trials' in stop
      ? `Each point runs ${formatCount(stop.trials)} trials.`
      : 'until' in stop && stop.until === 'settled'
        ? 'Each point runs until its question is settled, or to its cap.'
        : 'until' in stop
          ? `Each point runs until every comparison on ${stop.metric} is decided${stop.margin ? ` or within ${formatLevel(stop.margin)}` : ''}, or to its cap.`
          : `Each point runs until ${stop.metric} is known to within ${formatLevel(stop.relativeError)} for every scheme, or to its cap.`;
  const correction =
    'until' in stop && stop.until === 'decided'
      ? "Bonferroni's correction for repeated looks and"
      : "Holm's correction";
  const sampled = `${rule} Intervals have ${formatLevel(confidence)} confidence. They cover the sampling error, not the assumptions.`;
  return [
    points.some(({ trials }) => trials > 0) ? sampled : 'No trials were run.',
    ...(tests.size > 0
      ? [
          `Verdicts are against ${schemes[0].name}, with ${correction} for the other schemes of the same point and metric.`,
        ]
      : []),
    ...[...tests].map((test) => `Test "${test}": ${TESTS[test]}.`),
  ];
}

function campaignOf({ campaign, model, inputs, plugins }: Result): Markup {
  const files = [...inputs, ...plugins].map(
    ({ file, sha256 }) => markup`<li>${file} <small>SHA-256 ${sha256}</small></li>`,
  );
  return markup`<div class="card"><p>Save this as <code>campaign.yaml</code>, and <code>faultline run campaign.yaml</code>
gives the same numbers on any number of threads, with version ${String(model.version)} of the model.${files.length > 0 && ' It needs these files:'}</p>
${files.length > 0 && markup`<ul>${files}</ul>`}${preformatted(stringify(campaign, { aliasDuplicateObjects: false }))}</div>`;
}
