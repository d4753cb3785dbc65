import type { Note } from '../../../shared/model.js';
import type { Defaults } from '../defaults.js';
import type { LawSettings } from './law.js';

type Spread = Omit<LawSettings, 'flipProbability'>;

/** Warns of changed keys of the endurance law that its other keys leave without effect. */
export function idleEnduranceKeys<Params extends Spread>(
  defaults: Defaults<Params>,
  { cov, distribution }: Params,
): Note {
  if (cov === 0) return defaults.changedInVain(['distribution', 'negative'], 'cov is 0');
  return distribution !== 'normal' && defaults.changedInVain(['negative'], `a ${distribution} life is never negative`);
}
