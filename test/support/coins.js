import { z } from 'zod';
import { defineModel } from '../../dist/shared/model.js';

/** A model whose truth is plain to see, with small blocks so that a short run has many rounds. */
export const coins = defineModel({
  id: 'coins',
  version: 1,
  summary: 'Coins and normal draws',
  params: z.strictObject({ strata: z.number().default(1), shared: z.number().default(0.5) }),
  scheme: z.strictObject({ chance: z.number().default(0.1) }),
  metrics: {
    heads: { label: 'chance of heads', unit: 'probability', better: 'lower' },
    size: { label: 'mean of a normal draw', unit: 'units', better: 'higher' },
    median: { label: 'median of a normal draw', unit: 'units', better: 'higher' },
  },
  defaultMetrics: ['heads'],
  prepare: ({ params, schemes }) => ({
    sampler: {
      // Stratum i has i + 1 times the chance.
      strata: Array.from({ length: params.strata }, (_, index) => ({
        name: `${index}`,
        weight: 1 / params.strata,
        blockTrials: 64 >> index,
      })),
      observables: ['heads', 'size'],
      estimands: {
        heads: { kind: 'share', of: 'heads' },
        size: { kind: 'mean', of: 'size' },
        median: { kind: 'quantile', series: 'sizes', level: 0.5 },
      },
      series: [
        {
          kind: 'cumulative',
          name: 'sizes',
          label: 'sizes',
          unit: 'share',
          axis: { label: 'size', unit: 'units' },
          x: Array.from({ length: 101 }, (_, cell) => 9.5 + cell / 100),
        },
      ],
      failure: 'heads',
      runBlock(block, recorder) {
        const random = block.random('coins');
        for (let trial = 0; trial < block.trials; trial++) {
          const [common, together] = [random.uniform(), random.uniform() < params.shared];
          schemes.forEach(({ chance }, scheme) => {
            const size = 10 + random.normal();
            recorder.set(scheme, 0, (together ? common : random.uniform()) < chance * (block.stratum + 1) ? 1 : 0);
            recorder.set(scheme, 1, size);
            if (size <= 10.5) recorder.addToSeries(scheme, 0, Math.max(0, Math.ceil((size - 9.5) * 100)), 1);
          });
          recorder.endTrial(trial);
        }
      },
    },
  }),
});
