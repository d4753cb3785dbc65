/** Dotted paths into a campaign, as `sweep` and `--set` write them. */
import { InputError, type CampaignPath } from '../errors.js';
import { isRecord } from '../json.js';
import { findName, requireName } from './names.js';

/** `schemes.NAME.KEY` finds the scheme by its name, which may itself hold dots; `schemes.*.KEY` finds every one. */
export function parsePaths(campaign: unknown, dotted: string): CampaignPath[] {
  const [head, ...rest] = dotted.split('.');
  const section = head.toLowerCase();
  if (rest.length === 0) return [[head]];
  if (section === 'sweep' || section === 'uncertain') {
    // Their keys are dotted paths themselves.
    const entries = valueAt(campaign, [section]);
    const found = leadingName(rest, isRecord(entries) ? Object.keys(entries) : []);
    return [[section, ...(found ?? [rest.join('.')])]];
  }
  if (section !== 'schemes') return [[head, ...rest]];
  const schemes = valueAt(campaign, ['schemes']);
  const names = Array.isArray(schemes) ? schemes.map((scheme) => String(valueAt(scheme, ['name']))) : [];
  const found = leadingName(rest, names);
  if (found) return [['schemes', names.indexOf(found[0]), ...found.slice(1)]];
  if (rest[0] === '*' && names.length > 0) return names.map((_, index) => ['schemes', index, ...rest.slice(1)]);
  if (/^\d+$/.test(rest[0]) && Number(rest[0]) < names.length) return [['schemes', Number(rest[0]), ...rest.slice(1)]];
  return [['schemes', requireName('scheme', rest[0], names)]];
}

/** The longest of `names` that the steps start with, then the steps after it. */
function leadingName(steps: readonly string[], names: readonly string[]): string[] | undefined {
  for (let length = steps.length; length > 0; length--) {
    const name = findName(steps.slice(0, length).join('.'), names);
    if (name !== undefined) return [name, ...steps.slice(length)];
  }
  return undefined;
}

export function valueAt(data: unknown, path: CampaignPath): unknown {
  return path.reduce((parent, step) => {
    if (Array.isArray(parent)) return parent[Number(step)] as unknown;
    const key = isRecord(parent) ? findName(String(step), Object.keys(parent)) : undefined;
    return isRecord(parent) && key !== undefined ? parent[key] : undefined;
  }, data);
}

/** The path as `data` spells it. */
export function spelledAs(data: unknown, path: CampaignPath): CampaignPath {
  return path.map((step, depth) => {
    const parent = valueAt(data, path.slice(0, depth));
    return (isRecord(parent) && findName(String(step), Object.keys(parent))) || step;
  });
}

/** A copy of `data` with `value` at `path`. */
export function withValue(data: unknown, path: CampaignPath, value: unknown): unknown {
  if (path.length === 0) return value;
  const [step, ...rest] = path;
  if (Array.isArray(data)) {
    const index = Number(step);
    if (!(index in data))
      throw new InputError(`"${step}" is no position in a list of ${data.length}; they count from 0`);
    return (data as unknown[]).with(index, withValue(data[index], rest, value));
  }
  if (data !== undefined && data !== null && !isRecord(data)) {
    throw new InputError(`cannot set "${step}" inside ${JSON.stringify(data)}; give that value as a mapping`);
  }
  const key = findName(String(step), Object.keys(data ?? {})) ?? String(step);
  return { ...data, [key]: withValue(valueAt(data, [key]), rest, value) };
}

export function startsWith(path: CampaignPath, prefix: CampaignPath): boolean {
  return prefix.every((step, depth) => String(path[depth]).toLowerCase() === String(step).toLowerCase());
}

export function formatPath(path: CampaignPath): string {
  return path.map((step, depth) => (typeof step === 'number' ? `[${step}]` : depth > 0 ? `.${step}` : step)).join('');
}
