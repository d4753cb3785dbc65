import { isShare, NOISY, ROUGH_CHANCE, type Spread, type Uncertainty } from '../../shared/answers.js';
import { objectivesOf } from '../../shared/campaign/questions/schema.js';
import type { Result } from '../../shared/result.js';
import { metricsOf } from '../lookup.js';
import { describePoint, quantity, sweptKeys, withArticle } from '../names.js';
import { digitsFor, formatNumber } from '../text.js';

/** A share that may be further off than this is given with its range. */
const NOTABLE_ERROR = 0.05;

/** A whole percentage that never rounds to none or all. */
function percent(share: number): string {
  const rounded = Math.round(100 * share);
  return rounded === 0 && share > 0 ? '<1%' : rounded === 100 && share < 1 - 1e-9 ? '>99%' : `${rounded}%`;
}

/** With a range of two standard errors each way where that matters, and as the range alone where it is all that is known. */
export function shareInWords(share: number, stderr: number): string {
  const [low, high] = [Math.max(0, share - 2 * stderr), Math.min(1, share + 2 * stderr)].map((end) =>
    Math.round(100 * end),
  );
  if (stderr > ROUGH_CHANCE) return `${low} to ${high}%`;
  return percent(share) + (2 * stderr > NOTABLE_ERROR ? ` (${low} to ${high}%)` : '');
}

/** Empty where the scheme has no such chance. */
export function chanceOf(found: Uncertainty, kind: 'chanceMet' | 'chanceBest', scheme: string): string {
  return Object.hasOwn(found[kind], scheme) ? shareInWords(found[kind][scheme], found.stderr[kind][scheme]) : '';
}

/** With several objectives, to be the best is to be on the front. */
export function bestInWords({ campaign }: Result): string {
  return objectivesOf(campaign.choose).length > 1 ? 'on the front' : 'best';
}

/** Where the trials' noise hides the middle 95%, the widest that it may be. */
export function widest(
  { low, high, stderr, noiseShare, bound }: Spread,
  unit = '',
): { low: number; high: number } | undefined {
  if (noiseShare <= NOISY || bound) return undefined;
  return {
    low: Math.max(low < 0 ? -Infinity : 0, low - 2 * stderr.low),
    high: Math.min(isShare(unit) && high <= 1 ? 1 : Infinity, high + 2 * stderr.high),
  };
}

/** One of a spread's figures, with the digits that tell its ends apart, and a yield from 1. */
export function figureOf(spread: Spread, value: number): string {
  const { median, low, high, bound } = { ...spread, ...widest(spread) };
  const belowOne = value < 1 && spread.high <= 1 ? Math.ceil(-Math.log10(1 - value)) + 1 : 0;
  const digits = Math.min(8, Math.max(belowOne, bound ? 3 : digitsFor({ value: median, low, high, stderr: null })));
  return (bound ? (bound === 'upper' ? '< ' : '> ') : '') + formatNumber(value, digits);
}

export function rangeOf(spread: Spread, unit: string): string {
  const hidden = widest(spread, unit);
  const { low, high } = hidden ?? spread;
  const ends = [low, high].map((end) => figureOf(spread, end));
  return (hidden ? 'within ' : '') + [...new Set(ends)].join(' to ');
}

/** The likeliest to be best first; with a requirement alone, the likeliest to meet it. */
export function byChance({ schemes, chanceBest, chanceMet }: Uncertainty): string[] {
  const order = (chances: Record<string, number>, a: string, b: string): number => chances[b] - chances[a] || 0;
  return Object.keys(schemes).sort((a, b) => order(chanceBest, a, b) || order(chanceMet, a, b));
}

/** Beside a choice, how sure that is; alone, the spread. Then the input that matters most. */
export function uncertaintyClause(result: Result): string {
  const all = (result.uncertainty ?? []).filter(({ draws }) => draws > 0);
  const required = result.campaign.choose?.require ?? {};
  const metric = metricsOf(result).find(({ name }) => name in required) ?? metricsOf(result)[0];
  const cases = all.flatMap((found) =>
    byChance(found).flatMap((scheme) => {
      const spread = found.schemes[scheme][metric.name] as Spread | undefined;
      return spread ? { found, scheme, spread } : [];
    }),
  );
  if (cases.length === 0)
    return all.length === 0
      ? 'the draws of the inputs have not all been run'
      : `too few draws give ${withArticle(metric.label)} a value`;

  // Of a sweep, the sentence quotes the point where the answer is least sure.
  const sureness = ({ found, scheme }: (typeof cases)[number]): number =>
    found.chanceMet[scheme] ?? found.chanceBest[scheme] ?? 1;
  const leaders = all.flatMap((found) => cases.find((each) => each.found === found) ?? []);
  const lead = leaders.reduce((a, b) => (sureness(b) < sureness(a) ? b : a));
  const { found } = lead;
  const choice = result.points[result.uncertainty?.indexOf(found) ?? 0].choice;
  const own = cases.filter((each) => each.found === found);
  // Without a lone winner, it quotes the design of the answer that is likeliest to drop out of it.
  const [named, chances] = choice?.front.length
    ? [choice.front, found.chanceBest]
    : [choice?.feasible, found.chanceMet];
  const atRisk = own.findLast(({ scheme }) => named?.includes(scheme) && chances[scheme] < 1);
  const { scheme, spread } = own.find((each) => each.scheme === choice?.best) ?? atRisk ?? lead;
  const hasRivals = Object.keys(found.schemes).length > 1;
  const met = chanceOf(found, 'chanceMet', scheme);
  const best = hasRivals && (!choice || choice.front.length > 0) ? chanceOf(found, 'chanceBest', scheme) : '';
  const rival = choice?.best && found.chanceBest[lead.scheme] > found.chanceBest[scheme];
  const claims = [met && `meets the requirements in ${met}`, best && `is ${bestInWords(result)} in ${best}`].filter(
    Boolean,
  );
  const against = rival ? `, against ${chanceOf(found, 'chanceBest', lead.scheme)} for ${lead.scheme}` : '';
  const sure = claims.length > 0 && `${claims.join(' and ')} of the draws${against}`;
  const [draws, values] =
    spread.low === spread.high && !widest(spread)
      ? ['every draw puts', figureOf(spread, spread.median)]
      : ['95% of the draws put', rangeOf(spread, metric.unit)];
  const at = widest(spread) ? '' : 'at ';
  const band = `${draws} ${withArticle(metric.label)} ${at}${quantity(values, metric.unit, metric.label)}`;
  const main =
    choice && sure
      ? `${hasRivals && scheme !== (result.points.length === 1 && choice.best) ? scheme : 'it'} ${sure}`
      : `${band}${hasRivals ? ` for ${scheme}` : ''}${sure ? `, which ${sure}` : ''}`;
  const shares = Object.entries(found.importance[scheme][metric.name]).sort((a, b) => b[1] - a[1]);
  const errors = shares.slice(0, 2).map(([input]) => found.stderr.importance[scheme][metric.name][input]);
  const isClear = shares.length > 1 && shares[0][1] - shares[1][1] > 2 * Math.hypot(...errors);
  const top = isClear ? `, and ${shares[0][0]} matters most` : '';
  const where = result.points.length > 1 ? ` at ${describePoint(sweptKeys(result), found.sweep)}` : '';
  return `over the uncertain inputs${where}, ${main}${top}`;
}
