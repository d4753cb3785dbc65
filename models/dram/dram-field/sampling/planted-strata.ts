/**
 * A stratum of the histories that hold a cut set. A trial plants one among a node's other faults; a history with n of
 * them is then n times too likely, and has weight 1 / n (Karp and Luby). The stratum's weight is their expected number.
 */
import { sum } from '../../../../shared/numerics/arrays.js';
import { once } from '../../../../shared/once.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import { CountedHistories } from '../../../parts/dram/arrivals/counted.js';
import { SparseVariation } from '../../../parts/dram/arrivals/device-variation.js';
import type { History } from '../../../parts/dram/arrivals/history.js';
import type { Failure } from '../../../parts/dram/failure-bounds.js';
import type { NodeClass } from '../../../parts/dram/hardware.js';
import type { NodeTrial } from '../node-trial.js';
import type { CutSetCounter } from './planting/cut-set-counter.js';
import type { CutSetType, Planter } from './planting/planter.js';
import { blockTrials, workOf, type Context, type NodeGroup, type Source } from './source.js';

/** Planting a fault is this much work beside judging it. */
const PLANTING_WORK = 1.5;
/** Below this mean count of other faults, the nodes that have any hold nearly all the variance, and are a stratum. */
const FEW_OTHERS = 0.25;

/** One scheme's UEs or SDCs. Those with equal criteria share a planter and a counter. */
export interface Target {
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

/** The faults that were not planted. */
interface Background {
  readonly name: string;
  readonly probability: number;
  add(planting: Planting, random: Random): void;
}

export function expectedCutSets(target: Target, group: NodeGroup): number {
  return sum(plantingsOf(target, group).map(({ mean }) => mean));
}

/** Histories that hold a cut set of an `earlier` target belong to its strata. */
export function plantedSources(
  target: Target,
  earlier: readonly Target[],
  group: NodeGroup,
  trial: NodeTrial,
  context: Context,
): Omit<Source, 'trial' | 'records'>[] {
  const { hardware, protections, history } = context;
  const { planter, counter } = target;
  const plantings = plantingsOf(target, group);
  const expected = expectedCutSets(target, group);
  const meanOf = (value: (each: Planting) => number): number =>
    sum(plantings.map((each) => (each.mean / expected) * value(each)));
  const planted = meanOf(({ type }) => type.faults);
  const faults = planted + meanOf(({ nodes }) => nodes.meanFaults);
  const choice = once(() => new WeightedChoice(plantings.map(({ mean }) => mean)));
  const failure = target.failure === 'ue' ? 'a UE' : 'an SDC';
  return backgroundsOf(group, planter, context).map((background) => ({
    name: `${group.name}, faults that may give scheme ${target.scheme + 1} ${failure}${background.name}`,
    weight: expected * background.probability,
    maxTrialWeight: 1,
    blockTrials: blockTrials(PLANTING_WORK * planted + workOf(faults, hardware, protections)),
    run(block, recorder) {
      const [random, plantingChoice] = [block.random('faults'), choice()];
      for (let index = 0; index < block.trials; index++) {
        const planting = plantings[plantingChoice.draw(random)];
        history.start(planting.nodes, random);
        const ratio = planter.plant(history, planting.nodes, planting.type, random);
        if (ratio === 0) continue;
        background.add(planting, random);
        history.sortByTime();
        trial.play(history, index, block);
        if (!trial.hasFailed || holdsAny(earlier, history)) continue;
        trial.record(recorder);
        // Rounding can put a planted time on the wrong side of a scrub, and leave no set to count.
        recorder.endTrial(index, ratio / Math.max(1, counter.count(history)));
      }
    },
  }));
}

export function holdsAny(targets: readonly Target[], history: History): boolean {
  for (let index = 0; index < targets.length; index++) if (targets[index].counter.count(history, 1) > 0) return true;
  return false;
}

function plantingsOf({ planter }: Target, { classes }: NodeGroup): Planting[] {
  return classes
    .flatMap((nodes) =>
      planter.types.map((type) => ({ nodes, type, mean: nodes.probability * planter.expectedIn(nodes, type) })),
    )
    .filter(({ mean }) => mean > 0);
}

function backgroundsOf(
  { classes, meanFaults }: NodeGroup,
  planter: Planter,
  { hardware, history }: Context,
): Background[] {
  const { cv, hours } = hardware;
  const any = (add: Background['add']): Background[] => [{ name: '', probability: 1, add }];
  if (cv > 0) {
    const variation = new SparseVariation(hardware);
    return any(({ type }, random) => variation.fill(history, random, planter.processes, type.faults));
  }
  if (classes.length > 1 || meanFaults >= FEW_OTHERS)
    return any(({ nodes }, random) => history.addPoisson(nodes.meanFaults, hours, random));
  const some = new CountedHistories(classes, 1, Infinity);
  const addSome: Background['add'] = (_, random) => {
    for (let left = some.drawCount(random).count; left > 0; left--) history.addAny(hours * random.uniform(), random);
  };
  return [
    { name: ', alone', probability: Math.exp(-meanFaults), add: () => undefined },
    { name: ', among others', probability: -Math.expm1(-meanFaults), add: addSome },
  ];
}
