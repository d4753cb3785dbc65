import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { exact, higherIsBetter, lowerIsBetter, seriesHandles } from '../../../shared/declare.js';
import { defineModel, positionsOf, type ClosedForm, type Sampler } from '../../../shared/model.js';
import { range } from '../../../shared/numerics/arrays.js';
import { binomial } from '../../../shared/random/distributions.js';
import type { Random } from '../../../shared/random/random.js';
import { Defaults } from '../../parts/defaults.js';
import { LAWS, schemeSchema, type YieldLaw } from './laws.js';

const paramsSchema = z.strictObject({
  area: z.number().min(0).max(1e6).default(1).meta({ description: 'The critical area of a die.', unit: 'cm²' }),
  density: z.number().min(0).max(1e6).default(0.1963).meta({ description: 'Killing defects.', unit: 'per cm²' }),
  diesPerWafer: whole(1, 1e6).default(1).meta({ description: 'The dies in a trial, which is one wafer.' }),
  scope: z
    .enum(['die', 'wafer'])
    .default('die')
    .meta({ description: "Each die has its own density, or a wafer's dies share one. Only the spread depends on it." }),
});

type Params = z.output<typeof paramsSchema>;

const OBSERVABLES = ['yield', 'yieldLoss', 'goodDies'] as const;
const Observable = positionsOf(OBSERVABLES);
const YIELD_STEPS = 50;

export default defineModel({
  id: 'die-yield',
  version: 1,
  summary: 'The share of dies with no killing defect, by the classic yield formulas',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: {
    yield: higherIsBetter('share of dies without a killing defect', 'probability'),
    yieldLoss: lowerIsBetter('share of dies with a killing defect', 'probability'),
    goodDies: higherIsBetter('good dies per wafer', 'dies'),
  },
  defaultMetrics: ['yield'],
  prepare({ params, schemes }) {
    const laws = schemes.map((scheme) => LAWS[scheme.kind](scheme));
    const byFormula = (value: number, error = 0): ClosedForm => exact(value, 'closed form', { error });
    const defaults = new Defaults(params, paramsSchema.parse({}));
    return {
      assumptions: [
        defaults.stillAt(['area', 'density']),
        params.diesPerWafer === 1 && defaults.changedInVain(['scope'], 'a wafer has one die'),
        ...schemes.flatMap(({ name, ...scheme }) => {
          const own = new Defaults(scheme, schemeSchema.parse({}));
          const [isGamma, isLayered] = [scheme.kind === 'negative-binomial', scheme.kind === 'bose-einstein'];
          return [
            own.stillAt([isGamma && 'alpha', isLayered && 'layers']),
            own.changedInVain([!isGamma && 'alpha', !isLayered && 'layers'], `"${name}" is ${scheme.kind}`),
          ];
        }),
      ],
      sampler: createSampler(params, laws),
      evaluate: () => ({
        schemes: laws.map((law) => {
          const value = law.yieldAt(params.area * params.density);
          return {
            metrics: {
              yield: byFormula(value),
              yieldLoss: byFormula(1 - value, Number.EPSILON),
              goodDies: byFormula(value * params.diesPerWafer),
            },
          };
        }),
      }),
    };
  },
});

function createSampler({ area, density, diesPerWafer, scope }: Params, laws: readonly YieldLaw[]): Sampler {
  const goodDies = (law: YieldLaw, random: Random): number => {
    if (scope === 'wafer')
      return binomial(random, diesPerWafer, Math.exp(-area * density * law.drawMultiplier(random)));
    let good = 0;
    // A die is good when the first defect of a Poisson process comes after its mean.
    for (let die = 0; die < diesPerWafer; die++)
      if (random.exponential() > area * density * law.drawMultiplier(random)) good++;
    return good;
  };
  const spread = {
    kind: 'cumulative',
    name: 'waferYield',
    label: 'share of wafers with at most this yield',
    unit: 'probability',
    axis: { label: 'yield of a wafer', unit: 'probability' },
    x: range(YIELD_STEPS + 1).map((step) => step / YIELD_STEPS),
  } as const;
  const { waferYield } = seriesHandles([spread]);
  const hasSpread = diesPerWafer > 1;
  return {
    strata: [
      {
        name: 'wafers',
        weight: 1,
        blockTrials: Math.ceil(20_000 / (scope === 'die' ? diesPerWafer : 2)),
        eventWorth: (_, observable) => (observable === 'goodDies' ? diesPerWafer : 1),
      },
    ],
    observables: OBSERVABLES,
    estimands: {
      yield: { kind: 'share', of: 'yield' },
      yieldLoss: { kind: 'share', of: 'yieldLoss' },
      goodDies: { kind: 'count', of: 'goodDies' },
    },
    series: hasSpread ? [spread] : [],
    failure: 'yieldLoss',
    runBlock(block, recorder) {
      const random = block.random('defects');
      for (let trial = 0; trial < block.trials; trial++) {
        // Every formula starts from the same numbers, which pairs them as far as their laws allow.
        const good = laws.map((law) => goodDies(law, random.rekey(trial)));
        good.forEach((dies, scheme) => {
          recorder.set(scheme, Observable.yield, dies / diesPerWafer);
          recorder.set(scheme, Observable.yieldLoss, 1 - dies / diesPerWafer);
          recorder.set(scheme, Observable.goodDies, dies);
          if (hasSpread) recorder.addToSeries(scheme, waferYield, Math.ceil((dies * YIELD_STEPS) / diesPerWafer), 1);
        });
        if (block.replay?.trial === trial)
          block.replay.log({
            event: 'the wafer is tested',
            verdicts: good.map((dies) => `${dies} of ${diesPerWafer} good`),
          });
        recorder.endTrial(trial);
      }
    },
  };
}
