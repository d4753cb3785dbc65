/** A value from the command line, put into a campaign as it was written. */
import { InputError, type CampaignPath } from '../errors.js';
import { isRecord } from '../json.js';
import { envelopeSchema } from './envelope.js';
import { findName } from './names.js';
import { parsePaths, startsWith, valueAt, withValue } from './paths.js';
import { variedKey } from './varied-key.js';

/** A swept parameter may be named as the sweep names it, without `params.`, unless the campaign has such a key itself. */
export function overridePaths(campaign: unknown, key: string): readonly CampaignPath[] {
  const sweep = valueAt(campaign, ['sweep']);
  const isSwept = isRecord(sweep) && findName(key, Object.keys(sweep)) !== undefined;
  const isParam = isSwept && findName(key.split('.')[0], Object.keys(envelopeSchema.shape)) === undefined;
  return parsePaths(campaign, isParam ? `params.${key}` : key);
}

/** A sweep would overwrite the value, so the sweep of that key ends; a key inside swept mappings is set in each. */
export function withOverride(campaign: unknown, paths: readonly CampaignPath[], value: unknown): unknown {
  const sweep = valueAt(campaign, ['sweep']);
  const changed = paths.reduce((data, path) => withValue(data, path, value), campaign);
  if (!isRecord(sweep) || !paths.some(([head]) => /^(params|schemes)$/i.test(String(head)))) return changed;
  const kept = Object.entries(sweep).flatMap(([key, values]) => {
    const swept = sweptPaths(campaign, key);
    const touching = swept.flatMap((own) => {
      const path = paths.find(
        (set) => startsWith(set, own) || (startsWith(own, set) && valueAt(value, own.slice(set.length)) !== undefined),
      );
      return path ? [path.slice(own.length)] : [];
    });
    if (touching.length === 0) return [[key, values]];
    if (touching.length < swept.length)
      throw new InputError(`"${key}" is swept for every scheme; set it for all of them, with schemes.*`);
    const [inside] = touching;
    if (inside.length === 0) return [];
    return [[key, Array.isArray(values) ? values.map((each) => withValue(each, inside, value)) : values]];
  });
  return withValue(changed, ['sweep'], Object.fromEntries(kept));
}

/** A key that names nothing is reported later, with its line. */
function sweptPaths(campaign: unknown, key: string): readonly CampaignPath[] {
  try {
    return variedKey(campaign, key, []).paths;
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
