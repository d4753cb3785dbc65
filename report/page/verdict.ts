/** The top of the page: what the run found on its first metric. */
import { asksQuestion } from '../../shared/campaign/questions/schema.js';
import type { Estimate, PointResult, Result } from '../../shared/result.js';
import { headlineOf } from '../headline.js';
import { anchorOf, capitalised, estimateOf, groupBy, metricsOf, schemeNames, type NamedMetric } from '../lookup.js';
import { describePoint, quantity, sweptKeys } from '../names.js';
import { describeRegions } from '../regions.js';
import { sentenceOf } from '../sentence.js';
import { formatEnds, formatLevel } from '../text.js';
import { formatValue } from '../values.js';
import { markup, type Content, type Markup } from './html.js';

const MOST_FINDINGS = 12;

interface Finding {
  tag: string;
  text: Content;
}

export function chip(verdict: string): Markup {
  const kind = ['better', 'worse', 'undecided'].includes(verdict) ? verdict : '';
  return markup`<span class="chip ${kind}">${verdict}</span>`;
}

export function verdictSection(result: Result): Markup {
  const [metric] = metricsOf(result);
  const compared = comparisonFindings(result, metric);
  const findings = asksQuestion(result.campaign) ? [] : compared.length > 0 ? compared : valueFindings(result);
  const more = findings.length - MOST_FINDINGS;
  return markup`<section id="verdict" class="card">
<p class="lead">${headlineOf(result)}</p>
<div class="findings">${findings.slice(0, MOST_FINDINGS).map(({ tag, text }) => markup`${chip(tag)}<span>${text}</span>`)}</div>
${more > 0 && markup`<p class="quiet">${more} more are in the <a href="#numbers">tables</a>.</p>`}
</section>`;
}

/** One per scheme. Over a sweep it says where each verdict holds, and quotes the first point that has the commonest decided one. */
function comparisonFindings(result: Result, metric: NamedMetric): Finding[] {
  const { points, campaign } = result;
  const keys = sweptKeys(result);
  const all = points.flatMap((point) =>
    point.comparisons.filter((found) => found.metric === metric.name).map((comparison) => ({ point, comparison })),
  );
  return groupBy(all, ({ comparison }) => comparison.scheme).map((found) => {
    const verdicts = groupBy(found, ({ comparison }) => comparison.verdict).sort((a, b) => b.length - a.length);
    const [{ point, comparison }] = verdicts.find(([first]) => first.comparison.verdict !== 'undecided') ?? verdicts[0];
    const sentence = sentenceOf(comparison, metric, campaign.confidence);
    if (points.length === 1) return { tag: comparison.verdict, text: sentence };
    const where = describeRegions(
      found.map(({ point, comparison }) => ({ point, claim: comparison.verdict })),
      keys,
    );
    return {
      tag: verdicts.length > 1 ? 'mixed' : comparison.verdict,
      text: markup`<b>${comparison.scheme}</b>: ${where}.<br>
<small>At ${describePoint(keys, point.sweep)}, ${sentence}</small>`,
    };
  });
}

/** With nothing to compare: the other metrics of one scheme, or the first metric of each. */
function valueFindings(result: Result): Finding[] {
  const names = schemeNames(result);
  const [first, ...rest] = metricsOf(result);
  const wanted =
    names.length === 1
      ? rest.map((metric) => ({ scheme: names[0], metric }))
      : names.map((scheme) => ({ scheme, metric: first }));
  return wanted.flatMap(({ scheme, metric }) => {
    const values = valuesOf(result, scheme, metric);
    const subject = names.length === 1 ? capitalised(metric.label) : scheme;
    return values ? [{ tag: 'value', text: `${subject}: ${values}.` }] : [];
  });
}

/** A value with its interval, or the least and the largest over a sweep; empty when there is none. */
function valuesOf(result: Result, scheme: string, { name, unit }: NamedMetric): string {
  const { points, campaign } = result;
  const found = points.flatMap((point): { point: PointResult; estimate: Estimate }[] => {
    const estimate = estimateOf(point, scheme, name);
    return estimate ? [{ point, estimate }] : [];
  });
  const defined = found
    .filter(({ estimate }) => anchorOf(estimate) !== null)
    .sort((a, b) => (anchorOf(a.estimate) ?? 0) - (anchorOf(b.estimate) ?? 0));
  if (defined.length === 0) return found.length > 0 ? 'undefined' : '';
  const [least, most] = [defined[0], defined[defined.length - 1]].map(
    ({ point, estimate }) =>
      quantity(formatValue(estimate, points.length === 1 ? Infinity : 4), unit) +
      (points.length > 1 ? ` (${describePoint(sweptKeys(result), point.sweep)})` : ''),
  );
  if (points.length > 1 && new Set(defined.map(({ estimate }) => anchorOf(estimate))).size === 1)
    return `${quantity(formatValue(defined[0].estimate, 4), unit)} throughout`;
  if (points.length > 1) return `from ${least} to ${most}`;
  const [{ estimate }] = defined;
  if (estimate.stderr === 0 && estimate.events === undefined && !points[0].trials)
    return `${least} (${estimate.method})`;
  const ends = estimate.bound ? '' : formatEnds(estimate);
  return ends ? `${least}, ${formatLevel(campaign.confidence)} interval ${ends}` : least;
}
