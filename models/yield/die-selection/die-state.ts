/** What a die needs, boiled down to three numbers so that a lot can be paired by counts. */
import type { FaultMap, Side } from '../../parts/spares/fault-map.js';
import { Cover, type Spares } from '../../parts/spares/cover.js';
import { FrontierSearch, wholeFrontier } from '../../parts/spares/frontier.js';

export interface DieState {
  /** The spare lines that its faulty lines, and its faults that share a line, take. */
  readonly rows: number;
  readonly columns: number;
  /** Faults alone in their row and column, which either kind of spare repairs. */
  readonly singles: number;
}

export function pooled({ spareRows, spareColumns }: Spares): Spares {
  return { spareRows: 2 * spareRows, spareColumns: 2 * spareColumns };
}

export function isRepairable({ rows, columns, singles }: DieState, { spareRows, spareColumns }: Spares): boolean {
  return rows <= spareRows && columns <= spareColumns && rows + columns + singles <= spareRows + spareColumns;
}

/** Lee's three conditions: the two dies' spares together repair both. */
export function fit(first: DieState, second: DieState, { spareRows, spareColumns }: Spares): boolean {
  const rows = first.rows + second.rows;
  const columns = first.columns + second.columns;
  return (
    rows <= 2 * spareRows &&
    columns <= 2 * spareColumns &&
    rows + columns + first.singles + second.singles <= 2 * (spareRows + spareColumns)
  );
}

export class DieAnalyser {
  private readonly cover: Cover;
  private readonly search: FrontierSearch;
  private readonly pool: Spares;

  /** `shared` is a map that the analyser may use for the faults that share a line. */
  constructor(
    private readonly shared: FaultMap,
    private readonly spares: Spares,
    private readonly maxNodes: number,
  ) {
    this.cover = new Cover(shared);
    this.search = new FrontierSearch(this.cover);
    this.pool = pooled(spares);
  }

  /** The cheapest point of the die's frontier that it can repair itself, or else that two dies' spares can. */
  stateOf(map: FaultMap): DieState | 'irreparable' | 'undecided' {
    const singles = this.setSinglesAside(map);
    const frontier = wholeFrontier(this.cover, this.search, this.pool, this.maxNodes);
    if (!frontier) return 'undecided';
    return (
      this.cheapest(frontier, singles, this.spares) ?? this.cheapest(frontier, singles, this.pool) ?? 'irreparable'
    );
  }

  private setSinglesAside({ faultyLines, cells, sides, addresses, degrees, ends }: FaultMap): number {
    const { shared } = this;
    shared.clear();
    for (let line = 0; line < faultyLines; line++) shared.addFaultyLine(sides[line] as Side, addresses[line]);
    for (let link = 0; link < 2 * cells; link += 2) {
      if (degrees[ends[link]] + degrees[ends[link + 1]] > 2)
        shared.addCell(addresses[ends[link]], addresses[ends[link + 1]]);
    }
    return cells - shared.cells;
  }

  /** Ties go to the point that leaves the two kinds of spare most even, then to the fewest rows. */
  private cheapest(frontier: Int32Array, singles: number, budget: Spares): DieState | undefined {
    const lines = ({ rows, columns }: DieState): number => rows + columns;
    const skew = ({ rows, columns }: DieState): number =>
      Math.abs(this.spares.spareRows - rows - (this.spares.spareColumns - columns));
    let best: DieState | undefined;
    for (let rows = 0; rows <= budget.spareRows; rows++) {
      const point = { rows, columns: frontier[rows], singles };
      if (!isRepairable(point, budget)) continue;
      if (!best || (lines(point) - lines(best) || skew(point) - skew(best)) < 0) best = point;
    }
    return best;
  }
}
