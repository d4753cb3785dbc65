/** Chao's induction: the online scheme's chance of success as faulty cells are added one by one. */
import type { Size } from '../../parts/fail-maps/fail-maps.js';
import type { Spares } from '../../parts/spares/cover.js';

/**
 * A state is the rows and columns committed and the faults that wait with a spare held for them. Only states with some
 * mass are visited, since few faults share a line in a large array.
 */
export class Induction {
  /** The mass thrown away as negligible since `restart`. */
  dropped = 0;
  /** The states visited in all, as a measure of work. */
  visits = 0;
  private masses: Float64Array;
  private nextMasses: Float64Array;
  private states: number[] = [];
  private faults = 0;
  private size: Size = { rows: 0, columns: 0 };
  private spares: Spares;
  private readonly columnStride: number;
  private readonly rowStride: number;

  /** `most` bounds the spares of every later `restart`. */
  constructor(most: Spares) {
    this.spares = most;
    this.columnStride = most.spareRows + most.spareColumns + 1;
    this.rowStride = this.columnStride * (most.spareColumns + 1);
    this.masses = new Float64Array(this.rowStride * (most.spareRows + 1));
    this.nextMasses = new Float64Array(this.masses.length);
  }

  restart(size: Size, spares: Spares): void {
    for (const state of this.states) this.masses[state] = 0;
    this.states = [0];
    this.masses[0] = 1;
    this.faults = this.dropped = 0;
    this.size = size;
    this.spares = spares;
  }

  /** The chance that the faults so far are repaired. */
  survival(): number {
    let total = 0;
    for (const state of this.states) total += this.masses[state];
    return total;
  }

  /** The same for every smaller count of spares, at [rows * (spareColumns + 1) + columns]. */
  survivalByBudget(): Float64Array {
    const { spareRows, spareColumns } = this.spares;
    const width = spareColumns + 1;
    const table = new Float64Array((spareRows + 1) * width);
    for (const state of this.states) {
      const rows = Math.floor(state / this.rowStride);
      const columns = Math.floor((state % this.rowStride) / this.columnStride);
      const spent = rows + columns + (state % this.columnStride);
      for (let budget = Math.max(rows, spent - spareColumns); budget <= spareRows; budget++) {
        table[budget * width + Math.max(columns, spent - budget)] += this.masses[state];
      }
    }
    for (let at = 1; at < table.length; at++) if (at % width > 0) table[at] += table[at - 1];
    this.visits += (this.states.length * (spareRows + 1) + table.length) / 8;
    return table;
  }

  /** Adds a faulty cell, unless the array has no sound one left. States lighter than `negligible` are dropped. */
  addFault(negligible: number): void {
    const { masses, nextMasses, rowStride, columnStride } = this;
    const { spareRows, spareColumns } = this.spares;
    const { rows: height, columns: width } = this.size;
    const sound = height * width - this.faults;
    this.visits += this.states.length;
    if (sound === 0) return;
    const nextStates: number[] = [];
    const add = (state: number, mass: number): void => {
      if (mass <= 0) return;
      if (nextMasses[state] === 0) nextStates.push(state);
      nextMasses[state] += mass;
    };
    for (const state of this.states) {
      const mass = masses[state];
      masses[state] = 0;
      if (mass < negligible) {
        this.dropped += mass;
        continue;
      }
      const perCell = mass / sound;
      const rows = (state / rowStride) | 0;
      const columns = ((state % rowStride) / columnStride) | 0;
      const waiting = state % columnStride;
      const freeRows = height - rows - waiting;
      const freeColumns = width - columns - waiting;
      // A cell in the row of one waiting fault and the column of another goes to either, by a coin.
      const contested = (waiting * (waiting - 1)) / 2;
      add(state, perCell * (height * columns + width * rows - rows * columns - (this.faults - waiting)));
      if (rows < spareRows) add(state + rowStride - 1, perCell * (freeColumns * waiting + contested));
      if (columns < spareColumns) add(state + columnStride - 1, perCell * (freeRows * waiting + contested));
      if (rows + columns + waiting < spareRows + spareColumns) add(state + 1, perCell * freeRows * freeColumns);
    }
    this.masses = nextMasses;
    this.nextMasses = masses;
    this.states = nextStates;
    this.faults++;
  }
}
