import { chanceMetric, exact, higherIsBetter, lowerIsBetter } from '../../../shared/declare.js';
import type { ClosedForm, Estimand, Metric } from '../../../shared/model.js';
import type { Size } from '../../parts/fail-maps/fail-maps.js';
import type { Spares } from '../../parts/spares/cover.js';
import { pooled } from './die-state.js';
import type { Lot, Stack } from './lot.js';
import { lrmBits, sfccBits } from './storage.js';

export const METRICS = {
  yield: chanceMetric('share of dies that end in a working stack', 'higher'),
  noSharing: chanceMetric('share of dies that repair themselves', 'higher'),
  faultFree: chanceMetric('share of dies without a fault', 'higher'),
  interRepairable: chanceMetric("share of dies that need another die's spares", 'neither'),
  irreparable: chanceMetric("share of dies that two dies' spares cannot repair", 'lower'),
  undecided: chanceMetric('share of dies on which the solver gave up', 'lower'),
  stacks: higherIsBetter('working stacks per lot', 'stacks'),
  lrmBits: lowerIsBetter('storage of a local repair-most analyser', 'bits'),
  sfccBits: lowerIsBetter('storage of a selected fail count comparison analyser', 'bits'),
  sharedLrmBits: lowerIsBetter('storage of a local repair-most analyser for shared spares', 'bits'),
  sharedSfccBits: lowerIsBetter('storage of a selected fail count comparison analyser for shared spares', 'bits'),
} satisfies Record<string, Metric>;

/** Each has the name of its metric. */
export const OBSERVABLES = [
  'yield',
  'stacks',
  'noSharing',
  'faultFree',
  'interRepairable',
  'irreparable',
  'undecided',
] as const;

export const ESTIMANDS = Object.fromEntries<Estimand>(
  OBSERVABLES.map((of) => [of, { kind: of === 'stacks' ? 'count' : 'share', of }]),
);

/** In the order of `OBSERVABLES`. */
export function observe({ counts, dies }: Lot, stacks: readonly Stack[]): number[] {
  return OBSERVABLES.map((name) =>
    name === 'stacks' ? stacks.length : (name === 'yield' ? 2 * stacks.length : counts[name]) / dies,
  );
}

export function storageForms(size: Size, spares: Spares): Record<string, ClosedForm> {
  const form = (value: number): ClosedForm => exact(value, 'Lee, Park and Kang 2011');
  return {
    lrmBits: form(lrmBits(size, spares)),
    sfccBits: form(sfccBits(size, spares)),
    sharedLrmBits: form(lrmBits(size, pooled(spares))),
    sharedSfccBits: form(sfccBits(size, pooled(spares))),
  };
}
