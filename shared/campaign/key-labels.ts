import type { Axis, Model } from '../model.js';
import type { Job } from './campaign.js';
import { describeKeys } from './describe.js';

/** What a model's schemas call the swept keys, so that a result can be drawn without the model. */
export function keyLabelsOf(model: Model, keys: readonly string[]): Pick<Job, 'sweptKeys'> {
  const labelled = keys.flatMap((key): [string, Partial<Axis>][] => {
    const isOfScheme = key.startsWith('schemes.');
    const path = key.replace(/^params\./, '').replace(/\.\d+(?=\.)/g, '[]');
    // A scheme's name may hold dots, so its key is found by the longest end of the path.
    const found = describeKeys(isOfScheme ? model.scheme : model.params)
      .filter((each) => (isOfScheme ? path.endsWith(`.${each.key}`) : path === each.key))
      .sort((a, b) => b.key.length - a.key.length);
    const { title, unit } = found.at(0) ?? {};
    return title || unit ? [[key, { ...(title && { label: title }), ...(unit && { unit }) }]] : [];
  });
  return labelled.length > 0 ? { sweptKeys: Object.fromEntries(labelled) } : {};
}
