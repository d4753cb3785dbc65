import { z } from 'zod';
import { InputError, type CampaignPath } from '../errors.js';
import { isRecord } from '../json.js';
import { offerCacheSize } from './cache-size.js';
import { pluginHint } from './names.js';
import { tidy, type JsonSchema } from './tidy.js';

type Issue = z.core.$ZodIssue;

export const MOST_MISTAKES = 20;

const jsonSchemas = new WeakMap<z.ZodType, JsonSchema>();

/** What a user may write for a schema. */
export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  const converted =
    jsonSchemas.get(schema) ??
    z.toJSONSchema(schema, {
      io: 'input',
      unrepresentable: 'any',
      override({ zodSchema, jsonSchema }) {
        offerCacheSize(jsonSchema);
        restoreDefault(zodSchema, jsonSchema);
      },
    });
  jsonSchemas.set(schema, converted);
  return converted;
}

/** Zod leaves out the default of a key with a transform anywhere inside it, such as a code that may name a file. */
function restoreDefault(schema: z.core.$ZodType, converted: JsonSchema): void {
  const usual: unknown =
    schema instanceof z.ZodDefault ? schema.def.defaultValue : z.globalRegistry.get(schema)?.default;
  if (usual !== undefined) converted.default ??= usual;
}

/** Parses a value that sits at `path` of a campaign. Throws one InputError, which holds all its mistakes. */
export function check<Value>(schema: z.ZodType<Value>, given: unknown, path: CampaignPath): Value {
  const mistakes: InputError[] = [];
  /** What was taken out, so that the rest could be judged. Whatever follows from its absence is no further mistake. */
  const removed: string[] = [];
  const keyOf = (at: CampaignPath): string => `${at.join('\n').toLowerCase()}\n`;
  for (let rest = given; mistakes.length < MOST_MISTAKES;) {
    try {
      const parsed = schema.safeParse(tidy(rest, jsonSchemaOf(schema), path), { reportInput: true });
      if (parsed.success && mistakes.length === 0) return parsed.data;
      // A key that is missing beside an unknown one is usually that one, misspelt.
      const found = (parsed.error?.issues ?? []).map((issue) => explain(issue, path));
      const isNew = ({ path: at = [], message }: InputError): boolean =>
        !removed.some((key) => key.startsWith(keyOf(at))) && !(removed.length > 0 && message.startsWith('is missing'));
      mistakes.push(...found.filter(isNew));
      break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { path: at = [] } = error;
      mistakes.push(error);
      removed.push(keyOf(at));
      // Without its kind, nothing else in a mapping can be judged.
      const next = without(rest, at.slice(path.length, String(at.at(-1)).toLowerCase() === 'kind' ? -1 : undefined));
      if (next === undefined) break;
      rest = next;
    }
  }
  throw together(mistakes);
}

export function together(mistakes: readonly InputError[]): InputError {
  const [first, ...others] = mistakes.flatMap((mistake) => [mistake, ...mistake.others]).slice(0, MOST_MISTAKES);
  return new InputError(
    first.message,
    first.path,
    others.map(({ message, path }) => new InputError(message, path)),
  );
}

/** A copy without the key at `path`; undefined when there is no such key. */
function without(value: unknown, [step, ...deeper]: CampaignPath): unknown {
  if (typeof value !== 'object' || value === null || !Object.hasOwn(value, step)) return undefined;
  const { [step]: child, ...others } = value as Record<string, unknown>;
  if (deeper.length === 0) return Array.isArray(value) ? undefined : others;
  const changed = without(child, deeper);
  if (changed === undefined) return undefined;
  return Array.isArray(value) ? value.with(Number(step), changed) : { ...value, [step]: changed };
}

function explain(issue: Issue, base: CampaignPath): InputError {
  const path = [...base, ...issue.path.map((step) => (typeof step === 'number' ? step : String(step)))];
  if (issue.code === 'invalid_union' && issue.discriminator && issue.errors.length === 0) {
    const given = isRecord(issue.input) ? issue.input[issue.discriminator] : undefined;
    const options = 'options' in issue && Array.isArray(issue.options) ? issue.options.filter(Boolean).join(', ') : '';
    const wanted = options ? `one of ${options}` : 'a name';
    return new InputError(
      given === undefined
        ? `is missing; give ${wanted}`
        : `must be ${wanted}, but is ${abridged(JSON.stringify(given))}`,
      path,
    );
  }
  if (issue.code === 'invalid_union') {
    // The branch that got past the value's type is the one the user meant.
    const meant = issue.errors.filter(([first]) => first.path.length > 0 || !/^invalid_(type|value)$/.test(first.code));
    // Of several mappings, it is the one that has the keys given.
    const lacksKeys = (branch: Issue[]): number =>
      Number(branch.some(({ code, path: at }) => code === 'unrecognized_keys' && at.length === 0));
    const [nearest] = meant.sort((a, b) => lacksKeys(a) - lacksKeys(b) || a.length - b.length);
    if (nearest) return explain(nearest[0], path);
  }
  const namesKind = issue.code === 'invalid_value' && isRecord(issue.input) && 'kind' in issue.input;
  return new InputError(describe(issue) + (namesKind ? pluginHint(path) : ''), path);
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
      if (wanted === '') return `is in none of the forms that are allowed here: ${given}`;
      if (issue.input === undefined) return `is missing; give ${wanted}`;
      return `must be ${wanted}, but is ${typeof issue.input === 'number' ? issue.input : given}`;
    }
    case 'not_multiple_of':
      return `must be a multiple of ${issue.divisor}, but is ${given}`;
    case 'unrecognized_keys':
      return `has the unknown ${issue.keys.length > 1 ? 'keys' : 'key'} ${issue.keys.join(', ')}`;
    case 'invalid_key':
    case 'invalid_element':
      return describe(issue.issues[0]);
    default:
      return issue.message.startsWith('Invalid ')
        ? `is not in the form that is expected here: ${given}`
        : issue.message;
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
