/** Keys whose values lie on a line: numbers, durations and sizes. */
import { z } from 'zod';
import { InputError, type CampaignPath } from '../errors.js';
import type { Json } from '../json.js';
import type { Model } from '../model.js';
import { range } from '../numerics/arrays.js';
import { check, jsonSchemaOf } from './check.js';
import { whole } from './fields.js';
import { LIMITS } from './limits.js';
import { findName, requireName } from './names.js';
import { valueAt } from './paths.js';
import { bytesOf, formatBytes, formatDuration, HOURS_PER_YEAR, hoursOf, parseNumber } from './quantities.js';
import { optionsOf, type JsonSchema } from './tidy.js';
import { blaming, type VariedKey } from './varied-key.js';

export interface NumberLine {
  readonly kind: 'number' | 'whole' | 'duration' | 'size';
  /** Hours for a duration, and bytes for a size. */
  readonly unit: string;
}

/** A number, or text such as `24h` or `4 MiB`. */
export const amountSchema = z.union([z.number(), z.string()]);
export type Amount = z.output<typeof amountSchema>;

const rangeSchema = z.strictObject({
  from: amountSchema,
  to: amountSchema,
  steps: whole(2, LIMITS.sweepPoints).meta({ description: 'How many values, with both ends.' }),
  scale: z.enum(['linear', 'log']).default('linear'),
});

export const valuesSchema = z.union([z.array(z.unknown()).min(1), rangeSchema]);

/** Enough to tell the values of a range apart, and few enough to read. */
const RANGE_DIGITS = 6;
/** How far a duration may move to become round. */
const DURATION_SHIFT = { ofValue: 0.1, ofGap: 0.2 };

/** Throws InputError when the model has no such key, or it takes no numbers. */
export function numberLineOf(model: Model, settings: unknown, { key, paths: [path], origin }: VariedKey): NumberLine {
  const depth = path[0] === 'schemes' ? 2 : 1;
  const root = jsonSchemaOf(depth === 2 ? model.scheme : model.params);
  let schemas: JsonSchema[] = [root];
  let unit = '';
  for (let index = depth; index < path.length; index++) {
    const kind = valueAt(settings, [...path.slice(0, index), 'kind']);
    schemas = childrenOf(ofKind(schemas, root, kind), String(path[index]), origin);
    const stated = [...schemas, ...schemas.flatMap((schema) => optionsOf(schema, root))].find((schema) => schema.unit);
    unit = typeof stated?.unit === 'string' ? stated.unit : unit;
  }
  const options = schemas.flatMap((schema) => optionsOf(schema, root));
  const types = options.flatMap((option) => option.format ?? option.type ?? []);
  if (types.includes('time-span')) return { kind: 'duration', unit: 'hours' };
  if (types.includes('byte-size')) return { kind: 'size', unit: 'bytes' };
  if (types.includes('number')) return { kind: 'number', unit };
  if (types.includes('integer')) return { kind: 'whole', unit };
  throw new InputError(`"${key}" is no number, duration or size, so its values can only be listed`, origin);
}

/** Of a union's variants, those of this kind; all when none is. */
function ofKind(schemas: readonly JsonSchema[], root: JsonSchema, kind: unknown): JsonSchema[] {
  const options = schemas.flatMap((schema) => optionsOf(schema, root));
  const chosen = options.filter((option) => optionsOf(option.properties?.kind, root).at(0)?.const === kind);
  return kind !== undefined && chosen.length > 0 ? chosen : options;
}

function childrenOf(options: readonly JsonSchema[], step: string, origin: CampaignPath): JsonSchema[] {
  const children = options.flatMap(({ properties = {}, additionalProperties, prefixItems, items }) => {
    const name = findName(step, Object.keys(properties));
    const item = /^\d+$/.test(step) ? (prefixItems?.[Number(step)] ?? items) : undefined;
    const child = name === undefined ? (item ?? additionalProperties) : properties[name];
    return typeof child === 'object' ? child : [];
  });
  const known = [...new Set(options.flatMap(({ properties = {} }) => Object.keys(properties)))];
  if (children.length === 0) requireName('key', step, known, origin);
  return children as JsonSchema[];
}

/** In the line's unit. */
export function positionOf({ kind }: NumberLine, amount: Amount, origin: CampaignPath): number {
  return blaming(origin, () => {
    if (kind === 'duration') return hoursOf(String(amount));
    if (kind === 'size') return bytesOf(String(amount));
    const number = typeof amount === 'number' ? amount : parseNumber(amount);
    if (number === undefined) throw new InputError(`must be a number, but is "${amount}"`);
    return number;
  });
}

/** The value that a campaign would hold for a position. */
export function settingAt({ kind }: NumberLine, position: number): Json {
  if (kind === 'duration') return formatDuration(Number((3600 * position).toPrecision(12)));
  if (kind === 'size') return formatBytes(Math.round(position));
  return kind === 'number' ? position : Math.round(position);
}

/** The values of `{ from, to, steps, scale }`. Those that round to the same whole number count once. */
export function valuesOfRange(given: unknown, line: NumberLine, origin: CampaignPath): Json[] {
  const { steps, scale, ...ends } = check(rangeSchema, given, origin);
  const [from, to] = (['from', 'to'] as const).map((end) => positionOf(line, ends[end], [...origin, end]));
  if (from === to) throw new InputError(`the range is empty: from and to are both ${ends.from}`, origin);
  if (scale === 'log' && !(from > 0 && to > 0)) throw new InputError('a log scale needs both ends above 0', origin);
  const size = Math.max(Math.abs(from), Math.abs(to));
  const extraDigits = Math.max(0, Math.ceil(Math.log10((size * steps) / Math.abs(to - from))) - 2);
  const exactAt = (step: number): number => {
    const share = step / (steps - 1);
    return scale === 'log' ? from * Math.exp(share * Math.log(to / from)) : from + share * (to - from);
  };
  const values = range(steps).map((step) => {
    if (step === 0 || step === steps - 1) return settingAt(line, step === 0 ? from : to);
    const exact = exactAt(step);
    if (line.kind === 'whole' || line.kind === 'size') return settingAt(line, exact);
    if (line.kind === 'duration')
      return roundDuration(3600 * exact, 3600 * Math.abs(exactAt(step + Math.sign(from - to)) - exact), scale);
    const rounded = withDigits(exact, RANGE_DIGITS + extraDigits);
    return settingAt(line, scale === 'linear' && Math.abs(exact) < size * Number.EPSILON ? 0 : rounded);
  });
  return [...new Set(values)];
}

/** The roundest duration that is near enough, so that a range has 8h and not 466min. `gap` is that to the next shorter value. */
function roundDuration(exact: number, gap: number, scale: 'linear' | 'log'): string {
  const unrounded = formatDuration(withDigits(exact, 12));
  // On a log scale only a deliberate step, such as 64ms to 128ms, ends in few digits.
  const isShort = scale === 'log' ? /^[\d.]{1,6}[a-z]/ : /^(\d\d?(min|s)|\d+([hy]|[mun]s))$/;
  if (isShort.test(unrounded)) return unrounded;
  const tolerance = Math.min(DURATION_SHIFT.ofValue * exact, DURATION_SHIFT.ofGap * gap);
  const inUnits = (unit: number): number[] => range(11).map((more) => withDigits(exact / unit, 2 + more));
  const whole = [3600 * HOURS_PER_YEAR, 3600, 60].flatMap((unit) =>
    inUnits(unit).map((count) => unit * Math.round(count)),
  );
  return formatDuration([...whole, ...inUnits(1)].find((seconds) => Math.abs(seconds - exact) <= tolerance) ?? exact);
}

function withDigits(value: number, digits: number): number {
  return Number(value.toPrecision(Math.min(15, digits)));
}
