// A model of your own: does a die stack still work when some of its through-silicon vias are open?
// Run it with: faultline run tsv-yield.yaml --plugin tsv-yield.js

/** @type {import('faultline').Plugin} */
export default ({ z, defineModel, fields, draw, InputError }) => ({
  models: [
    defineModel({
      id: 'tsv-yield',
      version: 1,
      summary: 'The yield of a die stack whose vias are repaired in groups',
      params: z.strictObject({
        vias: fields.whole(1, 1e6).default(1024).meta({ description: 'Signal vias in the stack.' }),
        openChance: fields.probability().default(1e-3).meta({ description: 'The chance that a via is open.' }),
      }),
      scheme: z.strictObject({
        groupSize: fields.whole(1).default(64).meta({ description: 'Vias that share spares.' }),
        spares: fields.whole(0).default(0).meta({ description: 'Spares in each group, taken to be sound.' }),
      }),
      metrics: { yield: { label: 'share of stacks that work', unit: 'probability', better: 'higher' } },
      defaultMetrics: ['yield'],

      prepare({ params, schemes }) {
        schemes.forEach(({ groupSize }, index) => {
          if (params.vias % groupSize !== 0)
            throw new InputError('must divide the number of vias', ['schemes', index, 'groupSize']);
        });
        return {
          assumptions: ['Vias fail independently, and spares never do.'],
          storageOverhead: schemes.map(({ groupSize, spares }) => spares / groupSize),
          sampler: {
            strata: [{ name: 'all stacks', weight: 1, blockTrials: 8192 }],
            observables: ['works', 'fails'],
            estimands: { yield: { kind: 'share', of: 'works' } },
            failure: 'fails',
            runBlock(block, recorder) {
              const random = block.random('vias');
              const gap = () => draw.geometric(random, params.openChance);
              for (let trial = 0; trial < block.trials; trial++) {
                // Jump from one open via to the next. Every scheme then sees the same ones.
                /** @type {number[]} */
                const open = [];
                for (let via = gap(); via < params.vias; via += 1 + gap()) open.push(via);
                if (block.replay?.trial === trial) block.replay.log({ event: `open vias: ${open.join(', ')}` });
                schemes.forEach(({ groupSize, spares }, scheme) => {
                  const groups = open.map((via) => Math.floor(via / groupSize));
                  const fails = groups.some((group, index) => groups[index + spares] === group);
                  recorder.set(scheme, fails ? 1 : 0, 1);
                });
                recorder.endTrial(trial);
              }
            },
          },
        };
      },
    }),
  ],
});
