import { z } from 'zod';
import { duration, whole } from '../../dist/shared/campaign/fields.js';
import { hoursOf } from '../../dist/shared/campaign/quantities.js';
import { InputError } from '../../dist/shared/errors.js';
import { defineModel } from '../../dist/shared/model.js';
import { binomial } from '../../dist/shared/random/distributions.js';
import { open, run } from './in-process.js';

/** How the chance of failure follows the load. */
const CURVES = {
  square: (load) => load * load,
  steep: (load) => Math.exp(12 * (load - 1)),
  step: (load) => (load < 1.37 ? 1 : 3),
  valley: (load) => load + 1 / (load * load),
};

function chanceOf({ load, curve, units, period }, { chance, factor }) {
  return Math.min(1, chance * factor * CURVES[curve](load) * units * hoursOf(period));
}

/**
 * A model whose truth is a formula. A block of failures is drawn as counts, so that a run of millions of trials takes
 * a millisecond.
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
    known: z.enum(['no', 'exact', 'approximate', 'withError']).default('no'),
    sharesFaults: z.boolean().default(true),
    powersOfTwo: z.boolean().default(false),
    blockTrials: whole(1).default(20_000),
    strataEach: whole(0).default(0),
  }),
  scheme: z.strictObject({
    chance: z.number().min(0).default(0.01),
    factor: z.number().min(0).default(1),
    spare: z.number().default(0),
  }),
  metrics: {
    failure: { label: 'chance of failure', unit: 'probability', better: 'lower' },
  },
  defaultMetrics: ['failure'],
  prepare({ params, schemes }) {
    if (params.powersOfTwo && params.units & (params.units - 1))
      throw new InputError('must be a power of two', ['params', 'units']);
    const refused = schemes.findIndex(({ spare }) => spare < 0);
    if (refused >= 0) throw new InputError('does not fit', ['schemes', refused, 'spare']);
    const chances = schemes.map((scheme) => chanceOf(params, scheme));
    const form = (value) => ({
      value,
      kind: params.known === 'exact' ? 'exact' : 'approximate',
      ...(params.known === 'withError' && { error: 0.02 * value }),
      preferred: params.known !== 'exact',
    });
    const strata = params.strataEach * schemes.length || 1;
    return {
      storageOverhead: schemes.map(({ spare }) => spare),
      evaluate: () => ({
        schemes: chances.map((chance) => ({
          metrics: params.known === 'no' ? {} : { failure: form(chance) },
        })),
      }),
      sampler: {
        // All strata are alike. With `strataEach` they grow in number with the schemes, as those of dram-field do.
        strata: Array.from({ length: strata }, (_, index) => ({
          name: index > 0 ? `part ${index}` : 'all',
          weight: 1 / strata,
          blockTrials: params.blockTrials,
        })),
        observables: ['failure'],
        estimands: { failure: { kind: 'share', of: 'failure' } },
        failure: 'failure',
        runBlock: (block, recorder) =>
          counted(block.random('trials'), block.trials, recorder, chances, params.sharesFaults),
      },
    };
  },
});

/** A trial's one uniform number decides every scheme; or, without `sharesFaults`, each has its own. */
function counted(random, trials, recorder, chances, sharesFaults) {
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

export function ask(campaign, options) {
  return run({ model: designs.id, ...campaign }, { model: designs, ...options });
}

export async function jobOf(campaign) {
  return (await open({ model: designs.id, ...campaign }, { model: designs })).job;
}
