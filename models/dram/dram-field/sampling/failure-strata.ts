/** Strata for UEs and SDCs. Histories are divided by the rarest sort of cut set that they hold. */
import { range } from '../../../../shared/numerics/arrays.js';
import type { Failure } from '../../../parts/dram/failure-bounds.js';
import { isSilentFailure } from '../metrics.js';
import { followsUe, NodeTrial } from '../node-trial.js';
import { expectedCutSets, holdsAny, plantedSources, type Target } from './planted-strata.js';
import { criterionOf, isLooser } from './planting/criterion.js';
import { CutSetCounter } from './planting/cut-set-counter.js';
import { CutSets } from './planting/cut-sets.js';
import { Planter } from './planting/planter.js';
import {
  blockTrials,
  historiesWith,
  workOf,
  type Context,
  type Histories,
  type NodeGroup,
  type Source,
} from './source.js';

/** A criterion needs no stratum when a looser one has one, and at most this many times its cut sets. */
const SHARING = 4;

export function failureSources(context: Context, groups: readonly NodeGroup[]): Source[] {
  const { hardware, protections, wanted } = context;
  const trial = new NodeTrial(hardware, protections, wanted, { failures: true, upkeep: false });
  const targets = targetsOf(context);
  return groups.flatMap((group) => {
    const expected = new Map(targets.map((target) => [target, expectedCutSets(target, group)]));
    const meanOf = (target: Target): number => expected.get(target) ?? 0;
    const covers = (leader: Target, target: Target): boolean =>
      meanOf(leader) <= SHARING * meanOf(target) &&
      isLooser(leader.planter.cutSets.criterion, target.planter.cutSets.criterion);
    const historiesFor = (some: readonly Target[]): Histories =>
      historiesWith(Math.min(...some.map(({ counter }) => counter.fewestFaults)), group, hardware);

    let open = targets.filter((target) => meanOf(target) > 0);
    const leaders: Target[] = [];
    for (const target of open.toSorted((a, b) => meanOf(b) - meanOf(a))) {
      const isRare = meanOf(target) < historiesFor([target]).probability;
      if (isRare && !leaders.some((leader) => covers(leader, target))) leaders.unshift(target);
    }

    const sources = leaders.flatMap((leader, index): Source[] => {
      const records = recordsOf(open, context);
      open = open.filter((target) => !covers(leader, target));
      const planted = plantedSources(leader, leaders.slice(0, index), group, trial, context);
      return planted.map((source) => ({ ...source, trial, records }));
    });
    if (open.length === 0) return sources;
    const histories = historiesFor(open);
    const rest: Source = {
      name: `${group.name}, ${leaders.length > 0 ? 'other' : 'enough'} faults`,
      weight: histories.probability,
      countSkewness: histories.countSkewness,
      blockTrials: blockTrials(workOf(histories.meanFaults, hardware, protections)),
      trial,
      records: recordsOf(open, context),
      run(block, recorder) {
        const random = block.random('faults');
        for (let index = 0; index < block.trials; index++) {
          histories.draw(context.history, random);
          trial.play(context.history, index, block);
          if (trial.hasFailed && !holdsAny(leaders, context.history) && trial.record(recorder))
            recorder.endTrial(index);
        }
      },
    };
    return [...sources, rest];
  });
}

function targetsOf({ hardware, protections, wanted }: Context): Target[] {
  const failures: Failure[] = wanted.some(isSilentFailure) ? ['ue', 'sdc'] : ['ue'];
  const known = new Map<string, Pick<Target, 'planter' | 'counter'>>();
  return failures.flatMap((failure) =>
    range(protections.length)
      .filter((scheme) => protections[scheme].bounds.fewestFaults(failure) < Infinity)
      .map((scheme) => {
        const criterion = criterionOf(protections[scheme], failure, hardware);
        const key = JSON.stringify(criterion);
        let tools = known.get(key);
        if (!tools) {
          const cutSets = new CutSets(criterion, hardware, hardware.hours, 1 + hardware.cv * hardware.cv);
          known.set(key, (tools = { planter: new Planter(cutSets), counter: new CutSetCounter(cutSets) }));
        }
        return { scheme, failure, ...tools };
      }),
  );
}

/** A stratum records a failure only while some of the histories that can have it are in no earlier stratum. */
function recordsOf(open: readonly Target[], { protections }: Context): Source['records'] {
  const isOpen = (scheme: number, failure: Failure): boolean =>
    open.some((target) => target.scheme === scheme && target.failure === failure);
  return (scheme, observable) =>
    followsUe(protections[scheme], observable) &&
    isOpen(scheme, 'ue') &&
    (!isSilentFailure(observable) || isOpen(scheme, 'sdc'));
}
