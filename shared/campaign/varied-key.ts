/** A key that a sweep or a question gives several values: a parameter, `schemes.NAME.KEY` or `schemes.*.KEY`. */
import { InputError, type CampaignPath } from '../errors.js';
import { parsePaths, spelledAs, startsWith, valueAt, withValue } from './paths.js';

export interface VariedKey {
  /** As the user wrote it. */
  readonly key: string;
  /** Where the campaign names it, for messages. */
  readonly origin: CampaignPath;
  /** One, or one for each scheme. */
  readonly paths: readonly CampaignPath[];
}

/** A key that starts with neither `params.` nor `schemes.` is a parameter. */
export function variedKey(campaign: unknown, key: string, origin: CampaignPath): VariedKey {
  const paths = blaming(origin, () => parsePaths(campaign, /^(params|schemes)\./i.test(key) ? key : `params.${key}`));
  if (paths.some((path) => path[0] === 'schemes' && (path.length < 3 || startsWith(path.slice(2), ['name'])))) {
    throw new InputError("name one of a scheme's settings, as schemes.NAME.KEY or schemes.*.KEY", origin);
  }
  return { key, origin, paths };
}

export function withVaried<Settings>(settings: Settings, { paths, origin }: VariedKey, value: unknown): Settings {
  const changed = (): unknown => paths.reduce<unknown>((data, path) => withValue(data, path, value), settings);
  return blaming(origin, changed) as Settings;
}

export function refuseOverlaps(keys: readonly VariedKey[]): void {
  for (const inner of keys) {
    const outer = keys.find(
      (other) => other !== inner && inner.paths.some((path) => other.paths.some((prefix) => startsWith(path, prefix))),
    );
    if (outer) throw new InputError(`overlaps "${outer.key}" under ${outer.origin[0]}; keep one of them`, inner.origin);
  }
}

/** Whether a mistake in a point's settings lies in this key or in its value. */
export function isToBlame({ paths }: VariedKey, { path = [], message }: InputError): boolean {
  return paths.some((own) => startsWith(path, own) || (message.startsWith('unknown key') && startsWith(own, path)));
}

/** The key in the model's own spelling. `settings` are filled in. */
export function spelledKey({ key, paths }: VariedKey, settings: unknown): string {
  const [head, ...rest] = spelledAs(settings, paths[0]);
  if (head !== 'schemes') return (/^params\./i.test(key) ? [head, ...rest] : rest).join('.');
  const scheme = /^schemes\.\*\./i.test(key) ? '*' : valueAt(settings, [head, rest[0], 'name']);
  return [head, scheme, ...rest.slice(1)].join('.');
}

/** Puts a mistake that has no place of its own at `origin`. */
export function blaming<Value>(origin: CampaignPath, compute: () => Value): Value {
  try {
    return compute();
  } catch (error) {
    throw error instanceof InputError && !error.path ? new InputError(error.message, origin) : error;
  }
}
