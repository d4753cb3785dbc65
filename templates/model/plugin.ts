import type { Plugin } from 'faultline';

/** A stack of dies works while its open vias number no more than its spares. */
const plugin: Plugin = ({ z, defineModel, fields, draw, chanceMetric, positionsOf }) => ({
  models: [
    defineModel({
      id: 'via-yield',
      version: 1,
      summary: 'The yield of a die stack with spare vias',
      params: z.strictObject({ vias: fields.whole(1).default(1024), openChance: fields.probability().default(1e-3) }),
      scheme: z.strictObject({ spares: fields.whole(0).default(0) }),
      metrics: { yield: chanceMetric('share of stacks that work', 'higher') },
      defaultMetrics: ['yield'],
      prepare: ({ params, schemes }) => ({
        assumptions: ['Vias fail independently, and spares never do.'],
        sampler: {
          strata: [{ name: 'all stacks', weight: 1, blockTrials: 8192 }],
          observables: ['works'],
          estimands: { yield: { kind: 'share', of: 'works' } },
          runBlock(block, recorder) {
            const [random, { works }] = [block.random('vias'), positionsOf(['works'])];
            for (let trial = 0; trial < block.trials; trial++) {
              // One draw serves every scheme, so that they are compared on the same faults.
              const open = draw.binomial(random, params.vias, params.openChance);
              schemes.forEach(({ spares }, scheme) => recorder.set(scheme, works, open <= spares ? 1 : 0));
              recorder.endTrial(trial);
            }
          },
        },
      }),
    }),
  ],
});

export default plugin;
