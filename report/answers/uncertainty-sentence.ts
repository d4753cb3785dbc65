import type { Spread, Uncertainty } from '../../shared/answers.js';
import type { Result } from '../../shared/result.js';
import { metricsOf } from '../lookup.js';
import { describePoint, listed, quantity, sweptKeys, withArticle } from '../names.js';
import { digitsFor, formatNumber } from '../text.js';

const MOST_NAMED = 3;

/** A whole percentage that never rounds to none or all. */
export function percent(share: number): string {
  const rounded = Math.round(100 * share);
  return rounded === 0 && share > 0 ? '<1%' : rounded === 100 && share < 1 - 1e-9 ? '>99%' : `${rounded}%`;
}

/** One of a spread's figures, with the digits that tell its ends apart. */
export function figureOf({ median, low, high, bound }: Spread, value: number): string {
  const digits = Math.min(8, digitsFor({ value: median, low, high, stderr: null }));
  return (bound ? (bound === 'upper' ? '< ' : '> ') : '') + formatNumber(value, digits);
}

export function rangeOf(spread: Spread): string {
  return `${figureOf(spread, spread.low)} to ${figureOf(spread, spread.high)}`;
}

/** The likeliest to be best first; with a requirement alone, the likeliest to meet it. */
export function byChance({ schemes, chanceBest, chanceMet }: Uncertainty): string[] {
  const order = (chances: Record<string, number>, a: string, b: string): number => chances[b] - chances[a] || 0;
  return Object.keys(schemes).sort((a, b) => order(chanceBest, a, b) || order(chanceMet, a, b));
}

export function uncertaintySentence(result: Result): string {
  const all = (result.uncertainty ?? []).filter(({ draws }) => draws > 0);
  const [metric] = metricsOf(result);
  const cases = all.flatMap((found) =>
    byChance(found).flatMap((scheme) => {
      const spread = found.schemes[scheme][metric.name] as Spread | undefined;
      return spread ? { found, scheme, spread } : [];
    }),
  );
  if (cases.length === 0)
    return all.length === 0
      ? 'The draws of the inputs have not all been run.'
      : `Too few draws give ${withArticle(metric.label)} a value.`;

  // Of a sweep, the sentence quotes the point where the answer is least sure.
  const sureness = ({ found, scheme }: (typeof cases)[number]): number =>
    found.chanceMet[scheme] ?? found.chanceBest[scheme] ?? 1;
  const leaders = all.flatMap((found) => cases.find((each) => each.found === found) ?? []);
  const lead = leaders.reduce((a, b) => (sureness(b) < sureness(a) ? b : a));
  const { found } = lead;
  const choice = result.points[result.uncertainty?.indexOf(found) ?? 0].choice;
  const own = cases.filter((each) => each.found === found);
  const atRisk = own.find(({ scheme }) => choice?.feasible.includes(scheme) && found.chanceMet[scheme] < 1);
  const { scheme, spread } = own.find((each) => each.scheme === choice?.best) ?? atRisk ?? lead;
  const hasRivals = Object.keys(found.schemes).length > 1;
  const chances = (byScheme: Record<string, number>, names: string[], claim: string): string =>
    listed(
      [...new Set(names)]
        .slice(0, MOST_NAMED)
        .map(
          (name, index) =>
            `${hasRivals ? name : 'it'} ${index === 0 ? `${claim} ` : ''}in ${percent(byScheme[name])}${index === 0 ? ' of the draws' : ''}`,
        ),
    );
  const likely = byChance(found).filter((name) => found.chanceBest[name] > 0);
  const [top] = Object.entries(found.importance[scheme][metric.name]).sort((a, b) => b[1] - a[1]);
  const [draws, values] =
    spread.low === spread.high
      ? ['every draw puts', figureOf(spread, spread.median)]
      : ['95% of the draws put', rangeOf(spread)];
  const clauses = [
    `${draws} ${withArticle(metric.label)} at ${quantity(values, metric.unit, metric.label)}${hasRivals ? ` for ${scheme}` : ''}`,
    scheme in found.chanceMet && chances(found.chanceMet, [scheme, lead.scheme], 'meets the requirements'),
    hasRivals && likely.length > 0 && (choice?.front.length || !choice) && chances(found.chanceBest, likely, 'is best'),
    top &&
      Object.keys(found.importance[scheme][metric.name]).length > 1 &&
      `the input that matters most is ${top[0]}, with ${percent(top[1])} of the variance`,
  ];
  const where = result.points.length > 1 ? ` at ${describePoint(sweptKeys(result), found.sweep)}` : '';
  return `Over the uncertain inputs${where}, ${clauses.filter(Boolean).join('; ')}.`;
}
