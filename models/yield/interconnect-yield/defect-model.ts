/** How defects spoil modules, both for drawing an array and for taking expectations. */
import { InputError } from '../../../shared/errors.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialAtMost } from '../../../shared/numerics/discrete.js';
import { pow } from '../../../shared/numerics/power.js';
import { geometric } from '../../../shared/random/distributions.js';
import type { Random } from '../../../shared/random/random.js';
import { densityOf, type Density } from '../../parts/defects/density.js';
import { countCutoff, yieldOf, type YieldBracket } from '../../parts/defects/survival.js';
import { MODULES, moduleAreas, type Redundancy, type SiteSet } from './array.js';
import { urnSurvival } from './bose-einstein.js';
import type { Params } from './schema.js';

/** Per module type: a probability as a function of the chance that each module of the type is bad. */
export type Factors = readonly ((chance: number) => number)[];

const MOST_URN_DEFECTS = 20_000;
const MOST_MEAN_DEFECTS = 1e6;

export class DefectModel {
  /** False when modules are not independent given the multiplier, so that `expect` does not apply. */
  readonly isIndependent: boolean;
  private readonly density: Density;
  private readonly areas: readonly number[];
  /** The types that share one multiplier, group by group. */
  private readonly groups: readonly (readonly number[])[];
  /** For an urn: the elements in a module of each type. */
  private readonly elements: readonly number[];
  private readonly survivals = new Map<string, { most: number; survival: Float64Array }>();

  constructor(private readonly params: Params) {
    const { scope } = params.clustering;
    const types = range(MODULES.length);
    this.density = densityOf(params.clustering);
    this.areas = moduleAreas(params);
    this.groups = scope === 'array' ? [types] : types.map((type) => [type]);
    this.isIndependent = params.statistics === 'maxwell-boltzmann';
    this.elements = elementsOf(params);
    if (params.density * params.columns * params.rows * sum(this.areas) > MOST_MEAN_DEFECTS)
      throw new InputError(`an array has over ${MOST_MEAN_DEFECTS} defects on average; is it per cm²?`, [
        'params',
        'density',
      ]);
  }

  /** The chance that the logic, and that the scan chain, has no defect at any site. Each site is on its own. */
  supportYields(sites: number, density: number): number[] {
    return [this.params.logicArea, this.params.scanArea].map((area) =>
      pow(this.density.counts(area * density).mass(0), sites),
    );
  }

  supportYield(sites: number, density: number): number {
    const [logic, scanChain] = this.supportYields(sites, density);
    return logic * scanChain;
  }

  /** The expected product of the factors. */
  expect(factors: Factors, density: number): number {
    let product = 1;
    for (const types of this.groups) {
      product *=
        this.params.clustering.scope === 'module'
          ? factors[types[0]](this.moduleChance(types[0], density))
          : this.density.average((multiplier) =>
              types.reduce(
                (all, type) => all * factors[type](-Math.expm1(-this.areas[type] * density * multiplier)),
                1,
              ),
            );
    }
    return product;
  }

  /** The chance that no type has more bad modules than spares, and that the logic and scan chain are sound. */
  globalYield(redundancy: Redundancy, density: number): YieldBracket {
    const { sites, spares } = redundancy;
    const support = this.supportYield(sites, density);
    if (this.isIndependent) {
      const factors = MODULES.map(() => (chance: number) => binomialAtMost(spares, sites, chance));
      return { value: support * this.expect(factors, density), tail: 0 };
    }
    const parts = this.groups.map((types) => this.urnYield(redundancy, types, density));
    return { value: parts.reduce((all, { value }) => all * value, support), tail: sum(parts.map(({ tail }) => tail)) };
  }

  /** Returns a function that fills one set of bad sites for each type. Its cost follows the defects. */
  sampler(sites: number): (random: Random, bad: readonly SiteSet[]) => void {
    const { density, clustering } = this.params;
    const ownChances =
      clustering.scope === 'module' ? this.areas.map((_, type) => this.moduleChance(type, density)) : [];
    const counts = this.groups.map((types) => this.density.counts(this.meanDefects(types, sites, density)));
    return (random, bad) => {
      for (const set of bad) set.reset();
      this.groups.forEach((types, group) => {
        if (!this.isIndependent) return this.drawFromUrn(random, types, sites, counts[group].draw(random), bad);
        const multiplier = clustering.scope === 'module' ? 1 : this.density.draw(random);
        for (const type of types) {
          const chance = ownChances.at(type) ?? -Math.expm1(-this.areas[type] * density * multiplier);
          for (let site = geometric(random, chance); site < sites; site += 1 + geometric(random, chance))
            bad[type].add(site);
        }
      });
    };
  }

  private moduleChance(type: number, density: number): number {
    return this.density.counts(this.areas[type] * density).above(0);
  }

  private meanDefects(types: readonly number[], sites: number, density: number): number {
    return density * sites * sum(types.map((type) => this.areas[type]));
  }

  private urnYield(redundancy: Redundancy, types: readonly number[], density: number): YieldBracket {
    const law = this.density.counts(this.meanDefects(types, redundancy.sites, density));
    const elements = types.map((type) => this.elements[type]);
    const needed = countCutoff(law, 1e-13, MOST_URN_DEFECTS);
    // The survival does not depend on the density, so a search for the pivot reuses it.
    const key = [redundancy.sites, redundancy.spares, ...elements].join();
    let known = this.survivals.get(key);
    if (!known || (known.most < needed && known.survival.length > known.most)) {
      const most = Math.min(MOST_URN_DEFECTS, 2 * needed);
      this.survivals.set(key, (known = { most, survival: urnSurvival(redundancy, elements, most) }));
    }
    const { value, tail } = yieldOf(law, known.survival);
    return { value, tail: tail * known.survival[known.survival.length - 1] };
  }

  /** A defect that joins an earlier one spoils nothing new, so the urn needs no memory. */
  private drawFromUrn(
    random: Random,
    types: readonly number[],
    sites: number,
    defects: number,
    bad: readonly SiteSet[],
  ): void {
    const size = sites * sum(types.map((type) => this.elements[type]));
    for (let defect = 0; defect < defects; defect++) {
      const element = random.below(size + defect);
      if (element >= size) continue;
      let place = Math.floor(element / sites);
      const type = types.find((candidate) => (place -= this.elements[candidate]) < 0) ?? types[0];
      bad[type].add(element % sites);
    }
  }
}

function elementsOf(params: Params): number[] {
  const { statistics, elementArea, clustering } = params;
  const refuse = (key: string, message: string): InputError => new InputError(message, ['params', key]);
  if (statistics === 'bose-einstein' && clustering.scope === 'module')
    throw refuse(
      'statistics',
      'bose-einstein spreads defects over several modules; set clustering.scope to type or array',
    );
  if (statistics !== 'bose-einstein' || clustering.scope !== 'array') {
    if (elementArea !== undefined)
      throw refuse('elementArea', 'it is used only by bose-einstein with clustering.scope: array');
    return MODULES.map(() => 1);
  }
  if (elementArea === undefined) throw refuse('elementArea', 'is missing; the yield under bose-einstein depends on it');
  return moduleAreas(params).map((area) => {
    const elements = Math.round(area / elementArea);
    if (Math.abs(elements * elementArea - area) > 1e-6 * area || elements > 1e6)
      throw refuse('elementArea', `a module of ${area} cm² must be a whole number of elements, up to a million`);
    return elements;
  });
}
