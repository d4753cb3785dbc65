/** Divides nodes by their hot hardware and by their numbers of channel and device faults. */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { poissonAtLeast, poissonMass } from '../../../../shared/numerics/discrete.js';
import { once } from '../../../../shared/once.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import type { Hardware, NodeClass } from '../../../parts/dram/hardware.js';
import { Mode } from '../../../parts/dram/rates.js';
import { CountedHistories } from '../../../parts/dram/arrivals/counted.js';
import { faultCountSkewness, SparseVariation } from '../../../parts/dram/arrivals/device-variation.js';
import type { History } from '../../../parts/dram/arrivals/history.js';
import type { Params } from '../schema.js';
import { WHOLE_CHANNEL, type FaultBudget } from './judge.js';
import type { NodeLife } from './node-life.js';

/** Counts of device faults past the least that can cause a loss, each with a stratum of its own. */
const COUNTS_APART = 2;
/** A scheme that needs more faults than this gets no further strata. */
const MOST_COUNTS = 32;
/** Above this mean, nodes with only a few faults are too rare to be strata. */
const FEW_FAULTS = 4;
/** A permanent fault of this kind has the region of a dead channel. */
const WHOLE_DEVICE = 2 * Mode.multiRank + 1;

type Counts = readonly [least: number, most: number];
const ANY: Counts = [0, Infinity];

/** The nodes whose number of channel faults, or of device faults, lies in one range. */
interface FaultCountClass {
  readonly name: string;
  readonly weight: number;
  readonly meanFaults: number;
  readonly mostFaults: number;
  readonly countSkewness?: number;
  draw(history: History, random: Random): void;
}

export interface Source extends Omit<FaultCountClass, 'mostFaults'> {
  readonly budget: FaultBudget;
}

export function meanChannelFaults({ channelFit, scale, dataChannels }: Params, hours: number): number {
  return channelFit * scale * 1e-9 * hours * (dataChannels + 1);
}

export function allNodes(hardware: Hardware, channelMean: number): Source {
  return combine(channelFaults(ANY, channelMean), deviceFaults(ANY, hardware.classes, hardware));
}

export function stratify(hardware: Hardware, channelMean: number, nodes: readonly NodeLife[]): Source[] {
  const heats = [false, true].map((hot) => hardware.classes.filter(({ hotDimms }) => hotDimms > 0 === hot));
  const upTo = (tail: number): Counts[] => range(tail + 1).map((count) => [count, count < tail ? count : Infinity]);
  return upTo(channelMean < FEW_FAULTS ? 2 : 0).flatMap((channels) => {
    const firstLoss = (node: NodeLife): number =>
      range(MOST_COUNTS).find((devices) => node.canRaise('anyLoss', { channels: channels[1], devices })) ?? 0;
    return heats
      .filter((classes) => classes.length > 0)
      .flatMap((classes) => {
        // Devices with rates of their own cannot be drawn to a given count.
        const isCounted = hardware.cv === 0 && meanFaultsOf(classes) < FEW_FAULTS;
        return upTo(isCounted ? COUNTS_APART + Math.max(...nodes.map(firstLoss)) : 0).map((devices) =>
          combine(channelFaults(channels, channelMean), deviceFaults(devices, classes, hardware)),
        );
      })
      .filter(({ weight }) => weight > 0);
  });
}

function combine(channels: FaultCountClass, devices: FaultCountClass): Source {
  return {
    name: `${channels.name} and ${devices.name}`,
    weight: channels.weight * devices.weight,
    meanFaults: channels.meanFaults + devices.meanFaults,
    countSkewness: devices.countSkewness,
    budget: { channels: channels.mostFaults, devices: devices.mostFaults },
    draw(history, random) {
      devices.draw(history, random);
      channels.draw(history, random);
    },
  };
}

function channelFaults([least, most]: Counts, mean: number): FaultCountClass {
  const counts = most > least && mean > 0 ? Math.ceil(mean + 10 * Math.sqrt(mean) + 20) : 1;
  const further = once(() => new WeightedChoice(range(counts).map((more) => poissonMass(least + more, mean))));
  return {
    name: `${describe([least, most])} channel`,
    weight: (least === most ? poissonMass : poissonAtLeast)(least, mean),
    meanFaults: Math.max(least, mean),
    mostFaults: mean > 0 ? most : 0,
    draw(history, random) {
      const { hours, params } = history.hardware;
      const count = least + (counts > 1 ? further().draw(random) : 0);
      for (let added = 0; added < count; added++)
        history.add(hours * random.uniform(), random.below(params.dimms), WHOLE_DEVICE, 0, random).device =
          WHOLE_CHANNEL;
      if (count > 0) history.sortByTime();
    },
  };
}

function deviceFaults(counts: Counts, classes: readonly NodeClass[], hardware: Hardware): FaultCountClass {
  const histories = new CountedHistories(classes, ...counts);
  const variation = once(() => new SparseVariation(hardware));
  const choice = new WeightedChoice(classes.map(({ probability }) => probability));
  return {
    name: `${describe(counts)} device faults${classes[0].hotDimms > 0 ? ', with hot hardware' : ''}`,
    weight: histories.probability,
    meanFaults: histories.meanFaults,
    mostFaults: hardware.meanFaults > 0 ? counts[1] : 0,
    countSkewness: faultCountSkewness(hardware, classes),
    draw(history, random) {
      if (hardware.cv === 0) histories.draw(history, random);
      else {
        history.start(classes[choice.draw(random)], random);
        variation().fill(history, random);
      }
    },
  };
}

function meanFaultsOf(classes: readonly NodeClass[]): number {
  const weight = sum(classes.map(({ probability }) => probability));
  return sum(classes.map(({ probability, meanFaults }) => probability * meanFaults)) / weight;
}

function describe([least, most]: Counts): string {
  return `${least}${most > least ? ' or more' : ''}`;
}
