/** The values that `uncertain` gives its inputs. */
import { InputError, type CampaignPath } from '../../errors.js';
import { isRecord, type Json } from '../../json.js';
import { normalQuantile } from '../../numerics/normal.js';
import { betaincinv } from '../../numerics/special.js';
import { positionOf, settingAt, type NumberLine } from '../numeric-key.js';
import { valueAt, withValue } from '../paths.js';
import type { DrawnInput, Variable } from './plan.js';
import type { Distribution } from './schema.js';

/** Drawn values are rounded, so that a message can quote them. */
const DIGITS = 9;
/** A beta variable with this second shape, scaled up, is a gamma variable to four digits. */
const LARGE_SHAPE = 1e7;
/** From here on, Wilson and Hilferty's cube of a normal variable is a gamma variable to five digits. */
const MANY_FAULTS = 500;

export interface DrawContext {
  readonly origin: CampaignPath;
  /** The next variable's quantiles, one for each draw. */
  nextColumn(): number[];
  line(): NumberLine;
  /** The input as the campaign has it. */
  readonly stated: unknown;
  /** The same, with any file read. */
  nominal(): Promise<unknown>;
}

export async function drawInput(distribution: Distribution, context: DrawContext): Promise<Omit<DrawnInput, 'key'>> {
  const { origin } = context;
  if (distribution === 'counts') return drawCounts(await context.nominal(), context);
  if (Object.keys(distribution).length !== 1)
    throw new InputError('give one of lognormal, uniform, logUniform, normal and oneOf, or the word counts', origin);
  const quantiles = context.nextColumn();
  const { oneOf } = distribution;
  if (oneOf) {
    const values = quantiles.map((quantile) => oneOf[Math.floor(quantile * oneOf.length)] as Json);
    return { values, variables: [{ shape: oneOf.length, quantiles }] };
  }
  const line = context.line();
  const { shape, at } = quantileFunction(distribution, line, origin);
  const values = quantiles.map((quantile) => {
    const position = Number(at(quantile).toPrecision(DIGITS));
    if (line.kind === 'duration' && !(position > 0))
      throw new InputError('this gives durations below 0; narrow it, or use lognormal', origin);
    return settingAt(line, position);
  });
  return { values, variables: [{ shape, quantiles }], outlying: outlyingOf(context.stated, values, line) };
}

function outlyingOf(stated: unknown, values: readonly Json[], line: NumberLine): DrawnInput['outlying'] {
  if (typeof stated !== 'number' && typeof stated !== 'string') return undefined;
  // A word such as `never` is no point of the line.
  if (typeof stated === 'string' && !/\d/.test(stated)) return stated;
  const [own, ...drawn] = [stated, ...values].map((value) => positionOf(line, value as number | string, []));
  // The draws stop just short of a range's ends.
  const [least, most] = [Math.min(...drawn), Math.max(...drawn)];
  const margin = (most - least) / 16;
  return own < least - margin || own > most + margin ? stated : undefined;
}

function quantileFunction(
  { lognormal, normal, uniform, logUniform }: Exclude<Distribution, string>,
  line: NumberLine,
  origin: CampaignPath,
): { shape: Variable['shape']; at(quantile: number): number } {
  const positive = (amount: number | string, ...path: (string | number)[]): number => {
    const position = positionOf(line, amount, [...origin, ...path]);
    if (position > 0) return position;
    throw new InputError(`must be above 0, but is ${amount}`, [...origin, ...path]);
  };
  if (lognormal) {
    const median = positive(lognormal.median, 'lognormal', 'median');
    const sigma = Math.log(lognormal.factor) / normalQuantile(0.975);
    return { shape: 'normal', at: (quantile) => median * Math.exp(sigma * normalQuantile(quantile)) };
  }
  if (normal) {
    const [mean, sd] = [
      positionOf(line, normal.mean, [...origin, 'normal', 'mean']),
      positive(normal.sd, 'normal', 'sd'),
    ];
    return { shape: 'normal', at: (quantile) => mean + sd * normalQuantile(quantile) };
  }
  const [low, high] = uniform
    ? uniform.map((end, index) => positionOf(line, end, [...origin, 'uniform', index]))
    : (logUniform ?? []).map((end, index) => positive(end, 'logUniform', index));
  if (!(low < high)) throw new InputError('the range is empty; give the lower end first', origin);
  if (logUniform) return { shape: 'uniform', at: (quantile) => low * Math.exp(quantile * Math.log(high / low)) };
  // Each whole number is as likely as the next, the two ends too.
  const pad = line.kind === 'whole' ? 0.5 - 1e-6 : 0;
  return { shape: 'uniform', at: (quantile) => low - pad + quantile * (high - low + 2 * pad) };
}

/** A rate that was counted is Gamma(faults + 1/2) over its hours: the posterior under Jeffreys' prior. */
function drawCounts(table: unknown, { origin, nextColumn }: DrawContext): Omit<DrawnInput, 'key'> {
  const counts = countsIn(table, []).map((path) => ({ path, quantiles: nextColumn() }));
  if (counts.length === 0)
    throw new InputError('"counts" needs a table that gives faults and deviceHours in place of FIT', origin);
  const values = counts[0].quantiles.map((_, draw) =>
    counts.reduce((drawn, { path, quantiles }) => {
      const faults = gammaQuantile(quantiles[draw], Number(valueAt(table, path)) + 0.5);
      return withValue(drawn, path, Number(faults.toPrecision(DIGITS)));
    }, table),
  );
  const seen = counts.reduce((total, { path }) => total + Number(valueAt(table, path)), 0);
  return {
    values: values as Json[],
    variables: counts.map(({ quantiles }) => ({ shape: 'normal', quantiles })),
    counted: { seen, added: counts.length / 2 },
  };
}

function countsIn(value: unknown, path: CampaignPath): CampaignPath[] {
  if (typeof value !== 'object' || value === null) return [];
  if (isRecord(value) && typeof value.faults === 'number' && 'deviceHours' in value) return [[...path, 'faults']];
  return Object.entries(value).flatMap(([key, child]) => countsIn(child, [...path, key]));
}

function gammaQuantile(quantile: number, shape: number): number {
  if (shape < MANY_FAULTS) return (LARGE_SHAPE + shape) * betaincinv(quantile, shape, LARGE_SHAPE);
  const root = 1 - 1 / (9 * shape) + normalQuantile(quantile) / (3 * Math.sqrt(shape));
  return shape * root * root * root;
}
