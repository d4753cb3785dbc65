import { positionsOf } from '../../../../shared/model.js';

/** The rewards of a Markov reward model. The first two are the chances of having failed, after which nothing accrues. */
export const REWARDS = ['due', 'sdc', 'demands', 'scrubs', 'restores', 'corrected', 'retryPulses'] as const;
export const Reward = positionsOf(REWARDS);

/** A stretch of an interval. Each row is a start, and holds the chance of ending in each state and then the mean rewards. */
export class Transition {
  readonly width: number;
  readonly cells: Float64Array;

  constructor(
    readonly rows: number,
    readonly states: number,
  ) {
    this.width = states + REWARDS.length;
    this.cells = new Float64Array(rows * this.width);
  }

  followedBy(next: Transition): Transition {
    const { rows, states, width, cells } = this;
    const result = new Transition(rows, states);
    const [later, sums] = [next.cells, result.cells];
    for (let start = 0; start < cells.length; start += width) {
      for (let reward = start + states; reward < start + width; reward++) sums[reward] = cells[reward];
      for (let via = 0; via < states; via++) {
        const chance = cells[start + via];
        if (chance === 0) continue;
        for (let column = 0; column < width; column++) sums[start + column] += chance * later[via * width + column];
      }
      result.balance(start);
    }
    return result;
  }

  /**
   * Small chances are sums of products, and accurate. One that is nearly 1 is not, and squaring would double its error
   * each time, so it is taken as what the others leave.
   */
  private balance(start: number): void {
    const { cells } = this;
    let rest = 0;
    let largest = -1;
    for (let column = start; column <= start + this.states + Reward.sdc; column++) {
      if (largest < 0 || cells[column] > cells[largest]) {
        if (largest >= 0) rest += cells[largest];
        largest = column;
      } else rest += cells[column];
    }
    cells[largest] = 1 - rest;
  }
}

/** Repeats a transition any number of times, by squaring. */
export class Powers {
  private readonly squares: Transition[];

  constructor(transition: Transition) {
    this.squares = [transition];
  }

  after(start: Transition, times: number): Transition {
    const { squares } = this;
    let result = start;
    for (let bit = 0, left = times; left > 0; bit++, left = Math.floor(left / 2)) {
      if (bit === squares.length) squares.push(squares[bit - 1].followedBy(squares[bit - 1]));
      if (left % 2 === 1) result = result.followedBy(squares[bit]);
    }
    return result;
  }
}
