/** Strata for counts of faults, repairs and swaps, which follow from a node's permanent faults above all. */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import { CountedHistories } from '../../../parts/dram/arrivals/counted.js';
import type { Hardware, NodeClass } from '../../../parts/dram/hardware.js';
import { isPermanent, modeOf } from '../../../parts/dram/rates.js';
import { followsUe, NodeTrial } from '../node-trial.js';
import { repairsAnything } from '../repair/repairs.js';
import {
  blockTrials,
  historiesWith,
  workOf,
  type Context,
  type Histories,
  type NodeGroup,
  type Source,
} from './source.js';

/** Above this mean count, nodes with one fault or none are too few to be strata. */
const FEW_FAULTS = 3;
/** The observables that a transient fault can raise by itself. */
const OF_ANY_FAULT = ['ce', 'hidden', 'faults'];

interface NodeStratum extends Histories {
  readonly name: string;
  readonly hasPermanent: boolean;
}

/** `failures` has them record UEs as well, for a replay to find when no other strata do. */
export function upkeepSources(context: Context, groups: readonly NodeGroup[], failures: boolean): Source[] {
  const { hardware, protections, wanted, history } = context;
  const trial = new NodeTrial(hardware, protections, wanted, { failures, upkeep: true });
  const byClass = protections.some(({ scheme }) => repairsAnything(scheme.repair));
  return groups.flatMap((group) => {
    const isSparse = hardware.cv === 0 && group.classes[0].hotDimms === 0 && group.meanFaults < FEW_FAULTS;
    const strata = isSparse ? byPermanentFaults(group.classes[0], hardware, byClass) : [anyFaults(group, hardware)];
    return strata
      .filter(
        (stratum) =>
          stratum.probability > 0 && (stratum.hasPermanent || wanted.some((name) => OF_ANY_FAULT.includes(name))),
      )
      .map((stratum) => ({
        name: `${group.name}, ${stratum.name}`,
        weight: stratum.probability,
        countSkewness: stratum.countSkewness,
        blockTrials: blockTrials(1 + workOf(stratum.meanFaults, hardware, protections)),
        trial,
        records: (scheme, observable) =>
          (failures || !followsUe(protections[scheme], observable)) &&
          observable !== 'lifetime' &&
          (stratum.hasPermanent || OF_ANY_FAULT.includes(observable)),
        run(block, recorder) {
          const random = block.random('faults');
          for (let index = 0; index < block.trials; index++) {
            stratum.draw(history, random);
            if (history.count === 0) continue;
            trial.play(history, index, block);
            trial.record(recorder);
            recorder.endTrial(index);
          }
        },
      }));
  });
}

function anyFaults(group: NodeGroup, hardware: Hardware): NodeStratum {
  return Object.assign(historiesWith(1, group, hardware), { name: 'any faults', hasPermanent: true });
}

/** Whether a lone fault is repaired depends on little but its class, so strata by class leave little variance. */
function byPermanentFaults(nodes: NodeClass, { rates, modes, hours }: Hardware, byClass: boolean): NodeStratum[] {
  const ratesOf = (test: (kind: number) => boolean): number[] => rates.map((rate, kind) => (test(kind) ? rate : 0));
  const meanOf = (some: readonly number[]): number => nodes.meanFaults && (nodes.meanFaults * sum(some)) / sum(rates);
  const [permanent, transient] = [ratesOf(isPermanent), ratesOf((kind) => !isPermanent(kind))];
  const [transientKinds, meanTransient] = [new WeightedChoice(transient), meanOf(transient)];

  const withPermanent = (name: string, least: number, most: number, some: readonly number[]): NodeStratum => {
    const counted = new CountedHistories([{ ...nodes, meanFaults: meanOf(permanent) }], least, most);
    const kinds = new WeightedChoice(some);
    return {
      name,
      hasPermanent: true,
      probability: sum(some) && (counted.probability * sum(some)) / sum(permanent),
      meanFaults: counted.meanFaults + meanTransient,
      draw(history, random) {
        counted.draw(history, random, kinds);
        history.addPoisson(meanTransient, hours, random, transientKinds);
        history.sortByTime();
      },
    };
  };
  const ofClass = (name: string): NodeStratum => {
    const own = range(rates.length).map((kind) => (modes[modeOf(kind)].name === name ? permanent[kind] : 0));
    return withPermanent(`one permanent ${name} fault`, 1, 1, own);
  };
  const transients = new CountedHistories([{ ...nodes, meanFaults: meanTransient }], 1, Infinity);
  return [
    {
      name: 'transient faults only',
      hasPermanent: false,
      probability: transients.probability * Math.exp(-meanOf(permanent)),
      meanFaults: transients.meanFaults,
      draw: (history, random) => transients.draw(history, random, transientKinds),
    },
    ...(byClass
      ? [...new Set(modes.map(({ name }) => name))].map(ofClass)
      : [withPermanent('one permanent fault', 1, 1, permanent)]),
    withPermanent('two permanent faults', 2, 2, permanent),
    withPermanent('more permanent faults', 3, Infinity, permanent),
  ];
}
