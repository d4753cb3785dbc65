/** What the ways of drawing a node's life have in common. */
import type { Block, Recorder, Stratum } from '../../../../shared/model.js';
import { sum } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import { CountedHistories } from '../../../parts/dram/arrivals/counted.js';
import { faultCountSkewness, SparseVariation } from '../../../parts/dram/arrivals/device-variation.js';
import type { History } from '../../../parts/dram/arrivals/history.js';
import type { Hardware, NodeClass } from '../../../parts/dram/hardware.js';
import type { NodeTrial } from '../node-trial.js';
import type { FieldProtection } from '../protection.js';
import { usesCache } from '../repair/repairs.js';
import type { Params } from '../schema.js';

/** Faults judged in a block. */
const BLOCK_FAULTS = 2 ** 14;

/** A stratum, and how its trials are run. */
export interface Source extends Omit<Stratum, 'isCertain' | 'eventWorth'> {
  readonly trial: NodeTrial;
  /** False where this stratum leaves an observable at 0. */
  records(scheme: number, observable: string): boolean;
  run(block: Block, recorder: Recorder): void;
}

export interface Context {
  readonly hardware: Hardware<Params>;
  readonly protections: readonly FieldProtection[];
  /** The observables that the campaign's metrics need. */
  readonly wanted: readonly string[];
  readonly history: History;
}

/** Some classes of nodes together. */
export class NodeGroup {
  readonly probability: number;
  readonly meanFaults: number;
  private readonly choice: WeightedChoice;

  constructor(
    readonly name: string,
    readonly classes: readonly NodeClass[],
  ) {
    this.probability = sum(classes.map(({ probability }) => probability));
    this.meanFaults = sum(classes.map((nodes) => nodes.probability * nodes.meanFaults)) / this.probability;
    this.choice = new WeightedChoice(classes.map(({ probability }) => probability));
  }

  draw(random: Random): NodeClass {
    return this.classes[this.classes.length === 1 ? 0 : this.choice.draw(random)];
  }
}

/** Hot hardware is rare but brings most failures. */
export function groupsByHeat({ classes }: Hardware): NodeGroup[] {
  const nameOf = ({ hotNode, hotDimms }: NodeClass): string =>
    hotNode ? 'hot node' : hotDimms > 0 ? 'node with hot DIMMs' : 'ordinary node';
  const named = (name: string): NodeClass[] => classes.filter((nodes) => nameOf(nodes) === name);
  return [...new Set(classes.map(nameOf))].map((name) => new NodeGroup(name, named(name)));
}

export interface Histories {
  readonly probability: number;
  readonly meanFaults: number;
  readonly countSkewness?: number;
  draw(history: History, random: Random): void;
}

/** Includes all nodes with at least so many faults. Devices with rates of their own cannot be drawn to a count. */
export function historiesWith(leastFaults: number, group: NodeGroup, hardware: Hardware): Histories {
  if (hardware.cv === 0) return new CountedHistories(group.classes, leastFaults, Infinity);
  const variation = new SparseVariation(hardware);
  return {
    probability: group.probability,
    meanFaults: group.meanFaults + 0.25,
    countSkewness: faultCountSkewness(hardware, group.classes),
    draw(history, random) {
      history.start(group.draw(random), random);
      variation.fill(history, random);
    },
  };
}

/** The work of judging a node's faults, each of which is also compared with those already in its DIMM. */
export function workOf(faults: number, { params }: Hardware, protections: readonly FieldProtection[]): number {
  const schemes = sum(protections.map(({ scheme }) => (usesCache(scheme.repair) ? 3 : 1)));
  return ((1 + schemes) / 2) * faults * (1 + faults / (8 * params.dimms));
}

export function blockTrials(work: number): number {
  return pow(2, Math.min(40, Math.max(0, Math.round(Math.log2(BLOCK_FAULTS / work)))));
}
