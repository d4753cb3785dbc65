/** A trial is one chip. Every failure gets an address, from which each scheme takes its own offsets. */
import { InputError } from '../../../shared/errors.js';
import { positionsOf, type Sampler } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import type { Random } from '../../../shared/random/random.js';
import { yieldEstimands } from '../../parts/defects/yield-estimands.js';
import { densityOf } from '../../parts/defects/density.js';
import { DefectSampler } from '../../parts/defects/sampler.js';
import type { FailureMix } from './failures.js';
import type { SpareLayout, Params } from './schema.js';
import { UnitJudge, type Failure } from './unit-judge.js';

const OBSERVABLES = ['yield', 'yieldLoss', 'unitYield', 'undecided', 'undecidedUnits'] as const;
const Observable = positionsOf(OBSERVABLES);
const MOST_MEAN_FAILURES = 10_000;

export function createSampler(params: Params, mix: FailureMix, designs: readonly SpareLayout[]): Sampler {
  const { analysisUnits, clustering } = params;
  const density = densityOf(clustering);
  const ownDensity = densityOf(clustering.scope === 'minimum-unit' ? clustering : undefined);
  const units = range(params.rowStrips * params.columnStrips);
  const groups = mix.groups(ownDensity, 1);
  const shapes = groups.flatMap((group) => group.shapes);
  const meanFailures = units.length * sum(groups.map(({ law }) => law.mean));
  if (meanFailures > MOST_MEAN_FAILURES) {
    const fix = 'lower the means or scale';
    throw new InputError(`an analysis unit has over ${MOST_MEAN_FAILURES} failures on average; ${fix}`, ['params']);
  }
  const unscaled = new DefectSampler(groups);
  const judges = once(() => designs.map((design) => new UnitJudge(params, design)));

  const samplerFor = (scope: string, random: Random, wider: DefectSampler): DefectSampler =>
    clustering.kind !== 'none' && clustering.scope === scope
      ? new DefectSampler(mix.groups(ownDensity, density.draw(random)))
      : wider;
  const drawUnit = (sampler: DefectSampler, random: Random): Failure[] => {
    const failures: Failure[] = [];
    for (let hit = 0, count = sampler.drawHits(random); hit < count; hit++) {
      const shape = shapes[sampler.hits[hit]];
      failures.push({ shape, row: random.below(params.rows), column: random.below(params.columns) });
    }
    return failures;
  };

  return {
    strata: [
      {
        name: 'chips',
        weight: 1,
        blockTrials: Math.ceil(10_000 / (analysisUnits * (meanFailures + units.length / 4))),
      },
    ],
    observables: OBSERVABLES,
    estimands: {
      ...yieldEstimands(),
      unitYield: { kind: 'share', of: 'unitYield', unsettled: { by: 'undecidedUnits', countedAs: 0 } },
      undecided: { kind: 'share', of: 'undecided' },
    },
    failure: 'yieldLoss',
    runBlock(block, recorder) {
      const random = block.random('failures');
      for (let trial = 0; trial < block.trials; trial++) {
        const counts = designs.map(() => ({ repaired: 0, unrepaired: 0, undecided: 0 }));
        const onChip = samplerFor('chip', random, unscaled);
        for (let part = 0; part < analysisUnits; part++) {
          const sampler = samplerFor('analysis-unit', random, onChip);
          const failures = units.map(() => drawUnit(sampler, random));
          const verdicts = judges().map((judge) => judge.judge(failures));
          verdicts.forEach((verdict, scheme) => counts[scheme][verdict]++);
          if (block.replay?.trial === trial) {
            for (const event of describe(failures, params)) block.replay.log({ event });
            block.replay.log({ event: `repair of analysis unit ${part}`, verdicts });
          }
        }
        counts.forEach(({ repaired, unrepaired, undecided }, scheme) => {
          recorder.set(scheme, repaired === analysisUnits ? Observable.yield : Observable.yieldLoss, 1);
          recorder.set(scheme, Observable.unitYield, repaired / analysisUnits);
          recorder.set(scheme, Observable.undecidedUnits, undecided / analysisUnits);
          recorder.set(scheme, Observable.undecided, undecided > 0 && unrepaired === 0 ? 1 : 0);
        });
        recorder.endTrial(trial);
      }
    },
  };
}

function describe(units: readonly (readonly Failure[])[], { columnStrips }: Params): string[] {
  return units.flatMap((failures, unit) =>
    failures.map(
      ({ shape, row, column }) =>
        `${shape.rows}x${shape.columns} ${shape.kind} failure at row ${row}, column ${column} ` +
        `of row strip ${Math.floor(unit / columnStrips)}, column strip ${unit % columnStrips}`,
    ),
  );
}
