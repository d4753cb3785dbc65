import { z } from 'zod';
import { defineModel } from '../../dist/shared/model.js';
import { binomial } from '../../dist/shared/random/distributions.js';
import { run } from './in-process.js';

/** Functions of three inputs whose first-order shares are known. */
const RESPONSES = {
  ishigami: ({ a, b, c }) => Math.sin(a) * (1 + 0.1 * c ** 4) + 7 * Math.sin(b) ** 2,
  product: ({ a, b, c }) => a * b * b * c,
  threshold: ({ a, b, c }) => (a > 0.3 ? 1 : -1) + b * (1 + c),
};

/** A sampled chance is this many times the response. */
export const CHANCE = 0.01;

/** The least that a model can be, since a test of `uncertain` runs it hundreds of times. */
function modelOf(response) {
  const input = z.number().default(1);
  return defineModel({
    id: 'response',
    version: 1,
    summary: 'A known function of three inputs',
    params: z.strictObject({ a: input, b: input, c: input }),
    scheme: z.strictObject({}),
    metrics: {
      output: { label: 'output', unit: 'units', better: 'higher' },
      failure: { label: 'chance of failure', unit: 'probability', better: 'lower' },
    },
    defaultMetrics: ['output'],
    prepare({ params, metrics }) {
      const value = response(params);
      if (metrics[0] === 'output')
        return { evaluate: () => ({ schemes: [{ metrics: { output: { value, kind: 'exact' } } }] }) };
      const runBlock = (block, recorder) => {
        recorder.set(0, 0, 1);
        recorder.endTrials(0, binomial(block.random('trials'), block.trials, Math.min(1, CHANCE * value)));
      };
      const estimands = { failure: { kind: 'share', of: 'failure' } };
      return {
        sampler: {
          strata: [{ name: 'all', weight: 1, blockTrials: 5000 }],
          observables: ['failure'],
          estimands,
          runBlock,
        },
      };
    },
  });
}

const MODELS = Object.fromEntries(Object.entries(RESPONSES).map(([name, response]) => [name, modelOf(response)]));

/** What `uncertain` finds for one of the responses, under its inputs in SENSITIVITIES. */
export async function propagate(response, campaign) {
  const { uncertain } = SENSITIVITIES[response];
  return (await run({ model: 'response', uncertain, ...campaign }, { model: MODELS[response] })).uncertainty[0];
}

const around = { uniform: [-Math.PI, Math.PI] };
const sharesOf = (variances, rest = 0) => {
  const total = Object.values(variances).reduce((sum, variance) => sum + variance, rest);
  return Object.fromEntries(Object.entries(variances).map(([key, variance]) => [key, variance / total]));
};

/** Inputs for each response, with their analytic shares: of the logarithm's variance for the product. */
export const SENSITIVITIES = {
  ishigami: {
    uncertain: { a: around, b: around, c: around },
    shares: sharesOf({ a: (1 + Math.PI ** 4 / 50) ** 2 / 2, b: 49 / 8, c: 0 }, (8 * Math.PI ** 8) / 22_500),
  },
  product: {
    uncertain: { a: { lognormal: { median: 2, factor: 3 } }, b: { logUniform: [1, 2] }, c: { oneOf: [1, 2] } },
    shares: sharesOf({ a: (Math.log(3) / 1.959964) ** 2, b: Math.LN2 ** 2 / 3, c: Math.LN2 ** 2 / 4 }),
  },
  threshold: {
    uncertain: { a: { uniform: [0, 1] }, b: { normal: { mean: 0, sd: 1 } }, c: { uniform: [-1, 1] } },
    shares: sharesOf({ a: 4 * 0.3 * 0.7, b: 1, c: 0 }, 1 / 3),
  },
};
