import type { Estimand } from '../../../shared/model.js';

/** For a sampler that counts a die as lost when its solver gives up, and then also records `undecided`. */
export function yieldEstimands(works = 'yield', lost = 'yieldLoss'): { yield: Estimand; yieldLoss: Estimand } {
  return {
    yield: { kind: 'share', of: works, unsettled: { by: 'undecided', countedAs: 0 } },
    yieldLoss: { kind: 'share', of: lost, unsettled: { by: 'undecided', countedAs: 1 } },
  };
}
