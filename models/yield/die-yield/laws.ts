/** The classic yield formulas. Each is the chance of no defect when a random multiplier scales a Poisson mean. */
import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { square } from '../../../shared/numerics/power.js';
import type { Random } from '../../../shared/random/random.js';
import { densityOf, type DensitySpec } from '../../parts/defects/density.js';
import { alphaSchema } from '../../parts/defects/schema.js';

export const schemeSchema = z.strictObject({
  kind: z
    .enum(['poisson', 'murphy', 'rectangular', 'seeds', 'negative-binomial', 'bose-einstein', 'moore'])
    .default('negative-binomial')
    .meta({ description: 'The yield formula.' }),
  alpha: alphaSchema()
    .default(5)
    .meta({ description: 'For negative-binomial: the smaller it is, the stronger the clustering.' }),
  layers: whole(1, 1000)
    .default(1)
    .meta({ description: 'For bose-einstein: the critical layers, each of which has the whole defect density.' }),
});

export type Scheme = z.output<typeof schemeSchema>;

export interface YieldLaw {
  yieldAt(meanDefects: number): number;
  drawMultiplier(random: Random): number;
}

const drawing = (kind: DensitySpec['kind'], alpha = 1): YieldLaw['drawMultiplier'] => densityOf({ kind, alpha }).draw;

/** (1 - e^-x) / x */
const meanDecay = (x: number): number => (x > 0 ? -Math.expm1(-x) / x : 1);

/** A gamma multiplier of this shape and mean. */
const gammaLaw = (shape: number, mean: number): YieldLaw => {
  const draw = drawing('gamma', shape);
  return {
    yieldAt: (defects) => Math.exp(-shape * Math.log1p((defects * mean) / shape)),
    drawMultiplier: (random) => mean * draw(random),
  };
};

export const LAWS: Record<Scheme['kind'], (scheme: Scheme) => YieldLaw> = {
  poisson: () => ({ yieldAt: (defects) => Math.exp(-defects), drawMultiplier: drawing('none') }),
  murphy: () => ({ yieldAt: (defects) => square(meanDecay(defects)), drawMultiplier: drawing('triangular') }),
  rectangular: () => ({ yieldAt: (defects) => meanDecay(2 * defects), drawMultiplier: drawing('uniform') }),
  seeds: () => gammaLaw(1, 1),
  'negative-binomial': ({ alpha }) => gammaLaw(alpha, 1),
  // One exponential for each layer adds up to a gamma.
  'bose-einstein': ({ layers }) => gammaLaw(layers, layers),
  // The formula is empirical, but it is also the Laplace transform of Lévy's law, which has no finite mean.
  moore: () => ({
    yieldAt: (defects) => Math.exp(-Math.sqrt(defects)),
    drawMultiplier: (random) => 0.5 / square(random.normal()),
  }),
};
