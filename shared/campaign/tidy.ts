/** Forgives how a value was typed (letter case, quoted numbers), guided by its JSON Schema. Ranges are zod's job. */
import type { z } from 'zod';
import { InputError, type CampaignPath } from '../errors.js';
import { isRecord } from '../json.js';
import { withSetsForSize } from './cache-size.js';
import { findName, requireName } from './names.js';
import { parseNumber } from './quantities.js';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

const BOOLEANS = new Map([
  ...['true', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', 'no', 'off'].map((word) => [word, false] as const),
]);

export function tidy(value: unknown, schema: JsonSchema, path: CampaignPath, root = schema): unknown {
  const options = optionsOf(schema, root);
  if (Array.isArray(value)) return tidyList(value, options, path, root);
  if (isRecord(value)) return tidyRecord(value, options, path, root);
  if (typeof value === 'string') return tidyText(value, options, path, root);
  const wanted = typeof value === 'number' ? ['number', 'integer'] : [typeof value];
  const becomesText = value !== null && !allows(options, ...wanted) && allows(options, 'string');
  return becomesText ? tidyText(String(value as number | boolean), options, path, root) : value;
}

/** The alternatives of a schema, with unions and references flattened. */
export function optionsOf(schema: JsonSchema | boolean | undefined, root: JsonSchema): JsonSchema[] {
  if (typeof schema !== 'object') return [];
  if (schema.$ref)
    return optionsOf(schema.$ref === '#' ? root : root.$defs?.[schema.$ref.replace('#/$defs/', '')], root);
  return (schema.anyOf ?? schema.oneOf)?.flatMap((option) => optionsOf(option, root)) ?? [schema];
}

function allows(options: readonly JsonSchema[], ...types: string[]): boolean {
  return options.some((option) => [option.type].flat().some((type) => type && types.includes(type)));
}

function wordsOf(options: readonly JsonSchema[]): string[] {
  return options.flatMap((option) => option.enum ?? [option.const]).filter((word) => typeof word === 'string');
}

/** The variants that may be written as a bare word: `ppr` for `{ kind: ppr }`. */
export function kindsOf(options: readonly JsonSchema[], root: JsonSchema): string[] {
  return wordsOf(options.flatMap((option) => optionsOf(option.properties?.kind, root)));
}

function tidyText(text: string, options: readonly JsonSchema[], path: CampaignPath, root: JsonSchema): unknown {
  const words = wordsOf(options);
  const word = findName(text, words);
  if (word !== undefined) return word;
  if (options.some((option) => allows([option], 'string') && wordsOf([option]).length === 0)) return text;
  const flag = allows(options, 'boolean') ? BOOLEANS.get(text.trim().toLowerCase()) : undefined;
  const scalar = flag ?? (allows(options, 'number', 'integer') ? numberAt(text, path) : undefined);
  if (scalar !== undefined) return scalar;
  const known = [...new Set([...words, ...kindsOf(options, root)])];
  return known.length > 0 ? { kind: requireName('value', text, known, path) } : text;
}

function numberAt(text: string, path: CampaignPath): number | undefined {
  try {
    return parseNumber(text);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, path) : error;
  }
}

function tidyList(list: unknown[], options: readonly JsonSchema[], path: CampaignPath, root: JsonSchema): unknown[] {
  const lists = options.filter((option) => option.type === 'array');
  return list.map((item, index) => {
    const items = lists.flatMap((option) => (option.prefixItems?.[index] ?? option.items ?? []) as JsonSchema[]);
    return tidy(item, { anyOf: items.flatMap((schema) => optionsOf(schema, root)) }, [...path, index], root);
  });
}

function tidyRecord(
  record: Record<string, unknown>,
  options: readonly JsonSchema[],
  path: CampaignPath,
  root: JsonSchema,
): unknown {
  const shape = bestShape(record, options, path, root);
  if (!shape) return record;
  const closed = shape.additionalProperties === false;
  const listedKeys = wordsOf(optionsOf(shape.propertyNames, root));
  const known = [...Object.keys(shape.properties ?? {}), ...listedKeys];
  const entries = new Map<string, unknown>();
  for (const [given, value] of Object.entries(record)) {
    if (value === null && /^\d[\de+-]*$/.test(given)) {
      throw new InputError('inside { } a comma ends a value; write the number with a decimal point, or in quotes', [
        ...path,
        given,
      ]);
    }
    const strict = closed || listedKeys.length > 0;
    const key = strict ? requireName('key', given, known, [...path, given]) : (findName(given, known) ?? given);
    if (entries.has(key)) throw new InputError(`"${key}" is given twice; remove one`, [...path, given]);
    const child =
      shape.properties && Object.hasOwn(shape.properties, key) ? shape.properties[key] : shape.additionalProperties;
    if (value !== undefined) entries.set(key, tidy(value, { anyOf: optionsOf(child, root) }, [...path, given], root));
  }
  return withSetsForSize(Object.fromEntries(entries), shape, path);
}

/** Of several object shapes: the one whose tag, such as `kind`, matches, or else the one that knows most keys. */
function bestShape(
  record: Record<string, unknown>,
  options: readonly JsonSchema[],
  path: CampaignPath,
  root: JsonSchema,
): JsonSchema | undefined {
  let shapes = options.filter((option) => option.type === 'object');
  for (const [given, value] of Object.entries(record)) {
    if (shapes.length < 2) break;
    const tags = shapes.map((shape) => {
      const key = findName(given, Object.keys(shape.properties ?? {}));
      return key === undefined ? [] : optionsOf(shape.properties?.[key], root);
    });
    const isTag = tags.every((tag) => tag.length > 0 && tag.every((option) => wordsOf([option]).length > 0));
    if (!isTag || typeof value !== 'string') continue;
    const word = requireName(given, value, [...new Set(wordsOf(tags.flat()))], [...path, given]);
    shapes = shapes.filter((_, index) => wordsOf(tags[index]).includes(word));
  }
  const score = (shape: JsonSchema): number =>
    Object.keys(record).filter((key) => findName(key, Object.keys(shape.properties ?? {}))).length;
  return shapes.reduce<JsonSchema | undefined>(
    (best, shape) => (best && score(best) >= score(shape) ? best : shape),
    undefined,
  );
}
