import { approximate, exact } from '../../../shared/declare.js';
import type { ClosedForm, SchemeEvaluation } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { binomialAtLeast } from '../../../shared/numerics/discrete.js';
import type { Layout, Region } from './layout.js';
import type { Params } from './schema.js';

export function evaluateLayout(layout: Layout, uniformPages: number, params: Params): SchemeEvaluation {
  const regions = [layout.table, ...layout.classes];
  const unique = regions.filter(({ isClean, words }) => !isClean && words > 0);
  const clean = regions.filter(({ isClean }) => isClean);
  const efficiency = 1 - layout.checkBits / (8 * params.capacityBytes);
  const form = (value: number | null, source: string, label = exact): ClosedForm =>
    label(value, source, { preferred: true });
  const failing = (among: readonly Region[], shareOf: (region: Region) => number): number =>
    sum(among.map((region) => region.words * region.failure * shareOf(region)));
  const source = params.technology.kind === 'dram' ? 'binomial weak cells' : 'a Markov chain over one write interval';
  const uniformSyndromes = `${source}, with uniform syndromes`;
  return {
    metrics: {
      pages: form(layout.pages, 'the sized codes'),
      capacityGain:
        uniformPages > 0
          ? form(layout.pages / uniformPages - 1, 'the sized codes')
          : form(null, 'the uniform code fits no page'),
      efficiency: form(efficiency, 'the sized codes'),
      effectiveDensity: form(efficiency * (params.densityGain ?? 1), 'efficiency times densityGain'),
      tableCorrectableBits: form(layout.table.corrects, 'the sized codes'),
      correctableBits: form(Math.max(...layout.classes.map(({ corrects }) => corrects)), 'the sized codes'),
      wordFailure: form(Math.max(0, ...unique.map(({ failure }) => failure)), source),
      yield: form(Math.exp(sum(unique.map(({ words, failure }) => words * Math.log1p(-failure)))), source),
      failingWords: form(
        failing(unique, () => 1),
        source,
      ),
      misses: form(
        failing(clean, ({ silentShare }) => 1 - silentShare),
        uniformSyndromes,
        clean.length > 0 ? approximate : exact,
      ),
      sdc: form(
        failing(regions, ({ silentShare }) => silentShare),
        uniformSyndromes,
        approximate,
      ),
    },
    details: {
      regions: regions.map((region) => ({
        ...region,
        lastReadFailure: binomialAtLeast(region.corrects + 1, region.length, region.bitError),
      })),
    },
  };
}
