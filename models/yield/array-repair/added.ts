/** Ways of choosing spare lines that a plugin adds. */
import { RunError } from '../../../shared/errors.js';
import type { Random } from '../../../shared/random/random.js';
import { createAdded, nonsense, schemesFor, type SchemePlugin } from '../../parts/added-schemes.js';
import type { Size } from '../../parts/fail-maps/fail-maps.js';
import { Cover, type RepairOutcome, type Spares } from '../../parts/spares/cover.js';
import { COLUMN, ROW, type FaultMap, type Side } from '../../parts/spares/fault-map.js';
import type { Solver } from '../../parts/spares/solver.js';

/** What is left once the lines that are faulty as a whole have taken their spares. */
export interface FaultyDie extends Spares {
  /** In the order in which they were found. */
  readonly cells: readonly { readonly row: number; readonly column: number }[];
}

export interface SpareAllocator {
  /** The lines to replace, or false to discard the die. */
  allocate(die: FaultyDie, random: Random): { rows: Iterable<number>; columns: Iterable<number> } | false;
}

/** The host is the array's size. Here and in a die, addresses count what one spare replaces. */
export type AllocatorPlugin = SchemePlugin<Size, SpareAllocator>;

export const spareAllocator = schemesFor<Size, SpareAllocator>('array-repair');

const SIDES = ['row', 'column'] as const;

/** Believes no repair until it has seen that the lines cover every fault, within the spares. */
export class AddedSolver implements Solver {
  readonly cover: Cover;
  private readonly own: SpareAllocator;

  constructor(
    private readonly plugin: AllocatorPlugin,
    settings: Record<string, unknown>,
    private readonly size: Size,
    map: FaultMap,
  ) {
    this.own = createAdded(plugin, settings, { ...size }, ['allocate']);
    this.cover = new Cover(map);
  }

  solve(spares: Spares, _listLines: boolean, coins: Random): RepairOutcome {
    const { cover } = this;
    if (!cover.start(spares)) return 'unrepaired';
    const { addresses, ends } = cover.map;
    const cells = [];
    for (let cell = 0; cell < cover.map.cells; cell++)
      cells.push({ row: addresses[ends[2 * cell]], column: addresses[ends[2 * cell + 1]] });
    const answer = this.own.allocate({ cells, spareRows: cover.left[ROW], spareColumns: cover.left[COLUMN] }, coins);
    if (answer === false) return 'unrepaired';
    if (!isIterable(answer?.rows) || !isIterable(answer.columns))
      throw nonsense(this.plugin.kind, 'allocate', answer, 'false, or the lists { rows, columns }');
    this.replace(ROW, answer.rows, this.size.rows);
    this.replace(COLUMN, answer.columns, this.size.columns);
    for (let cell = 0; cover.uncovered > 0; cell++) {
      const [row, column] = [ends[2 * cell], ends[2 * cell + 1]];
      if (cover.isReplaced[row] === 0 && cover.isReplaced[column] === 0)
        throw this.falseRepair(`leaves the faulty cell at row ${addresses[row]}, column ${addresses[column]}`);
    }
    return 'repaired';
  }

  private replace(side: Side, addresses: Iterable<number>, lines: number): void {
    const { cover } = this;
    const spares = cover.left[side];
    for (const address of addresses) {
      if (!(Number.isInteger(address) && address >= 0 && address < lines))
        throw this.falseRepair(`replaces ${SIDES[side]} ${address}, which is not among 0 to ${lines - 1}`);
      const line = cover.map.find(side, address);
      if (line < 0) cover.left[side]--;
      else if (cover.isReplaced[line] === 0) cover.replace(line);
      else throw this.falseRepair(`replaces ${SIDES[side]} ${address} twice`);
      if (cover.left[side] < 0)
        throw this.falseRepair(`takes more spare ${SIDES[side]}s than the ${spares} that it was given`);
    }
  }

  private falseRepair(flaw: string): RunError {
    return new RunError(`the plugin's "${this.plugin.kind}" claimed a repair that ${flaw}`);
  }
}

function isIterable(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}
