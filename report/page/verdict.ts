/** The top of the page: what the run found on its first metric. */
import type { Metric } from '../../shared/model.js';
import type { Estimate, PointResult, Result, Verdict } from '../../shared/result.js';
import { capitalised, estimateOf, groupBy, metricsOf, schemeNames } from '../figures/figure.js';
import { anchorOf } from '../figures/marks.js';
import { sentenceOf, unitSuffix } from '../sentence.js';
import { formatValue } from '../table.js';
import { formatCount, formatEnds, formatLevel, formatSweep } from '../text.js';
import { markup, type Content, type Markup } from './html.js';

const MOST_FINDINGS = 12;
const RELATIONS: Record<Verdict, string> = {
  better: 'is better than',
  worse: 'is worse than',
  higher: 'is higher than',
  lower: 'is lower than',
  equal: 'is equal to',
  equivalent: 'is within the margin of',
  undecided: 'cannot be told from',
};

type NamedMetric = Metric & { name: string };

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
  const findings = compared.length > 0 ? compared : valueFindings(result);
  const more = findings.length - MOST_FINDINGS;
  return markup`<section id="verdict" class="card">
<p class="lead">${headline(result, metric)}</p>
<div class="findings">${findings.slice(0, MOST_FINDINGS).map(({ tag, text }) => markup`${chip(tag)}<span>${text}</span>`)}</div>
${more > 0 && markup`<p class="quiet">${more} more are in the <a href="#numbers">tables</a>.</p>`}
</section>`;
}

function headline(result: Result, metric: NamedMetric): string {
  const { points } = result;
  const names = schemeNames(result);
  const title = capitalised(metric.label);
  if (!points.some((point) => names.some((name) => estimateOf(point, name, metric.name))))
    return `${title}: no result yet.`;
  if (names.length === 1) return `${title}: ${valuesOf(result, names[0], metric)}.`;
  const comparisons = points.flatMap((point) => point.comparisons.filter((found) => found.metric === metric.name));
  if (comparisons.length === 0) return `${title}: the baseline, ${names[0]}, has no value to compare with.`;
  if (points.length === 1) {
    const winners = comparisons.filter(({ verdict }) => verdict === 'better');
    const gain = ({ scheme }: { scheme: string }): number => {
      const estimate = estimateOf(points[0], scheme, metric.name);
      return (metric.better === 'higher' ? 1 : -1) * ((estimate && anchorOf(estimate)) ?? NaN);
    };
    const [best, next] = winners.sort((a, b) => gain(b) - gain(a));
    if (winners.length > 0) {
      const value = valuesOf(result, best.scheme, metric, false);
      const against = `against ${valuesOf(result, names[0], metric, false)} for ${names[0]}`;
      // Only the baseline was tested against, so the first among the others is no proven winner.
      if (winners.length === 1) return `${title}: ${best.scheme} is better, with ${value} ${against}.`;
      if (gain(best) > gain(next)) return `${title}: ${best.scheme} has the best estimate, ${value} ${against}.`;
    }
  }
  const verdicts = groupBy(comparisons, ({ verdict }) => verdict);
  const rivals = new Set(comparisons.map(({ scheme }) => scheme));
  if (verdicts.length === 1 && comparisons.length === rivals.size * points.length) {
    const who = rivals.size === 1 ? comparisons[0].scheme : `each of ${rivals.size} schemes`;
    const where = points.length > 1 ? ` at all ${formatCount(points.length)} sweep points` : '';
    return `${title}: ${who} ${RELATIONS[comparisons[0].verdict]} ${names[0]}${where}.`;
  }
  const counts = verdicts.map((same) => `${formatCount(same.length)} ${same[0].verdict}`).join(', ');
  return `${title}, against ${names[0]}: ${counts}${points.length > 1 ? `, over ${formatCount(points.length)} sweep points` : ''}.`;
}

/** One per scheme. Over a sweep it counts the verdicts, and quotes the first point that has the commonest decided one. */
function comparisonFindings({ points, campaign }: Result, metric: NamedMetric): Finding[] {
  const all = points.flatMap(({ sweep, comparisons }) =>
    comparisons.filter((found) => found.metric === metric.name).map((comparison) => ({ sweep, comparison })),
  );
  return groupBy(all, ({ comparison }) => comparison.scheme).map((found) => {
    const verdicts = groupBy(found, ({ comparison }) => comparison.verdict).sort((a, b) => b.length - a.length);
    const [{ sweep, comparison }] = verdicts.find(([first]) => first.comparison.verdict !== 'undecided') ?? verdicts[0];
    const sentence = sentenceOf(comparison, metric, campaign.confidence);
    if (points.length === 1) return { tag: comparison.verdict, text: sentence };
    const counts = verdicts.map((same) => `${same[0].comparison.verdict} at ${formatCount(same.length)}`).join(', ');
    return {
      tag: verdicts.length > 1 ? 'mixed' : comparison.verdict,
      text: markup`<b>${comparison.scheme}</b>: ${counts} of ${formatCount(points.length)} points.<br>
<small>At ${formatSweep(sweep)}, ${sentence}</small>`,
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
function valuesOf(
  { points, campaign }: Result,
  scheme: string,
  { name, unit }: NamedMetric,
  withInterval = true,
): string {
  const found = points.flatMap((point): { point: PointResult; estimate: Estimate }[] => {
    const estimate = estimateOf(point, scheme, name);
    return estimate ? [{ point, estimate }] : [];
  });
  const suffix = unitSuffix(unit);
  const defined = found
    .filter(({ estimate }) => anchorOf(estimate) !== null)
    .sort((a, b) => (anchorOf(a.estimate) ?? 0) - (anchorOf(b.estimate) ?? 0));
  if (defined.length === 0) return found.length > 0 ? 'undefined' : '';
  const [least, most] = [defined[0], defined[defined.length - 1]].map(
    ({ point, estimate }) =>
      formatValue(estimate, withInterval && points.length === 1 ? Infinity : 4) +
      suffix +
      (points.length > 1 ? ` (${formatSweep(point.sweep)})` : ''),
  );
  if (points.length > 1) return least === most ? least : `from ${least} to ${most}`;
  const [{ estimate }] = defined;
  if (!withInterval) return least;
  if (estimate.stderr === 0 && estimate.events === undefined && !points[0].trials)
    return `${least} (${estimate.method})`;
  const ends = estimate.bound ? '' : formatEnds(estimate);
  return ends ? `${least}, ${formatLevel(campaign.confidence)} interval ${ends}` : least;
}
