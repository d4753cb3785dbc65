import { positionsOf } from '../../../../shared/model.js';

/** What a word gathers on its way. The first two are the chances of having failed, after which it gathers nothing. */
export const GAINS = ['due', 'sdc', 'demands', 'scrubs', 'restores', 'corrected', 'retryPulses'] as const;
export const Gain = positionsOf(GAINS);

/** A stretch of an interval. Each row is a start, and holds the chance of ending in each state and then the mean gains. */
export class Passage {
  readonly width: number;
  readonly cells: Float64Array;

  constructor(
    readonly rows: number,
    readonly states: number,
  ) {
    this.width = states + GAINS.length;
    this.cells = new Float64Array(rows * this.width);
  }

  followedBy(next: Passage): Passage {
    const { rows, states, width, cells } = this;
    const result = new Passage(rows, states);
    const [later, sums] = [next.cells, result.cells];
    for (let start = 0; start < cells.length; start += width) {
      for (let gain = start + states; gain < start + width; gain++) sums[gain] = cells[gain];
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
    for (let column = start; column <= start + this.states + Gain.sdc; column++) {
      if (largest < 0 || cells[column] > cells[largest]) {
        if (largest >= 0) rest += cells[largest];
        largest = column;
      } else rest += cells[column];
    }
    cells[largest] = 1 - rest;
  }
}

/** Repeats a passage any number of times, by squaring. */
export class Powers {
  private readonly squares: Passage[];

  constructor(passage: Passage) {
    this.squares = [passage];
  }

  after(start: Passage, times: number): Passage {
    const { squares } = this;
    let result = start;
    for (let bit = 0, left = times; left > 0; bit++, left = Math.floor(left / 2)) {
      if (bit === squares.length) squares.push(squares[bit - 1].followedBy(squares[bit - 1]));
      if (left % 2 === 1) result = result.followedBy(squares[bit]);
    }
    return result;
  }
}
