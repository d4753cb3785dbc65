/** What a run found on its leading metric, in a sentence or two. */
import { asksQuestion } from '../shared/campaign/questions/schema.js';
import type { Metric } from '../shared/model.js';
import type { Estimate, PointResult, Result } from '../shared/result.js';
import { anchorOf, capitalised, estimateOf, metricsOf, schemeNames, type NamedMetric } from './lookup.js';
import { describePoint, listed, quantity, sweptKeys, type SweptKey } from './names.js';
import { answerOf } from './answers/answer.js';
import { describeRegions } from './regions.js';
import { formatEnds, formatLevel } from './text.js';
import { formatValue } from './values.js';

interface Found {
  point: PointResult;
  scheme: string;
  estimate: Estimate;
  /** Larger is better, or higher where neither way is better. */
  merit: number;
}

export function headlineOf(result: Result): string {
  if (asksQuestion(result.campaign)) return answerOf(result);
  const [metric] = metricsOf(result);
  return `${capitalised(metric.label)}: ${findingOf(result, metric)}.`;
}

function findingOf(result: Result, metric: NamedMetric): string {
  const names = schemeNames(result);
  const found = result.points.flatMap((point) => rankedAt(point, names, metric));
  if (found.length === 0) {
    const started = result.points.some((point) => names.some((name) => estimateOf(point, name, metric.name)));
    return started ? 'undefined' : 'no result yet';
  }
  if (result.points.length === 1)
    return names.length === 1 ? loneValue(found[0], result) : atOnePoint(found, metric, names);
  const { points } = result;
  const [keys, valued] = [sweptKeys(result), new Set(found.map(({ point }) => point)).size];
  const sentences = [
    ...(names.length > 1 ? [whoLeadsWhere(result, metric, keys)] : []),
    extremes(found, metric, keys, names),
    ...(valued < points.length
      ? [`that leaves out ${points.length - valued} of the ${points.length} points, for lack of a value`]
      : []),
  ];
  return sentences.map((sentence, index) => (index > 0 ? capitalised(sentence) : sentence)).join('. ');
}

/** The best first. */
function rankedAt(point: PointResult, names: readonly string[], metric: NamedMetric): Found[] {
  return names
    .flatMap((scheme) => {
      const estimate = estimateOf(point, scheme, metric.name);
      const anchor = estimate ? anchorOf(estimate) : null;
      return estimate && anchor !== null ? [{ point, scheme, estimate, merit: signOf(metric) * anchor }] : [];
    })
    .sort((a, b) => b.merit - a.merit);
}

function signOf({ better }: Metric): number {
  return better === 'lower' ? -1 : 1;
}

/**
 * The schemes that no other is shown to beat, in the campaign's order. A pair with the baseline goes by its verdict;
 * any other pair counts as apart only when the two intervals are.
 */
export function leadersAt(point: PointResult, names: readonly string[], metric: NamedMetric): string[] {
  const verdicts = new Map(
    point.comparisons.filter((each) => each.metric === metric.name).map((each) => [each.scheme, each.verdict]),
  );
  const ranked = rankedAt(point, names, metric);
  const beats = (winner: Found, loser: Found): boolean => {
    if (loser.scheme === names[0]) return ['better', 'higher'].includes(verdicts.get(winner.scheme) ?? '');
    if (winner.scheme === names[0]) return ['worse', 'lower'].includes(verdicts.get(loser.scheme) ?? '');
    const [upper, lower] = signOf(metric) > 0 ? [winner, loser] : [loser, winner];
    return isAbove(upper.estimate, lower.estimate);
  };
  const unbeaten = new Set(
    ranked.filter((one) => !ranked.some((other) => other !== one && beats(other, one))).map(({ scheme }) => scheme),
  );
  return names.filter((name) => unbeaten.has(name));
}

/** Rounding alone must not part two exact values. */
function isAbove(upper: Estimate, lower: Estimate): boolean {
  const [{ low }, { high }] = [upper, lower];
  return (
    !upper.contradicted && !lower.contradicted && low !== null && high !== null && low - high > 1e-12 * Math.abs(low)
  );
}

function said({ estimate }: Found, { unit }: Pick<Metric, 'unit'>): string {
  return quantity(formatValue(estimate, 4), unit);
}

function loneValue({ estimate }: Found, { campaign, points }: Result): string {
  const value = quantity(formatValue(estimate), estimate.unit);
  if (points[0].trials === 0 || estimate.method === 'exact') return `${value} (${estimate.method})`;
  const ends = estimate.bound ? '' : formatEnds(estimate);
  return ends ? `${value}, ${formatLevel(campaign.confidence)} interval ${ends}` : value;
}

function superlative({ better }: Metric): string {
  return better === 'neither' ? 'highest' : 'best';
}

function leading(leaders: readonly string[], names: readonly string[], metric: Metric): string {
  if (leaders.length === 1) return `${leaders[0]} is ${superlative(metric)}`;
  return leaders.length === names.length ? 'no scheme stands out' : `${listed(leaders)} share the lead`;
}

function atOnePoint(ranked: readonly Found[], metric: NamedMetric, names: readonly string[]): string {
  if (ranked.length === 1) return `only ${ranked[0].scheme} has a value, ${said(ranked[0], metric)}`;
  const leaders = leadersAt(ranked[0].point, names, metric);
  const best = ranked.find(({ scheme }) => leaders.includes(scheme)) ?? ranked[0];
  const others = ranked.filter(({ scheme }) => !leaders.includes(scheme));
  const rival = others.find(({ scheme }) => scheme === names[0]) ?? others.at(0);
  const own = leaders.length > 1 ? `; ${best.scheme} has ${said(best, metric)}` : `, with ${said(best, metric)}`;
  return leading(leaders, names, metric) + own + (rival ? ` against ${said(rival, metric)} for ${rival.scheme}` : '');
}

function whoLeadsWhere(result: Result, metric: NamedMetric, keys: readonly SweptKey[]): string {
  const names = schemeNames(result);
  const led = result.points
    .map((point) => ({ point, leaders: leadersAt(point, names, metric) }))
    .filter(({ leaders }) => leaders.length > 0)
    .map(({ point, leaders }) => ({ point, claim: leading(leaders, names, metric) }));
  return describeRegions(led, keys);
}

function extremes(found: Found[], metric: NamedMetric, keys: readonly SweptKey[], names: readonly string[]): string {
  const ranked = found.toSorted((a, b) => b.merit - a.merit);
  const [best, worst] = [ranked[0], ranked[ranked.length - 1]];
  const where = ({ point }: Found): string => `at ${describePoint(keys, point.sweep)}`;
  if (best.merit === worst.merit) return `it is ${said(best, metric)} throughout`;
  const top = isPeak(best, found, metric, keys)
    ? metric.better === 'lower'
      ? 'minimum'
      : 'peak'
    : `${superlative(metric)} value`;
  const first = `the ${top} is ${said(best, metric)}`;
  // A key of the scheme's own is labelled with its name, which need not come twice.
  if (names.length > 1) return `${first}, for ${best.scheme} ${where(best).replaceAll(` ${best.scheme}'s `, ' ')}`;
  return `${first}, ${where(best)}; the ${metric.better === 'neither' ? 'lowest' : 'worst'} is ${said(worst, metric)}, ${where(worst)}`;
}

/** Along some numeric key the scheme is clearly worse on both sides. */
function isPeak(best: Found, found: readonly Found[], metric: Metric, keys: readonly SweptKey[]): boolean {
  const { sweep } = best.point;
  const isWorse = ({ estimate }: Found): boolean =>
    signOf(metric) > 0 ? isAbove(best.estimate, estimate) : isAbove(estimate, best.estimate);
  return keys.some((along) => {
    const sides = found
      .filter(
        ({ scheme, point }) =>
          scheme === best.scheme &&
          keys.every((key) => key === along || key.positionOf(point.sweep) === key.positionOf(sweep)),
      )
      .filter(isWorse)
      .map(({ point }) => Math.sign(Number(point.sweep[along.key]) - Number(sweep[along.key])));
    return along.numeric && sides.includes(1) && sides.includes(-1);
  });
}
