/** The eight types of fault in a RAM array, and where one falls. */
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Random } from '../../../../shared/random/random.js';

export const FAULT_TYPES = [
  'cell',
  'twoCellsInRow',
  'twoCellsInColumn',
  'row',
  'twoRows',
  'column',
  'twoColumns',
  'chipKill',
] as const;

export type FaultType = (typeof FAULT_TYPES)[number];
export type FaultMeans = Readonly<Record<FaultType, number>>;

export const PAIRINGS = ['adjacent', 'random'] as const;
export type Pairing = (typeof PAIRINGS)[number];

/** The last fault drawn. A fault on one row has `otherRow` equal to `row`, and likewise for columns. */
export class RamFault {
  type: FaultType = 'cell';
  row = 0;
  column = 0;
  otherRow = 0;
  otherColumn = 0;
  private readonly types: WeightedChoice;

  constructor(
    shares: FaultMeans,
    readonly lines: number,
    private readonly pairs: Pairing,
  ) {
    this.types = new WeightedChoice(FAULT_TYPES.map((type) => shares[type]));
  }

  /** Coordinates are scaled uniforms, so arrays of different sizes see their faults in the same places. */
  draw(random: Random): void {
    const { lines } = this;
    const type = (this.type = FAULT_TYPES[this.types.draw(random)]);
    this.row = Math.floor(random.uniform() * lines);
    this.column = Math.floor(random.uniform() * lines);
    const anyDistance = 1 + Math.floor(random.uniform() * (lines - 1));
    const distance = this.pairs === 'random' ? anyDistance : 1;
    const spansRows = type === 'twoRows' || type === 'twoCellsInColumn';
    const spansColumns = type === 'twoColumns' || type === 'twoCellsInRow';
    this.otherRow = spansRows ? (this.row + distance) % lines : this.row;
    this.otherColumn = spansColumns ? (this.column + distance) % lines : this.column;
  }

  get isOnRows(): boolean {
    return this.type === 'row' || this.type === 'twoRows';
  }

  get isOnColumns(): boolean {
    return this.type === 'column' || this.type === 'twoColumns';
  }

  describe(): string {
    if (this.type === 'chipKill') return 'a fault kills the whole array';
    const lines = (side: string, first: number, second: number): string =>
      first === second ? `${side} ${first}` : `${side}s ${first} and ${second}`;
    const [rows, columns] = [lines('row', this.row, this.otherRow), lines('column', this.column, this.otherColumn)];
    return `a fault hits ${this.isOnRows ? `all of ${rows}` : this.isOnColumns ? `all of ${columns}` : `${rows}, ${columns}`}`;
  }
}
