/** A trial draws only the page losses that are reported, as order statistics of the pages' lives. */
import { InputError } from '../../../shared/errors.js';
import type { Sampler } from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import { beta } from '../../../shared/random/distributions.js';
import { UnitLife } from '../../parts/endurance/unit-life.js';
import { lossesToFallBelow, type Device } from './device.js';
import type { GuardedScheme } from './fault-sampler.js';
import { Observable, OBSERVABLES, ORDER_ESTIMANDS, SeriesOf, seriesOf } from './metrics.js';

export function createOrderSampler(device: Device, schemes: readonly GuardedScheme[]): Sampler {
  schemes.forEach(({ scheme }, index) => {
    const key = scheme.kind === 'drm' ? 'kind' : scheme.kind === 'ecp' && scheme.spareWear ? 'spareWear' : undefined;
    if (key) throw new InputError('must be followed fault by fault; use sampling: faults', ['schemes', index, key]);
  });
  const { pages, endOfLife } = device.params;
  const endRank = lossesToFallBelow(endOfLife, pages);
  const thresholdRanks = device.thresholds.map((capacity) => lossesToFallBelow(capacity, pages));
  const ranks = [...new Set([1, endRank, ...thresholdRanks])].sort((a, b) => a - b);
  const lives = once(() => schemes.map(({ page }) => new UnitLife(device.law, page)));
  return {
    strata: [{ name: 'devices', weight: 1, blockTrials: 16 }],
    observables: OBSERVABLES,
    estimands: ORDER_ESTIMANDS,
    series: [seriesOf(device)[SeriesOf.wearAtCapacity]],
    paired: false,
    runBlock(block, recorder) {
      const randoms = schemes.map(({ scheme }) => block.random(`losses of ${scheme.name}`));
      for (let trial = 0; trial < block.trials; trial++) {
        lives().forEach((life, scheme) => {
          let lostShare = 0;
          const wears = ranks.map((rank, at) => {
            lostShare += (1 - lostShare) * beta(randoms[scheme], rank - (at > 0 ? ranks[at - 1] : 0), pages - rank + 1);
            return life.wearAt(lostShare);
          });
          recorder.set(scheme, Observable.firstLoss, wears[0]);
          recorder.set(scheme, Observable.endWear, wears[ranks.indexOf(endRank)]);
          thresholdRanks.forEach((rank, cell) => {
            recorder.addToSeries(scheme, SeriesOf.wearAtCapacity, cell, wears[ranks.indexOf(rank)]);
          });
        });
        recorder.endTrial(trial);
      }
    },
  };
}
