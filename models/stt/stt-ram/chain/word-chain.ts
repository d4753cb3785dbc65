/** One write interval of one word, as a Markov chain on the number of wrong cells in each group of like cells. */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { addCapped, binomialAtLeast, binomialMass } from '../../../../shared/numerics/discrete.js';
import { pow } from '../../../../shared/numerics/power.js';
import type { CellRates } from '../population.js';
import type { Protection } from '../protection.js';
import type { Schedule, Step } from '../schedule.js';
import type { ReadOutcome } from './read-outcomes.js';
import { Reward, Transition, Powers } from './transition.js';

export interface CellGroup extends CellRates {
  readonly cells: number;
  /** The chance that a cell is still wrong after a write and all its retries. */
  readonly stuck: number;
}

/** The chances that a wrong cell stays wrong and that a right one goes wrong. */
type Change = (group: CellGroup) => readonly [stay: number, flip: number];

/** Every way to have at most `most` wrong cells, starting with none. */
export function statesOf(sizes: readonly number[], most: number): number[][] {
  if (sizes.length === 0) return [[]];
  return range(Math.min(most, sizes[0]) + 1).flatMap((wrong) =>
    statesOf(sizes.slice(1), most - wrong).map((others) => [wrong, ...others]),
  );
}

export class WordChain {
  /** The last state, past these, stands for more wrong cells than are counted. */
  private readonly states: number[][];
  private readonly most: number;
  private readonly written: Transition;
  private readonly usual: Powers | undefined;
  private readonly cycle: Powers;
  private readonly disturbed: Transition;
  private readonly restored: Transition;

  constructor(
    private readonly protection: Protection,
    private readonly outcomes: readonly ReadOutcome[],
    private readonly schedule: Schedule,
    private readonly groups: readonly CellGroup[],
  ) {
    this.most = outcomes.length - 2;
    this.states = statesOf(
      groups.map(({ cells }) => cells),
      this.most,
    );
    this.written = this.changing(({ stuck }) => [1, protection.params.toggleFraction * stuck], 1);
    this.disturbed = this.changing(({ disturb }) => [1, -Math.expm1(-disturb)]);
    this.restored = this.changing(({ disturb, stuck }) => [stuck, -Math.expm1(-disturb) * stuck]);
    const closing = this.stepping(schedule.closing);
    if (schedule.repeats === 0) this.cycle = new Powers(closing);
    else {
      const usual = this.stepping(schedule.usual);
      this.usual = new Powers(usual);
      this.cycle = new Powers(this.usual.after(usual, schedule.repeats - 1).followedBy(closing));
    }
  }

  /** The mean rewards from the write to the end of this many steps. */
  rewardsAfter(steps: number): Float64Array {
    const rest = steps % (this.schedule.repeats + 1);
    const cycled = this.cycle.after(this.written, (steps - rest) / (this.schedule.repeats + 1));
    const { cells, states } = this.usual?.after(cycled, rest) ?? cycled;
    return cells.subarray(states);
  }

  private stepping({ seconds, hiddenReads, restoreFrom, isDemand }: Step): Transition {
    const size = this.states.length + 1;
    const read = new Transition(size, size);
    for (let state = 0; state < size; state++) {
      const wrong = this.states.at(state);
      const { passes, due, sdc } = this.outcomes[wrong ? sum(wrong) : this.most + 1];
      const restores = sum(passes.slice(restoreFrom));
      const leaves = sum(passes.slice(0, restoreFrom));
      const start = state * read.width;
      for (let cell = start; cell < start + size; cell++) {
        read.cells[cell] = leaves * this.disturbed.cells[cell] + restores * this.restored.cells[cell];
      }
      const rewards = read.cells.subarray(start + size);
      rewards[Reward.due] = due;
      rewards[Reward.sdc] = sdc;
      rewards[isDemand ? Reward.demands : Reward.scrubs] = leaves + restores;
      rewards[Reward.restores] = restores;
      rewards[Reward.corrected] = sum(passes.map((chance, errors) => chance * errors));
      rewards[Reward.retryPulses] = wrong ? restores * this.retryPulses(wrong) : 0;
    }
    return this.changing(({ disturb, idle }) => [1, -Math.expm1(-hiddenReads * disturb - seconds * idle)]).followedBy(
      read,
    );
  }

  /** A restore gets a further pulse for as long as any cell is still wrong. */
  private retryPulses(wrong: readonly number[]): number {
    let pulses = 0;
    for (let tries = 1; tries <= this.protection.scheme.writeRetries; tries++) {
      const logsRight = this.groups.map(({ cells, disturb, pulseFailure }, group) => {
        const logOf = (count: number, chance: number): number =>
          count > 0 ? count * Math.log1p(-chance * pow(pulseFailure, tries)) : 0;
        return logOf(wrong[group], 1) + logOf(cells - wrong[group], -Math.expm1(-disturb));
      });
      pulses -= Math.expm1(sum(logsRight));
    }
    return pulses;
  }

  /** Every cell changes on its own. */
  private changing(change: Change, rows = this.states.length + 1): Transition {
    const { states, most } = this;
    const laws = this.groups.map((group) => {
      const [stay, flip] = change(group);
      return range(rows === 1 ? 1 : Math.min(most, group.cells) + 1).map((wrong) =>
        addCapped(cappedBinomial(wrong, stay, most), cappedBinomial(group.cells - wrong, flip, most)),
      );
    });
    const transition = new Transition(rows, states.length + 1);
    for (let row = 0; row < rows; row++) {
      const start = row * transition.width;
      const ends = states.at(row)?.map((wrong, group) => laws[group][wrong]);
      transition.cells[start + states.length] = ends ? ends.reduce(addCapped)[most + 1] : 1;
      for (let column = 0; ends && column < states.length; column++) {
        let chance = 1;
        for (let group = 0; group < ends.length; group++) chance *= ends[group][states[column][group]];
        transition.cells[start + column] = chance;
      }
    }
    return transition;
  }
}

function cappedBinomial(trials: number, probability: number, most: number): number[] {
  const law: number[] = [];
  for (let count = 0; count <= most; count++) law.push(count > trials ? 0 : binomialMass(count, trials, probability));
  law.push(binomialAtLeast(most + 1, trials, probability));
  return law;
}
