/** Stapper's fault patterns: only the number of faults of each type counts, as if no two shared a line. */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import type { Random } from '../../../../shared/random/random.js';
import { shortageOf, type Cause, type Narrator, type Unit } from '../unit.js';
import type { FaultMeans, RamFault } from './faults.js';

/**
 * The lines taken when `rows` and `columns` are wanted, or Infinity if they do not fit. Whole-line faults must fit on their
 * own side, so any excess is pairs of cells, and each of those then takes two lines of the other kind.
 */
function linesTaken(rows: number, columns: number, spares: number): number {
  const excess = Math.max(0, rows - spares, columns - spares);
  return Math.min(rows, columns) + 2 * excess > spares ? Infinity : rows + columns + excess;
}

/** Terms share^count / count! multiply into the multinomial weight of a pattern, short of the total's factorial. */
export function patternSurvival(spares: number, shares: FaultMeans, maxFaults: number): number[] {
  const most = 2 * spares;
  const termsOf = (share: number): number[] => {
    const terms = [1];
    for (let count = 1; count <= most; count++) terms.push((terms[count - 1] * share) / count);
    return terms;
  };
  /** weights[lines wanted][faults] for one side's single lines, double lines and pairs of cells. */
  const sideOf = (...types: number[]): Float64Array[] => {
    const [single, double, pair] = types.map(termsOf);
    const weights = range(most + 1).map(() => new Float64Array(most + 1));
    for (let doubles = 0; 2 * doubles <= spares; doubles++) {
      for (let singles = 0, forced = 2 * doubles; forced <= spares; singles++, forced++) {
        for (let pairs = 0; forced + pairs <= most; pairs++)
          weights[forced + pairs][doubles + singles + pairs] += double[doubles] * single[singles] * pair[pairs];
      }
    }
    return weights;
  };
  const rowSide = sideOf(shares.row, shares.twoRows, shares.twoCellsInRow);
  const columnSide = sideOf(shares.column, shares.twoColumns, shares.twoCellsInColumn);
  // byLines[lines taken][faults], before lone cells, which fit wherever a line is left.
  const byLines = range(most + 1).map(() => new Float64Array(most + 1));
  rowSide.forEach((rowWeights, rows) =>
    columnSide.forEach((columnWeights, columns) => {
      const taken = linesTaken(rows, columns, spares);
      if (taken > most) return;
      for (let onRows = 0; onRows <= rows; onRows++) {
        for (let onColumns = 0; onColumns <= columns; onColumns++)
          byLines[taken][onRows + onColumns] += rowWeights[onRows] * columnWeights[onColumns];
      }
    }),
  );
  const cell = termsOf(shares.cell);
  let factorial = 1;
  const survival = range(most + 1).map((faults) => {
    factorial *= Math.max(1, faults);
    const weights = range(faults + 1).map(
      (cells) => cell[cells] * sum(byLines.slice(0, most - cells + 1).map((byFaults) => byFaults[faults - cells])),
    );
    return Math.min(1, factorial * sum(weights));
  });
  return [...survival, 0].slice(0, maxFaults + 1);
}

export class PatternUnit implements Unit {
  private forcedRows = 0;
  private forcedColumns = 0;
  private pairsInRows = 0;
  private pairsInColumns = 0;
  private cells = 0;

  constructor(
    private readonly fault: RamFault,
    private readonly spares: number,
  ) {}

  reset(): void {
    this.forcedRows = this.forcedColumns = this.pairsInRows = this.pairsInColumns = this.cells = 0;
  }

  addFault(random: Random, narrate?: Narrator): Cause | undefined {
    const { fault, spares } = this;
    fault.draw(random);
    narrate?.(fault.describe());
    const { type } = fault;
    if (type === 'chipKill') return 'chip kill';
    if (fault.isOnRows) this.forcedRows += type === 'row' ? 1 : 2;
    else if (fault.isOnColumns) this.forcedColumns += type === 'column' ? 1 : 2;
    else if (type === 'twoCellsInRow') this.pairsInRows++;
    else if (type === 'twoCellsInColumn') this.pairsInColumns++;
    else this.cells++;
    const shortage = shortageOf(spares - this.forcedRows, spares - this.forcedColumns);
    return shortage ?? (this.sparesUsed() > 2 * spares ? 'rows and columns' : undefined);
  }

  sparesUsed(): number {
    const [rows, columns] = [this.forcedRows + this.pairsInRows, this.forcedColumns + this.pairsInColumns];
    return linesTaken(rows, columns, this.spares) + this.cells;
  }
}
