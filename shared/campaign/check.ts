import { z } from 'zod';
import { InputError, type CampaignPath } from '../errors.js';
import { offerCacheSize } from './cache-size.js';
import { tidy, type JsonSchema } from './tidy.js';

type Issue = z.core.$ZodIssue;

const jsonSchemas = new WeakMap<z.ZodType, JsonSchema>();

/** What a user may write for a schema. */
export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  const converted =
    jsonSchemas.get(schema) ??
    z.toJSONSchema(schema, {
      io: 'input',
      unrepresentable: 'any',
      override: ({ jsonSchema }) => offerCacheSize(jsonSchema),
    });
  jsonSchemas.set(schema, converted);
  return converted;
}

/** Parses a value that sits at `path` of a campaign. The first mistake becomes an InputError. */
export function check<Value>(schema: z.ZodType<Value>, given: unknown, path: CampaignPath): Value {
  const parsed = schema.safeParse(tidy(given, jsonSchemaOf(schema), path), { reportInput: true });
  if (parsed.success) return parsed.data;
  throw explain(parsed.error.issues[0], path);
}

function explain(issue: Issue, base: CampaignPath): InputError {
  const path = [...base, ...issue.path.map((step) => (typeof step === 'number' ? step : String(step)))];
  if (issue.code === 'invalid_union') {
    // The branch that got past the value's type is the one the user meant.
    const meant = issue.errors.filter(([first]) => first.path.length > 0 || !/^invalid_(type|value)$/.test(first.code));
    const [nearest] = meant.sort((a, b) => a.length - b.length);
    if (nearest) return explain(nearest[0], path);
  }
  return new InputError(describe(issue), path);
}

function describe(issue: Issue): string {
  const given = issue.input === null ? 'empty' : abridged(JSON.stringify(issue.input) ?? '');
  const measure = 'origin' in issue && (issue.origin === 'array' || issue.origin === 'string') ? 'its length ' : '';
  switch (issue.code) {
    case 'too_small':
      return `${measure}must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}, but is ${given}`;
    case 'too_big':
      return `${measure}must be ${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}, but is ${given}`;
    case 'invalid_type':
    case 'invalid_value':
    case 'invalid_union': {
      const wanted = [...new Set(expected(issue))].join(' or ');
      if (wanted === '') return issue.message;
      if (issue.input === undefined) return `is missing; give ${wanted}`;
      return `must be ${wanted}, but is ${typeof issue.input === 'number' ? issue.input : given}`;
    }
    default:
      return issue.message;
  }
}

function expected(issue: Issue): string[] {
  const nouns: Record<string, string | undefined> = {
    int: 'a whole number',
    number: 'a finite number',
    string: 'text',
    boolean: 'true or false',
    array: 'a list',
    object: 'a mapping',
    record: 'a mapping',
  };
  if (issue.code === 'invalid_type') return [nouns[issue.expected] ?? issue.expected];
  if (issue.code === 'invalid_value') return issue.values.map(String);
  return issue.code === 'invalid_union' ? issue.errors.flatMap(([first]) => expected(first)) : [];
}

function abridged(text: string): string {
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}
