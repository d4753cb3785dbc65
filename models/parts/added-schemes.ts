/** What the kinds of scheme that plugins add to built-in models have in common. */
import { z } from 'zod';
import { InputError, RunError } from '../../shared/errors.js';
import type { AddedScheme } from '../../shared/model.js';

/** `Host` is what the model tells the scheme about the hardware, and `Made` what it wants back. */
export interface SchemePlugin<Host, Made, Shape extends z.ZodRawShape = z.ZodRawShape> {
  /** What a campaign writes as `kind`. */
  readonly kind: string;
  /** Its other keys in a campaign, as zod schemas. */
  readonly settings?: Shape;
  create(settings: z.output<z.ZodObject<Shape>>, host: Host): Made;
}

/** The kit's function for one model's schemes. It infers the type of `settings` for `create`. */
export function schemesFor<Host, Made>(
  model: string,
): <Shape extends z.ZodRawShape>(plugin: SchemePlugin<Host, Made, Shape>) => AddedScheme {
  return (plugin) => {
    if (typeof plugin.kind !== 'string' || plugin.kind === '') throw new Error('a scheme needs a "kind", as text');
    return { ...plugin, model };
  };
}

/** The schema of each added kind. `what` names the sort of scheme in a message, such as "repair". */
export function addedVariants(
  added: readonly Pick<SchemePlugin<never, unknown>, 'kind' | 'settings'>[],
  builtIn: readonly string[],
  what: string,
): z.ZodObject<{ kind: z.ZodLiteral<string> }>[] {
  const kinds = [...builtIn, ...added.map(({ kind }) => kind)];
  const taken = kinds.find((kind, index) => kinds.indexOf(kind) < index);
  if (taken) throw new InputError(`a plugin defines the ${what} "${taken}", which exists already; choose another kind`);
  return added.map(({ kind, settings }) => z.strictObject({ kind: z.literal(kind), ...settings }));
}

/** A choice of built-in kinds, with the added ones after them. */
export function withAddedKinds(
  builtIn: z.ZodType & { readonly options: readonly z.ZodObject<{ kind: z.ZodLiteral<string> }>[] },
  added: Parameters<typeof addedVariants>[0],
  what: string,
): z.ZodType<{ kind: string }, { kind: string }> {
  const kinds = builtIn.options.map(({ shape }) => shape.kind.value);
  const [first, ...others] = [...builtIn.options, ...addedVariants(added, kinds, what)];
  return z.discriminatedUnion('kind', [first, ...others]).meta({ ...builtIn.meta() });
}

/** Calls `create`, and checks that what it made has these functions. */
export function createAdded<Host, Made>(
  plugin: SchemePlugin<Host, Made>,
  settings: Record<string, unknown>,
  host: Host,
  functions: readonly (keyof Made & string)[],
): Made {
  if (typeof plugin.create !== 'function') throw new InputError(`the plugin's "${plugin.kind}" has no create function`);
  const made = plugin.create(settings, host);
  const missing = functions.find((name) => typeof made?.[name] !== 'function');
  if (missing) throw nonsense(plugin.kind, 'create', made, `an object with the function ${missing}`);
  return made;
}

/** For an answer of a plugin that cannot be used. */
export function nonsense(kind: string, member: string, answer: unknown, expected: string): RunError {
  const shown = typeof answer === 'object' && answer ? `{ ${Object.keys(answer).join(', ')} }` : String(answer);
  const quoted = typeof answer === 'string' ? `"${shown}"` : shown;
  return new RunError(`${member} of the plugin's "${kind}" returned ${quoted}, but must return ${expected}`);
}
