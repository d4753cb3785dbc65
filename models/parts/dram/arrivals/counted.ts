/** Histories with a given range of fault counts, when all devices of a DIMM have the same rates. */
import { sum } from '../../../../shared/numerics/arrays.js';
import { poissonAtLeast, poissonMass } from '../../../../shared/numerics/discrete.js';
import { once } from '../../../../shared/once.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';
import type { NodeClass } from '../hardware.js';
import type { History } from './history.js';

/** The table of counts reaches this many standard deviations, past which lies less than a draw can resolve. */
const DEVIATIONS = 10;
const SHORT_LIST = 16;

/** Nodes of some classes that have exactly, or at least, some number of faults. */
export class CountedHistories {
  readonly probability: number;
  readonly meanFaults: number;
  private times = new Float64Array(SHORT_LIST);
  private readonly table = once(() => this.tabulate());

  constructor(
    private readonly classes: readonly NodeClass[],
    readonly least: number,
    readonly most: number,
  ) {
    const chance = ({ meanFaults }: NodeClass): number =>
      least === most ? poissonMass(least, meanFaults) : poissonAtLeast(least, meanFaults);
    const weights = classes.map((nodes) => nodes.probability * chance(nodes));
    this.probability = sum(weights);
    const typical = classes.map(
      ({ meanFaults }, index) => weights[index] * Math.min(most, Math.max(least, meanFaults)),
    );
    this.meanFaults = sum(typical) / this.probability;
  }

  /** `kinds` is for classes whose `meanFaults` counts only some kinds of fault. */
  draw(history: History, random: Random, kinds?: WeightedChoice): void {
    const { nodes, count } = this.drawCount(random);
    history.start(nodes, random);
    const times = this.sortedTimes(count, history.hardware.hours, random);
    for (let index = 0; index < count; index++) history.addAny(times[index], random, kinds?.draw(random));
  }

  drawCount(random: Random): { readonly nodes: NodeClass; readonly count: number } {
    const { cells, choice } = this.table();
    return cells[cells.length === 1 ? 0 : choice.draw(random)];
  }

  private sortedTimes(count: number, hours: number, random: Random): Float64Array {
    if (count > this.times.length) this.times = new Float64Array(2 * count);
    const { times } = this;
    for (let index = 0; index < count; index++) {
      const time = hours * random.uniform();
      let slot = index;
      for (; count <= SHORT_LIST && slot > 0 && times[slot - 1] > time; slot--) times[slot] = times[slot - 1];
      times[slot] = time;
    }
    if (count > SHORT_LIST) times.subarray(0, count).sort();
    return times;
  }

  private tabulate(): { cells: { nodes: NodeClass; count: number }[]; choice: WeightedChoice } {
    const cells = this.classes.flatMap((nodes) => {
      const spread = DEVIATIONS * Math.sqrt(nodes.meanFaults) + 2 * DEVIATIONS;
      const first = Math.min(this.most, Math.max(this.least, Math.floor(nodes.meanFaults - spread)));
      const last = Math.min(this.most, Math.ceil(Math.max(first, nodes.meanFaults) + spread));
      return Array.from({ length: last - first + 1 }, (_, index) => ({ nodes, count: first + index }));
    });
    const weights = cells.map(({ nodes, count }) => nodes.probability * poissonMass(count, nodes.meanFaults));
    return { cells, choice: new WeightedChoice(weights) };
  }
}
