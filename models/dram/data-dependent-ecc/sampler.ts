/** A trial is one die: the number of failing words in each region. */
import { positionsOf, type Sampler } from '../../../shared/model.js';
import { binomial, geometric } from '../../../shared/random/distributions.js';
import type { Layout } from './layout.js';

const OBSERVABLES = ['good', 'failing', 'misses', 'sdc'] as const;
const Observable = positionsOf(OBSERVABLES);

export function createSampler(layouts: readonly Layout[]): Sampler {
  const regionsOf = layouts.map(({ table, classes }) => [table, ...classes]);
  return {
    strata: [{ name: 'dies', weight: 1, blockTrials: 1024 }],
    observables: OBSERVABLES,
    estimands: {
      yield: { kind: 'share', of: 'good' },
      failingWords: { kind: 'count', of: 'failing' },
      misses: { kind: 'count', of: 'misses' },
      sdc: { kind: 'count', of: 'sdc' },
    },
    // Words of different lengths cover different cells.
    paired: false,
    failure: 'failing',
    runBlock(block, recorder) {
      const random = block.random('words');
      for (let trial = 0; trial < block.trials; trial++) {
        regionsOf.forEach((regions, scheme) => {
          let [failing, misses, sdc] = [0, 0, 0];
          regions.forEach(({ name, words, failure, silentShare, isClean }, region) => {
            // One draw places the first bad word, so a die that is good at some rate is good at every lower one.
            const first = geometric(random.rekey(trial, region), failure);
            if (first >= words) return;
            const bad = 1 + binomial(random, words - first - 1, failure);
            const silent = binomial(random, bad, silentShare);
            sdc += silent;
            if (isClean) misses += bad - silent;
            else failing += bad;
            if (block.replay?.trial !== trial) return;
            const verdicts = layouts.map((_, other) => (other === scheme ? `${bad} words, ${silent} silent` : '-'));
            block.replay.log({ event: `failed reads in ${name}`, verdicts });
          });
          recorder.set(scheme, Observable.good, Number(failing === 0));
          recorder.set(scheme, Observable.failing, failing);
          recorder.set(scheme, Observable.misses, misses);
          recorder.set(scheme, Observable.sdc, sdc);
        });
        recorder.endTrial(trial);
      }
    },
  };
}
