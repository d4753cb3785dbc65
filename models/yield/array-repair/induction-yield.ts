/** Yield from the induction: its survival given the faulty cells, mixed over the counts of cells, rows and columns. */
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialMass } from '../../../shared/numerics/discrete.js';
import { countCutoff, yieldOf, type YieldBracket } from '../../parts/defects/survival.js';
import type { RandomFaults } from '../../parts/fail-maps/random-faults.js';
import type { Spares } from '../../parts/spares/cover.js';
import { Induction } from './induction.js';

const TAIL = 1e-12;
const NEGLIGIBLE = 1e-17;
/** A few seconds' worth of states. Past it there is no closed form. */
const MOST_WORK = 1e8;

/** One pair of counts of faulty lines. */
interface LineCase {
  readonly rows: number;
  readonly columns: number;
  /** How many of these lines belong to the clustered count. */
  readonly clustered: number;
  /** By the number of cells: the chance of just these faults, given the clustered count that they imply. */
  readonly shares: Float64Array;
}

/** The exact yield of the online scheme: the induction is run afresh on what each count of faulty lines leaves. */
export function onlineYield(faults: RandomFaults, spares: Spares): YieldBracket | undefined {
  const counts = new FaultCounts(faults, spares);
  const induction = new Induction(spares);
  const survival = new Float64Array(counts.masses.length);
  let dropped = 0;
  for (const lines of counts.lineCases()) {
    const chance = sum(lines.shares.map((share, cells) => share * counts.masses[counts.clusteredCount(lines, cells)]));
    induction.restart(
      { rows: faults.region.rows - lines.rows, columns: faults.region.columns - lines.columns },
      { spareRows: spares.spareRows - lines.rows, spareColumns: spares.spareColumns - lines.columns },
    );
    for (let cells = 0, alive = 1; cells < lines.shares.length && alive > 0; cells++) {
      survival[counts.clusteredCount(lines, cells)] += lines.shares[cells] * alive;
      induction.addFault(NEGLIGIBLE / chance);
      alive = induction.survival();
      if (induction.visits + counts.work > MOST_WORK) return undefined;
    }
    dropped += chance * induction.dropped;
  }
  const { value, tail } = yieldOf(faults.clustered, survival);
  return { value, tail: tail + dropped };
}

/**
 * Chao's formula, in which faulty lines take spares but leave the array its size. One run of the induction then serves
 * every count of spares.
 */
export function inductionYields(faults: RandomFaults, budgets: readonly Spares[]): YieldBracket[] | undefined {
  const most = {
    spareRows: Math.max(...budgets.map(({ spareRows }) => spareRows)),
    spareColumns: Math.max(...budgets.map(({ spareColumns }) => spareColumns)),
  };
  const counts = new FaultCounts(faults, most);
  const induction = new Induction(most);
  induction.restart(faults.region, most);
  const tables: Float64Array[] = [];
  while (tables.length <= counts.mostCells && induction.survival() > 0) {
    tables.push(induction.survivalByBudget());
    induction.addFault(NEGLIGIBLE);
    if (induction.visits > MOST_WORK || tables.length * tables[0].length > MOST_WORK / 8) return undefined;
  }
  const survivals = budgets.map(() => new Float64Array(counts.masses.length));
  for (const lines of counts.lineCases()) {
    const cellCounts = Math.min(tables.length, lines.shares.length);
    budgets.forEach(({ spareRows, spareColumns }, budget) => {
      if (lines.rows > spareRows || lines.columns > spareColumns) return;
      const at = (spareRows - lines.rows) * (most.spareColumns + 1) + spareColumns - lines.columns;
      for (let cells = 0; cells < cellCounts; cells++) {
        survivals[budget][counts.clusteredCount(lines, cells)] += lines.shares[cells] * tables[cells][at];
      }
    });
    if ((counts.work += (budgets.length * cellCounts) / 8) > MOST_WORK) return undefined;
  }
  return survivals.map((survival) => {
    const { value, tail } = yieldOf(faults.clustered, survival);
    return { value, tail: tail + induction.dropped };
  });
}

/** The joint law of the three counts, as the clustered count and how the faults fall given it. */
class FaultCounts {
  /** Of the clustered count, up to its cutoff. */
  readonly masses: Float64Array;
  readonly mostCells: number;
  work = 0;
  private readonly cellsCluster: boolean;

  constructor(
    private readonly faults: RandomFaults,
    private readonly spares: Spares,
  ) {
    this.masses = Float64Array.from(range(countCutoff(faults.clustered, TAIL) + 1), faults.clustered.mass);
    this.mostCells = this.mostOf(0);
    this.cellsCluster = faults.means[0] > 0;
  }

  clusteredCount(lines: LineCase, cells: number): number {
    return lines.clustered + (this.cellsCluster ? cells : 0);
  }

  /** Every case that leaves the spares a chance. */
  *lineCases(): Generator<LineCase> {
    const { region, means, independent } = this.faults;
    const lineMean = means[1] + means[2];
    const ownMass = (kind: number, count: number): number => independent[kind]?.mass(count) ?? 1;
    // A count is cut to the lines that exist, so with a spare for every line any count can be repaired.
    const upTo = (kind: number, spares: number, lines: number): number[] =>
      range(Math.min(this.mostOf(kind), spares < lines ? spares : Infinity) + 1);
    for (const rows of upTo(1, this.spares.spareRows, region.rows)) {
      for (const columns of upTo(2, this.spares.spareColumns, region.columns)) {
        const clusteredRows = means[1] > 0 ? rows : 0;
        const clustered = clusteredRows + (means[2] > 0 ? columns : 0);
        if (clustered >= this.masses.length) break;
        const split = clustered > 0 ? binomialMass(clusteredRows, clustered, means[1] / lineMean) : 1;
        const weight = split * ownMass(1, rows) * ownMass(2, columns);
        if (weight === 0) continue;
        const shares = new Float64Array(this.mostCells + 1 - (this.cellsCluster ? clustered : 0));
        for (let cells = 0; cells < shares.length; cells++) {
          shares[cells] =
            weight *
            (this.cellsCluster
              ? binomialMass(clustered, clustered + cells, lineMean / (lineMean + means[0]))
              : ownMass(0, cells));
        }
        this.work += 4 * shares.length;
        yield { rows: Math.min(rows, region.rows), columns: Math.min(columns, region.columns), clustered, shares };
      }
    }
  }

  private mostOf(kind: number): number {
    const law = this.faults.independent[kind];
    return law ? countCutoff(law, 0) : this.faults.means[kind] > 0 ? this.masses.length - 1 : 0;
  }
}
