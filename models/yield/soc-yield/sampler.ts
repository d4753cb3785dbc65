/** Every design replays the same sub-stream in each trial, so designs on the same components get the same hits. */
import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { seriesHandles } from '../../../shared/declare.js';
import { positionsOf, type Block, type Point, type Recorder, type Sampler } from '../../../shared/model.js';
import { lowerBound } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import { countLawOf } from '../../parts/defects/schema.js';
import { chancesOfAtLeast, countStrata, lossWithin } from '../../parts/defects/fatal-fault.js';
import type { SocDesign } from './design.js';
import {
  curveYears,
  ESTIMANDS,
  Observable,
  OBSERVABLES,
  RELIABILITY_CURVE,
  wantsMeanLife,
  wantsReliability,
} from './metrics.js';
import type { Params, Scheme } from './schema.js';
import { Trial, type Narrator } from './trial.js';

const CAUSES = ['defects', 'spares used up', 'uncovered failure'] as const;
const Cause = positionsOf(CAUSES);

export function createSampler(point: Point<Params, Scheme>, designs: readonly SocDesign[]): Sampler {
  const { params, metrics, estimator } = point;
  const law = countLawOf(params.defects);
  const ages = wantsReliability(metrics) || wantsMeanLife(metrics);
  const trials = once(() => designs.map((design) => new Trial(design, law, params.deadComponentsAge)));
  const mayCondition = estimator === 'auto' && !ages && !metrics.includes('faults');
  let narrate: Narrator | undefined;
  /** Per design, where chips are run to their fatal fault. */
  const dying = once(() =>
    designs.map(({ monotone, lethalShare }, scheme) => {
      const atLeast =
        mayCondition && monotone && trials()[scheme].failsByDefectsOnly
          ? chancesOfAtLeast(law.thinned(lethalShare))
          : undefined;
      return atLeast && trials()[scheme].dying(atLeast, () => narrate);
    }),
  );
  const strata = once(() => countStrata(dying(), Math.ceil(100_000 / (law.mean + (ages ? 50 : 10)))));
  const years = curveYears(params);
  const mission = params.years * HOURS_PER_YEAR;
  const horizon = wantsMeanLife(metrics) ? Infinity : mission;
  const series = [
    { ...RELIABILITY_CURVE, name: 'sampledReliability', kind: 'survival', x: years },
    {
      name: 'causes',
      label: 'chips lost by the given age',
      unit: 'probability',
      kind: 'breakdown',
      categories: CAUSES,
    },
  ] as const;
  const { sampledReliability, causes } = seriesHandles(series);

  function recordLife(recorder: Recorder, scheme: number, hours: number, cause: number): void {
    if (hours < Infinity) recorder.set(scheme, Observable.lifetime, hours);
    recorder.set(scheme, hours > mission ? Observable.survives : Observable.failed, 1);
    if (hours > mission) return;
    const cell = Math.min(years.length - 1, lowerBound(years, hours / HOURS_PER_YEAR));
    recorder.addToSeries(scheme, sampledReliability, cell, 1);
    recorder.addToSeries(scheme, causes, cause, 1);
  }

  function runBlock(block: Block, recorder: Recorder): void {
    const defects = block.random('defects');
    const ageing = block.random('ageing');
    const chips = trials();
    const [stratum, dyingChips] = [strata()[block.stratum], dying()];
    for (let index = 0; index < block.trials; index++) {
      for (let scheme = 0; scheme < chips.length; scheme++) {
        const trial = chips[scheme];
        narrate = block.replay?.trial === index ? narratorOf(block, designs[scheme].name) : undefined;
        const conditional = dyingChips[scheme];
        defects.rekey(index);
        let lost: number;
        if (conditional) {
          lost = lossWithin(stratum, conditional, defects);
          narrate?.(`lost with probability ${lost.toPrecision(3)}, the chance of that many faults in this stratum`);
        } else {
          lost = trial.make(defects, narrate) ? 0 : 1;
          recorder.set(scheme, Observable.faults, trial.faults);
          narrate?.(lost ? 'the chip does not work' : 'the chip works');
        }
        recorder.set(scheme, Observable.lost, lost);
        recorder.set(scheme, Observable.works, 1 - lost);
        if (!ages) continue;
        const hours = lost ? 0 : trial.age(ageing.rekey(index), horizon, narrate);
        if (!lost && hours < Infinity) narrate?.('the chip is down', hours);
        const cause = lost ? 'defects' : trial.uncovered ? 'uncovered failure' : 'spares used up';
        recordLife(recorder, scheme, hours, Cause[cause]);
      }
      recorder.endTrial(index);
    }
  }

  return {
    // The pilot needs every chip built, which checking a campaign should not wait for.
    get strata() {
      return strata();
    },
    observables: OBSERVABLES,
    estimands: ESTIMANDS,
    series: ages ? series : [],
    failure: ages ? 'failed' : 'lost',
    runBlock,
  };
}

function narratorOf({ replay }: Block, scheme: string): Narrator {
  return (event, hours) =>
    replay?.log({ event: `${scheme}: ${event}`, ...(hours !== undefined && { at: `${hours.toPrecision(6)} hours` }) });
}
