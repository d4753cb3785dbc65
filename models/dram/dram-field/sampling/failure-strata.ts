/**
 * Strata for UEs and SDCs. Histories are divided by the rarest sort of cut set that they hold. A stratum plants one such
 * set among a node's ordinary faults; a history with n of them is then n times too likely, and has weight 1 / n (Karp
 * and Luby). Its own weight is the expected number of those sets.
 */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { once } from '../../../../shared/once.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import { SparseVariation } from '../../../parts/dram/arrivals/device-variation.js';
import type { History } from '../../../parts/dram/arrivals/history.js';
import type { Failure } from '../../../parts/dram/failure-bounds.js';
import type { NodeClass } from '../../../parts/dram/hardware.js';
import { isSilentFailure } from '../metrics.js';
import { followsUe, NodeTrial } from '../node-trial.js';
import { criterionOf, isLooser } from './planting/criterion.js';
import { CutSetCounter } from './planting/cut-set-counter.js';
import { CutSets } from './planting/cut-sets.js';
import { Planter, type CutSetType } from './planting/planter.js';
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
/** Planting a fault is this much work beside judging it. */
const PLANTING_WORK = 1.5;

/** One scheme's UEs or SDCs. Those with equal criteria share a planter and a counter. */
interface Target {
  readonly scheme: number;
  readonly failure: Failure;
  readonly planter: Planter;
  readonly counter: CutSetCounter;
}

/** Cut sets of one type in one class of nodes, and a bound on their mean number in any node. */
interface Planting {
  readonly nodes: NodeClass;
  readonly type: CutSetType;
  readonly mean: number;
}

export function failureSources(context: Context, groups: readonly NodeGroup[]): Source[] {
  const { hardware, protections, wanted } = context;
  const trial = new NodeTrial(hardware, protections, wanted, { failures: true, upkeep: false });
  const targets = targetsOf(context);
  return groups.flatMap((group) => {
    const expected = new Map(targets.map((target) => [target, sum(plantings(target, group).map(({ mean }) => mean))]));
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

    const sources = leaders.map((leader, index): Source => {
      const records = recordsOf(open, context);
      open = open.filter((target) => !covers(leader, target));
      return { ...plantedSource(leader, leaders.slice(0, index), group, trial, context), trial, records };
    });
    if (open.length === 0) return sources;
    const histories = historiesFor(open);
    const rest: Source = {
      name: `${group.name}, ${leaders.length > 0 ? 'other' : 'enough'} faults`,
      weight: histories.probability,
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

function plantings({ planter }: Target, { classes }: NodeGroup): Planting[] {
  return classes.flatMap((nodes) =>
    planter.types.map((type) => ({ nodes, type, mean: nodes.probability * planter.expectedIn(nodes, type) })),
  );
}

function plantedSource(
  target: Target,
  earlier: readonly Target[],
  group: NodeGroup,
  trial: NodeTrial,
  { hardware, protections, history }: Context,
): Omit<Source, 'trial' | 'records'> {
  const { planter, counter } = target;
  const cells = plantings(target, group).filter(({ mean }) => mean > 0);
  const weight = sum(cells.map(({ mean }) => mean));
  const meanOf = (value: (cell: Planting) => number): number =>
    sum(cells.map((cell) => (cell.mean / weight) * value(cell)));
  const planted = meanOf(({ type }) => type.faults);
  const faults = planted + meanOf(({ nodes }) => nodes.meanFaults);
  const choice = once(() => new WeightedChoice(cells.map(({ mean }) => mean)));
  const variation = hardware.cv > 0 ? new SparseVariation(hardware) : undefined;
  return {
    name: `${group.name}, faults that may give scheme ${target.scheme + 1} ${target.failure === 'ue' ? 'a UE' : 'an SDC'}`,
    weight,
    maxTrialWeight: 1,
    blockTrials: blockTrials(PLANTING_WORK * planted + workOf(faults, hardware, protections)),
    run(block, recorder) {
      const [random, cellChoice] = [block.random('faults'), choice()];
      for (let index = 0; index < block.trials; index++) {
        const { nodes, type } = cells[cellChoice.draw(random)];
        history.start(nodes, random);
        const ratio = planter.plant(history, nodes, type, random);
        if (ratio === 0) continue;
        if (variation) variation.fill(history, random, planter.processes, type.faults);
        else {
          history.addPoisson(nodes.meanFaults, hardware.hours, random);
          history.sortByTime();
        }
        trial.play(history, index, block);
        if (!trial.hasFailed || holdsAny(earlier, history)) continue;
        trial.record(recorder);
        // Rounding can put a planted time on the wrong side of a scrub, and leave no set to count.
        recorder.endTrial(index, ratio / Math.max(1, counter.count(history)));
      }
    },
  };
}

function holdsAny(targets: readonly Target[], history: History): boolean {
  for (let index = 0; index < targets.length; index++) if (targets[index].counter.count(history, 1) > 0) return true;
  return false;
}
