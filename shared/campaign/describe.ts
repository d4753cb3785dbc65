/** A model's schemas as a flat list of keys: what `faultline models ID` and the reference docs show. */
import type { ZodType } from 'zod';
import { jsonSchemaOf } from './check.js';
import { optionsOf, type JsonSchema } from './tidy.js';

export interface KeyDescription {
  /** Dotted; `[]` stands for each item of a list. */
  key: string;
  /** The variants that have this key, when not all do. */
  variants: string[];
  values: string;
  /** As JSON, or 'required', or '' when the key may be left out. */
  default: string;
  unit: string;
  /** What an axis calls it, where the key itself is terse. */
  title?: string;
  description: string;
}

const FORMATS: Record<string, string | undefined> = {
  'time-span': 'duration',
  'byte-size': 'size such as 4 GiB',
  path: 'file',
};
/** Recursive schemas are followed this deep. */
const DEEPEST = 5;

export function describeKeys(schema: ZodType): KeyDescription[] {
  const root = jsonSchemaOf(schema);
  const merged = new Map<string, KeyDescription>();
  for (const row of keysUnder(root, '', [], root)) {
    const identity = JSON.stringify({ ...row, variants: undefined });
    const same = merged.get(identity);
    merged.set(identity, same ? { ...same, variants: [...new Set([...same.variants, ...row.variants])] } : row);
  }
  return [...merged.values()];
}

function keysUnder(schema: JsonSchema, prefix: string, variants: string[], root: JsonSchema): KeyDescription[] {
  if (prefix.split('.').length > DEEPEST) return [];
  const options = optionsOf(schema, root).filter((option) => !isFileShape(option));
  const shapes = options.filter((option) => option.properties);
  const items = options.flatMap((option) => (Array.isArray(option.items) ? [] : optionsOf(option.items, root)));
  // "One, or a list of them" describes its shapes once.
  const listed =
    shapes.length === 0 && items.length > 0
      ? keysUnder({ anyOf: items }, prefix.replace(/\.$/, '[].'), variants, root)
      : [];
  const own = shapes.flatMap((shape) => {
    const properties = Object.entries(shape.properties ?? {}) as [string, JsonSchema][];
    const tag = shapes.length > 1 ? properties.find(([, property]) => typeof property.const === 'string') : undefined;
    return properties.flatMap(([name, property]): KeyDescription[] => {
      const isTag = name === tag?.[0];
      const within = tag && !isTag ? [String(tag[1].const)] : variants;
      const required = !isTag && shape.required?.includes(name);
      const row = {
        key: prefix + name,
        variants: within,
        values: valuesOf(property, root),
        default:
          property.default === undefined
            ? required
              ? 'required'
              : ''
            : JSON.stringify(property.default).replace(/^"(.*)"$|^\{\}$/, '$1'),
        unit: typeof property.unit === 'string' ? property.unit : '',
        ...(property.title && { title: property.title }),
        description: (isTag ? shape.description : undefined) ?? property.description ?? '',
      };
      return [row, ...keysUnder(property, `${prefix}${name}.`, within, root)];
    });
  });
  return [...own, ...listed];
}

function valuesOf(schema: JsonSchema | boolean | undefined, root: JsonSchema, depth = 0): string {
  const options = optionsOf(schema, root).filter((option) => !isFileShape(option));
  const texts = options.flatMap((option): string[] => {
    if (option.enum || option.const !== undefined) return (option.enum ?? [option.const]).map(String);
    if (option.type === 'number' || option.type === 'integer') return [`${option.type}${rangeOf(option)}`];
    if (option.type === 'array') {
      const item = Array.isArray(option.items) || depth > 1 ? '' : valuesOf(option.items, root, depth + 1);
      return [item ? `list of (${item})` : 'list'];
    }
    if (option.type !== 'object')
      return [option.type === 'string' ? (FORMATS[option.format ?? ''] ?? 'text') : String(option.type ?? 'anything')];
    const keys = optionsOf(option.propertyNames, root).flatMap((names) => names.enum ?? []);
    return [keys.length > 0 ? `mapping from ${keys.join(', ')}` : 'mapping'];
  });
  return [...new Set(texts)].join(', ');
}

function rangeOf({ minimum, maximum, exclusiveMinimum, exclusiveMaximum }: JsonSchema): string {
  const isLimit = (limit: unknown): limit is number =>
    typeof limit === 'number' && Math.abs(limit) !== Number.MAX_SAFE_INTEGER;
  const show = (limit: number): string =>
    Math.abs(limit) >= 1e6 && /^\de/.test(limit.toExponential())
      ? limit.toExponential().replace('+', '')
      : String(limit);
  if (isLimit(minimum) && isLimit(maximum)) return ` ${show(minimum)} to ${show(maximum)}`;
  const limits = { '>=': minimum, '>': exclusiveMinimum, '<=': maximum, '<': exclusiveMaximum };
  return Object.entries(limits)
    .flatMap(([sign, limit]) => (isLimit(limit) ? [` ${sign} ${show(limit)}`] : []))
    .join(' and');
}

/** The long form of an input file, which results write and users need not. */
function isFileShape(option: JsonSchema): boolean {
  return option.properties?.sha256 !== undefined;
}
