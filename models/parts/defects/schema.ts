/** How a campaign states its defects, in every yield model. */
import { z } from 'zod';
import type { Note } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { Defaults } from '../defaults.js';
import { tableLaw, type CountLaw } from './count-law.js';
import { DENSITY_KINDS, densityOf, type DensitySpec } from './density.js';

export interface Clustering<Scope extends string = string> extends DensitySpec {
  readonly scope: Scope;
}

export interface DefectCount<Scope extends string = string> {
  readonly mean: number;
  readonly table?: readonly number[];
  readonly clustering: Clustering<Scope>;
}

export interface ClusteringOptions<Scope extends string> {
  /** The regions that may share one multiplier in this model. The first is the default. */
  readonly scopes: readonly [Scope, ...Scope[]];
  /** The model's usual alpha. Without one, a campaign that says nothing has no clustering. */
  readonly alpha?: number;
  /** What the scopes mean here. */
  readonly scopeDescription?: string;
}

export function meanDefects(): z.ZodNumber {
  return z.number().min(0).max(1e5);
}

export function alphaSchema(): z.ZodNumber {
  return z.number().min(0.01).max(1e9);
}

/** The chances of 0, 1, 2, ... defects. */
export function countTableSchema(): z.ZodType<number[], number[]> {
  return z
    .array(z.number().min(0).max(1))
    .min(1)
    .max(2000)
    .refine((masses) => Math.abs(sum(masses) - 1) <= 1e-6, 'the chances of 0, 1, 2, ... must add up to 1');
}

/** The value of a `clustering` key, with its default and description. `densityOf` takes its output. */
export function clusteringSchema<const Scope extends string>({
  scopes,
  alpha,
  scopeDescription = 'The region whose defects share one draw of the multiplier.',
}: ClusteringOptions<Scope>): z.ZodPrefault<z.ZodType<Clustering<Scope>, object>> {
  const scope: z.ZodType<Scope, Scope> = z.enum(scopes);
  return z
    .strictObject({
      kind: z.enum(DENSITY_KINDS).default('gamma').meta({
        description:
          "The multiplier's law: none gives Poisson counts, gamma negative binomial ones; triangular (Murphy) and uniform lie on 0 to 2.",
      }),
      alpha: alphaSchema()
        .default(alpha ?? 2)
        .meta({ description: 'The shape of the gamma law. The smaller it is, the stronger the clustering.' }),
      scope: scope.prefault(scopes[0]).meta({ description: scopeDescription }),
    })
    .prefault(alpha === undefined ? { kind: 'none' } : {})
    .meta({ description: 'A random multiplier, of mean 1, on the defect density.' });
}

/** A count with one mean: `{ mean, clustering }` or `{ table }`. `countLawOf` takes its output. */
export function defectCountSchema<const Scope extends string>(
  options: ClusteringOptions<Scope> & { readonly mean: number },
): z.ZodPrefault<z.ZodType<DefectCount<Scope>, object>> {
  return z
    .strictObject({
      mean: meanDefects().default(options.mean).meta({ description: 'The mean number of defects.' }),
      clustering: clusteringSchema(options),
      table: countTableSchema()
        .optional()
        .meta({ description: 'The chances of 0, 1, 2, ... defects. It takes the place of mean and clustering.' }),
    })
    .prefault({})
    .meta({ description: 'The law of the number of defects.' });
}

export function countLawOf({ mean, table, clustering }: DefectCount): CountLaw {
  return table ? tableLaw(table) : densityOf(clustering).counts(mean);
}

export const UNCLUSTERED = 'Defects do not cluster; see clustering, which can move a yield or a loss severalfold.';

/** Warns of keys of `clustering` that its kind ignores. */
export function idleClustering(given: Clustering, usual: Clustering): Note {
  const { kind } = given;
  return new Defaults(given, usual).changedInVain(
    [kind !== 'gamma' && 'alpha', kind === 'none' && 'scope'],
    `clustering.kind is ${kind}`,
  );
}
