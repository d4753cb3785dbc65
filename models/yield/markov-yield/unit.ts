/** What the solver and the sampler need of one array of cells, lines or processors. */
import type { Random } from '../../../shared/random/random.js';

export const CAUSES = [
  'chip kill',
  'rows',
  'columns',
  'rows and columns',
  'cells',
  'absorbed',
  'undecided',
  'interconnect',
  'gross loss',
] as const;

export type Cause = (typeof CAUSES)[number];

export type Narrator = (event: string) => void;

export interface UnitModel {
  readonly meanFaults: number;
  /** How `survival` relates to the trial. */
  readonly fit: 'exact' | 'approximate' | 'lower-bound';
  readonly source: string;
  /** The chance of working after 0, 1, 2, ... faults. It never rises, and may end before `maxFaults`. */
  survival?(maxFaults: number): number[];
  /** For a policy with no `survival`: one that first falls below 1 no later than the policy's own would. */
  roughSurvival?(maxFaults: number): number[];
  createUnit(): Unit;
}

/** One unit under a stream of faults, on real coordinates. */
export interface Unit {
  reset(): void;
  /** Draws one fault, always with the same number of draws. Gives the cause if the unit is now lost. */
  addFault(random: Random, narrate?: Narrator): Cause | undefined;
  /** Of a unit that still works. */
  sparesUsed(): number;
}

/** The rows, or the columns, that have been retired. */
export class RetiredLines {
  count = 0;
  private readonly lines: Int32Array;

  constructor(readonly spares: number) {
    this.lines = new Int32Array(spares + 2);
  }

  get left(): number {
    return this.spares - this.count;
  }

  has(line: number): boolean {
    for (let at = 0; at < this.count; at++) if (this.lines[at] === line) return true;
    return false;
  }

  /** Costs nothing for a line that is retired already. One fault may overdraw the spares by two. */
  retire(line: number): void {
    if (!this.has(line)) this.lines[this.count++] = line;
  }
}

export function shortageOf(rowsLeft: number, columnsLeft: number): Cause | undefined {
  if (rowsLeft < 0) return columnsLeft < 0 ? 'rows and columns' : 'rows';
  return columnsLeft < 0 ? 'columns' : undefined;
}
