import { z } from 'zod';
import { duration, whole } from '../../dist/shared/campaign/fields.js';
import { hoursOf } from '../../dist/shared/campaign/quantities.js';
import { InputError } from '../../dist/shared/errors.js';
import { defineModel } from '../../dist/shared/model.js';
import { binomial } from '../../dist/shared/random/distributions.js';
import { run } from './in-process.js';

/** How the chance of failure follows the load. */
const CURVES = {
  square: (load) => load * load,
  steep: (load) => Math.exp(12 * (load - 1)),
  step: (load) => (load < 1.37 ? 1 : 3),
  valley: (load) => load + 1 / (load * load),
};

/** Functions of three inputs whose first-order shares are known. */
export const RESPONSES = {
  ishigami: ({ a, b, c }) => Math.sin(a) * (1 + 0.1 * c ** 4) + 7 * Math.sin(b) ** 2,
  product: ({ a, b, c }) => a * b * b * c,
  threshold: ({ a, b, c }) => (a > 0.3 ? 1 : -1) + b * (1 + c),
};

export function chanceOf({ load = 1, curve = 'square', units = 1, period = '1h' }, { chance = 0.01, factor = 1 }) {
  return Math.min(1, chance * factor * CURVES[curve](load) * units * hoursOf(period));
}

/**
 * A model whose truth is a formula. A block of failures is drawn as counts, so that a run of millions of trials takes
 * a millisecond; with `oneByOne`, each trial and scheme costs time, as in a real model.
 */
export const designs = defineModel({
  id: 'designs',
  version: 1,
  summary: 'Designs that fail with a known chance',
  params: z.strictObject({
    load: z.number().min(0).default(1).meta({ unit: 'loads' }),
    curve: z.enum(Object.keys(CURVES)).default('square'),
    units: whole(1).default(1),
    period: duration().default('1h'),
    a: z.number().default(1),
    b: z.number().default(1),
    c: z.number().default(1),
    response: z.enum(Object.keys(RESPONSES)).default('product'),
    known: z.enum(['no', 'exact', 'approximate', 'withError']).default('no'),
    sharesFaults: z.boolean().default(true),
    powersOfTwo: z.boolean().default(false),
    oneByOne: z.boolean().default(false),
    blockTrials: whole(1).default(20_000),
  }),
  scheme: z.strictObject({
    chance: z.number().min(0).default(0.01),
    factor: z.number().min(0).default(1),
    spare: z.number().default(0),
  }),
  metrics: {
    failure: { label: 'chance of failure', unit: 'probability', better: 'lower' },
    output: { label: 'output', unit: 'units', better: 'higher' },
  },
  defaultMetrics: ['failure'],
  prepare({ params, schemes, metrics }) {
    if (params.powersOfTwo && params.units & (params.units - 1))
      throw new InputError('must be a power of two', ['params', 'units']);
    const refused = schemes.findIndex(({ spare }) => spare < 0);
    if (refused >= 0) throw new InputError('does not fit', ['schemes', refused, 'spare']);
    const chances = schemes.map((scheme) => chanceOf(params, scheme));
    const output = RESPONSES[params.response](params);
    const form = (value) => ({
      value,
      kind: params.known === 'exact' ? 'exact' : 'approximate',
      ...(params.known === 'withError' && { error: 0.02 * value }),
      preferred: params.known !== 'exact',
    });
    const draw = metrics.includes('output') ? outputs : params.oneByOne ? oneByOne : counted;
    return {
      storageOverhead: schemes.map(({ spare }) => spare),
      evaluate: () => ({
        schemes: chances.map((chance) => ({
          metrics: params.known === 'no' ? {} : { failure: form(chance), output: form(output) },
        })),
      }),
      sampler: {
        strata: [{ name: 'all', weight: 1, blockTrials: params.blockTrials }],
        observables: ['failure', 'output'],
        estimands: { failure: { kind: 'share', of: 'failure' }, output: { kind: 'mean', of: 'output' } },
        failure: 'failure',
        runBlock: (block, recorder) =>
          draw(block.random('trials'), block.trials, recorder, { ...params, chances, output }),
      },
    };
  },
});

/** A trial's one uniform number decides every scheme; or, without `sharesFaults`, each has its own. */
function counted(random, trials, recorder, { chances, sharesFaults }) {
  const split = (scheme, failed, count, low, high) => {
    if (count === 0) return;
    if (scheme === chances.length) {
      for (const each of failed) recorder.set(each, 0, 1);
      return recorder.endTrials(0, count);
    }
    const cut = Math.min(high, Math.max(low, chances[scheme]));
    const failures = binomial(random, count, (cut - low) / (high - low));
    split(scheme + 1, [...failed, scheme], failures, low, sharesFaults ? cut : 1);
    split(scheme + 1, failed, count - failures, sharesFaults ? cut : 0, high);
  };
  split(0, [], trials, 0, 1);
}

function oneByOne(random, trials, recorder, { chances }) {
  for (let trial = 0; trial < trials; trial++) {
    const fault = random.uniform();
    for (let scheme = 0; scheme < chances.length; scheme++)
      recorder.set(scheme, 0, (fault + random.uniform() / 64) % 1 < chances[scheme] ? 1 : 0);
    recorder.endTrial(trial);
  }
}

/** One trial's noise is as large as the output itself. */
function outputs(random, trials, recorder, { chances, output }) {
  for (let trial = 0; trial < trials; trial++) {
    const value = output * random.exponential();
    chances.forEach((_, scheme) => recorder.set(scheme, 1, value));
    recorder.endTrial(trial);
  }
}

export function ask(campaign, options) {
  return run({ model: designs.id, ...campaign }, { model: designs, ...options });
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
