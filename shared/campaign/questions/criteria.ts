/** What `choose` judges schemes by: metrics, storageOverhead and cost. */
import { InputError, type CampaignPath } from '../../errors.js';
import { hashOf, isRecord } from '../../json.js';
import type { Model } from '../../model.js';
import { sum } from '../../numerics/arrays.js';
import type { SchemeSettings } from '../campaign.js';
import { jsonSchemaOf } from '../check.js';
import { findName, requireName } from '../names.js';
import { valueAt, withValue } from '../paths.js';
import { fillScheme } from '../settings.js';
import { optionsOf } from '../tidy.js';
import { labelOf } from './candidates.js';
import { objectivesOf, type Choose } from './schema.js';

export const COST = 'cost';
export const STORAGE = 'storageOverhead';

/** With every name in the model's spelling. */
export function checkCriteria(choose: Choose, model: Model, hasOwnCosts: boolean): Choose {
  const { among, require, prices, minimize, maximize } = choose;
  const metrics = [...Object.keys(model.metrics), STORAGE];
  const isPriced = hasOwnCosts || Object.keys(prices ?? {}).length > 0;
  const nameOf = (given: string, path: CampaignPath): string => {
    const name = requireName('metric', given, [...new Set([...metrics, COST])], ['choose', ...path]);
    if (isPriced || metrics.includes(name)) return name;
    throw new InputError('nothing has a cost; add choose.prices, or a cost to the schemes', ['choose', ...path]);
  };
  const namesOf = (given: string | string[], key: string): string | string[] =>
    Array.isArray(given) ? given.map((name, index) => nameOf(name, [key, index])) : nameOf(given, [key]);
  const limits = Object.entries(require ?? {}).map(([name, limit]) => {
    const { atLeast = -Infinity, atMost = Infinity } = limit;
    if (Object.keys(limit).length === 0) throw new InputError('give atMost or atLeast', ['choose', 'require', name]);
    if (atLeast > atMost)
      throw new InputError(`nothing is at least ${atLeast} and at most ${atMost}`, ['choose', 'require', name]);
    return [nameOf(name, ['require', name]), limit] as const;
  });
  const settings = schemeKeysOf(model);
  const priced = Object.entries(prices ?? {}).map(([key, price]) => {
    const [head, ...rest] = key.split('.');
    const [what, known] =
      typeof price === 'number' ? ['metric or setting', [...metrics, ...settings]] : ['scheme setting', settings];
    return [
      [requireName(what, head, [...new Set(known)], ['choose', 'prices', key]), ...rest].join('.'),
      price,
    ] as const;
  });
  const checked = {
    ...(among && { among }),
    ...(require && { require: Object.fromEntries(limits) }),
    ...(prices && { prices: Object.fromEntries(priced) }),
    ...(minimize !== undefined && { minimize: namesOf(minimize, 'minimize') }),
    ...(maximize !== undefined && { maximize: namesOf(maximize, 'maximize') }),
  };
  const objectives = objectivesOf(checked).map(({ name }) => name);
  const repeat = objectives.find((name, index) => objectives.indexOf(name) < index);
  if (repeat) throw new InputError(`${repeat} is an objective twice; keep one`, ['choose']);
  if (objectives.length + limits.length === 0)
    throw new InputError('say what to choose by: give require, minimize or maximize', ['choose']);
  return checked;
}

export function schemeKeysOf(model: Model): string[] {
  const root = jsonSchemaOf(model.scheme);
  return [...new Set(optionsOf(root, root).flatMap(({ properties = {} }) => Object.keys(properties)))];
}

/** The model's metrics that the choice rests on. `cost` is a model's own metric only where nothing has a price. */
export function metricsBehind(choose: Choose, known: readonly string[], isPriced: boolean): string[] {
  const named = [...Object.keys(choose.require ?? {}), ...objectivesOf(choose).map(({ name }) => name)];
  const priced = Object.entries(choose.prices ?? {}).flatMap(([name, price]) =>
    typeof price === 'number' ? name : [],
  );
  const names = [...named.filter((name) => !(isPriced && name === COST)), ...priced];
  return [...new Set(names)].filter((name) => known.includes(name));
}

/**
 * What each scheme's settings cost at one sweep point. `labelled` gives the values that a combination was named from.
 * Throws InputError for a price that could never apply.
 */
export function settingCosts(
  prices: NonNullable<Choose['prices']>,
  schemes: readonly SchemeSettings[],
  labelled: ReadonlyMap<string, Record<string, unknown>>,
  model: Model,
): number[] {
  const columns = Object.entries(prices).map(([key, price]): number[] => {
    const origin = ['choose', 'prices', key];
    const values = schemes.map((scheme) => valueAt(scheme, key.split('.')));
    if (typeof price === 'number') {
      if (key === STORAGE || key in model.metrics) return values.map(() => 0);
      if (!values.some((value) => typeof value === 'number'))
        throw new InputError(`no scheme has a number for ${key}; give a price for each of its values`, origin);
      return values.map((value) => (typeof value === 'number' ? price * value : 0));
    }
    const written = (name: string): string => labelOf(valueAt(labelled.get(name), [key]));
    const listed = new Set([...labelled.keys()].map((name) => written(name).toLowerCase()));
    const byValue = new Map(
      Object.entries(price).flatMap(([label, amount]) => {
        const filled = filledValue(schemes, key, label, model);
        if (!(filled instanceof InputError)) return [[hashOf([filled.value]), amount] as const];
        if (listed.has(label.toLowerCase()) || values.some((value) => findName(label, [kindOf(value)]))) return [];
        throw new InputError(filled.message, [...origin, label]);
      }),
    );
    const byLabel = (label: string): number | undefined => price[findName(label, Object.keys(price)) ?? ''];
    return values.map(
      (value, index) =>
        byLabel(written(schemes[index].name)) ?? byValue.get(hashOf([value])) ?? byLabel(kindOf(value)) ?? 0,
    );
  });
  return schemes.map((_, index) => sum(columns.map((column) => column[index])));
}

/** A variant has the price of its kind, whatever its other settings. */
function kindOf(value: unknown): string {
  return labelOf(isRecord(value) && 'kind' in value ? value.kind : (value ?? 'none'));
}

/** The value that a label stands for, so that a price for `1 week` is also that of `168h`. */
function filledValue(
  schemes: readonly SchemeSettings[],
  key: string,
  label: string,
  model: Model,
): { value: unknown } | InputError {
  const path = key.split('.');
  const scheme = schemes.find((each) => valueAt(each, path) !== undefined) ?? schemes[0];
  try {
    return { value: valueAt(fillScheme(withValue(scheme, path, label) as SchemeSettings, 0, model), path) };
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
