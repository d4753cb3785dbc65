import type { Sampler, Series } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import type { CacheDesign } from './design.js';
import { DieTrial } from './die-trial.js';
import { needsCensus, OBSERVABLES, operatingFailure, VMIN_METRICS, VOLTAGE_AXIS } from './metrics.js';

/** Cell numbers must fit a small integer. */
const MOST_CELLS = 2 ** 30;
const MOST_BYTES = 2 ** 30;
const MOST_FAULTS = 2 ** 28;
/** The cells of the dies of one block; about 1 in 200 fails before the usual schemes do. */
const BLOCK_CELLS = 2 ** 24;

/** Why these dies cannot be sampled, if so. */
export function samplingObstacle(designs: readonly CacheDesign[]): string | undefined {
  const { sets, ways, entryBits, tagBits, dieSigmaMv } = designs[0].params;
  const cells = sets * ways * entryBits;
  const widest = Math.max(1, ...designs.map(({ segment }) => segment.checkBits / segment.dataBits));
  if (cells * widest > MOST_CELLS) return 'The cache has more than 2^30 cells';
  const hitCounts = 1 / 128 + 4 / entryBits;
  const bytesPerCell = designs.map(({ segment, division, lines }) => {
    const counters = segment.checkBits > 0 ? 1 / segment.dataBits + hitCounts : 0;
    const pieces = division.badPieces > 0 ? 1 / division.groupBits + 1 / (8 * division.pieceBits) : 0;
    const watches = 4 / entryBits;
    return (
      counters + pieces + watches + (tagBits > 0 || lines ? 9 : 1) / (8 * division.unitBits) + 4 / (ways * entryBits)
    );
  });
  const commonBytes = (tagBits > 0 ? 2 : 1) * hitCounts;
  if (cells * (commonBytes + sum(bytesPerCell)) > MOST_BYTES)
    return 'The fault maps of these schemes need more than 1 GiB';
  const crowded = -Math.expm1(-MOST_FAULTS / cells);
  const outlasts = (design: CacheDesign): boolean =>
    crowded < 1 &&
    operatingFailure(design, 3 * dieSigmaMv) > crowded &&
    design.logUsable(crowded) > -Math.log(design.units);
  return designs.some(outlasts) ? 'A die has more than 2^28 faults' : undefined;
}

export function createSampler(designs: readonly CacheDesign[], metrics: readonly string[], grid: number[]): Sampler {
  const { sets, ways, entryBits, yieldTarget } = designs[0].params;
  const schemesWhere = (holds: (design: CacheDesign) => boolean): number[] =>
    range(designs.length).filter((scheme) => holds(designs[scheme]));
  const findsVmin = metrics.some((metric) => VMIN_METRICS.includes(metric));
  const series = [
    {
      kind: 'cumulative',
      name: 'dieVmin',
      label: 'dies whose Vmin is at most this',
      unit: 'share',
      axis: VOLTAGE_AXIS,
      x: grid,
      schemes: schemesWhere((design) => findsVmin && design.canFail),
    },
    {
      kind: 'mean',
      name: 'goodWays',
      label: 'sets with this many usable ways, before spares',
      unit: 'share',
      axis: { label: 'usable ways', unit: 'ways' },
      x: range(ways + 1),
      schemes: schemesWhere((design) => design.hasWays && needsCensus(design, metrics)),
    },
  ] as const satisfies Series[];
  const trial = once(() => new DieTrial(designs, metrics, grid, series));
  return {
    strata: [
      {
        name: 'dies',
        weight: 1,
        blockTrials: Math.max(1, Math.min(512, Math.floor(BLOCK_CELLS / (sets * ways * entryBits)))),
        isCertain(scheme, observable) {
          const design = designs[scheme];
          if (observable !== 'vmin' && design.params.cellFailure === 0) return true;
          if (observable === 'works' || observable === 'fails') return !design.canFail;
          return observable.startsWith('capacity') && !design.division.switchesOff;
        },
      },
    ],
    observables: OBSERVABLES,
    estimands: {
      dieVminMv: { kind: 'mean', of: 'vmin' },
      dieVminMedianMv: { kind: 'quantile', series: 'dieVmin', level: 0.5 },
      vminAtYieldMv: { kind: 'quantile', series: 'dieVmin', level: yieldTarget },
      yield: { kind: 'share', of: 'works' },
      yieldLoss: { kind: 'share', of: 'fails' },
      capacity: { kind: 'share', of: 'capacity' },
      capacityPerArea: { kind: 'mean', of: 'capacityPerArea' },
      goodWays: { kind: 'mean', of: 'goodWays' },
      deadSets: { kind: 'share', of: 'deadSets' },
    },
    series,
    failure: 'fails',
    runBlock: (block, recorder) => trial().runBlock(block, recorder),
  };
}
