/** A model whose strata, values and closed forms are given outright, so that the truth is known. */
import { z } from 'zod';

/**
 * `strata` are the contract's, each with `draw(random, scheme)`, which gives a trial's value. `sampler` and `experiment`
 * add to, or replace, the members of those objects.
 */
export function mixture({ strata, estimand = { kind: 'count', of: 'x' }, sampler, ...experiment }) {
  return {
    id: 'mixture',
    version: 1,
    summary: 'Strata of known values',
    params: z.strictObject({}),
    scheme: z.strictObject({}),
    metrics: { x: { label: 'losses', unit: 'events', better: 'lower' } },
    defaultMetrics: ['x'],
    prepare: (point) => ({
      sampler: strata && {
        strata: strata.map((stratum, index) => ({ name: `${index}`, weight: 1, blockTrials: 100, ...stratum })),
        observables: ['x', 'one'],
        estimands: { x: estimand },
        runBlock(block, recorder) {
          const random = block.random('mixture');
          for (let trial = 0; trial < block.trials; trial++) {
            point.schemes.forEach((_, scheme) => {
              recorder.set(scheme, 0, strata[block.stratum].draw(random.rekey(trial), scheme, recorder));
              recorder.set(scheme, 1, 1);
            });
            recorder.endTrial(trial, strata[block.stratum].weigh?.(random.rekey(trial)));
          }
        },
        ...sampler,
      },
      evaluate: () => ({
        schemes: (experiment.closedForms?.(point) ?? []).map((x) => ({ metrics: { x } })),
      }),
    }),
  };
}

export function mixtureCampaign(schemes, rest) {
  return { model: 'mixture', schemes: ['a', 'b', 'c'].slice(0, schemes).map((name) => ({ name })), ...rest };
}
