/** Any mapping with `sets` and `ways` is a cache, and may give its `size` in place of its sets. */
import type { z } from 'zod';
import { InputError, messageOf, type CampaignPath } from '../errors.js';
import { textOf } from '../json.js';
import { bytesOf, parseNumber } from './quantities.js';

type JsonSchema = z.core.JSONSchema.JSONSchema;

const LINE_BYTES = 64;

const SIZE: JsonSchema = {
  anyOf: [{ type: 'number' }, { type: 'string', format: 'byte-size' }],
  description: 'In place of sets: the data that the cache holds.',
};

export function offerCacheSize({ properties }: JsonSchema): void {
  if (properties?.sets && properties.ways) properties.size ??= { ...SIZE };
}

/** `settings` are tidy already. A line has 64 bytes, unless the cache has `entryBits`. */
export function withSetsForSize(
  settings: Record<string, unknown>,
  { properties = {} }: JsonSchema,
  path: CampaignPath,
): Record<string, unknown> {
  const { size, ...rest } = settings;
  const schemaOf = (key: string): JsonSchema | undefined => properties[key] as JsonSchema | undefined;
  if (size === undefined || schemaOf('size')?.description !== SIZE.description) return settings;
  const numberOf = (key: string): number | undefined => parseNumber(String(rest[key] ?? schemaOf(key)?.default));
  try {
    const [ways, lineBytes] = [numberOf('ways'), (numberOf('entryBits') ?? 8 * LINE_BYTES) / 8];
    if (ways === undefined) throw new InputError('a size needs ways beside it');
    const written = textOf(size);
    const sets = bytesOf(written) / (ways * lineBytes);
    if (!Number.isInteger(sets) || sets < 1)
      throw new InputError(`${written} is no whole number of sets of ${ways} ways with ${lineBytes}-byte lines`);
    if (rest.sets !== undefined && rest.sets !== sets)
      throw new InputError(`${written} is ${sets} sets, but sets is ${textOf(rest.sets)}; keep one of them`);
    return { ...rest, sets };
  } catch (error) {
    throw new InputError(messageOf(error), [...path, 'size']);
  }
}
