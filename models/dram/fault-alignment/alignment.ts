/** Faults, and when they meet in a word. */

/** A fault's word-line or bit-line when it covers them all. */
export const EVERY = -1;

export interface ChipFault {
  readonly column: number;
  /** Physical. The logical row is this XOR the column's register. */
  readonly row: number;
  readonly wordLine: number;
  readonly bitLine: number;
  readonly bits: number;
}

/** Faults in one word, one more than the code corrects. */
export type Alignment = readonly ChipFault[];

function shareCell(first: ChipFault, second: ChipFault): boolean {
  return (
    (first.wordLine === second.wordLine || first.wordLine === EVERY || second.wordLine === EVERY) &&
    (first.bitLine === second.bitLine || first.bitLine === EVERY || second.bitLine === EVERY)
  );
}

/** Adds to `found` the alignments of the fault at `index` with those before it. */
export function addAlignments(
  faults: readonly ChipFault[],
  index: number,
  registers: Int32Array,
  corrects: number,
  found: Alignment[],
): void {
  const fault = faults[index];
  const row = fault.row ^ registers[fault.column];
  for (let at = 0; at < index; at++) {
    const second = faults[at];
    if ((second.row ^ registers[second.column]) !== row || !collide(fault, second)) continue;
    if (corrects === 1) found.push([fault, second]);
    // Lines and cells that meet two by two all meet in one cell.
    for (let before = 0; corrects === 2 && before < at; before++) {
      const third = faults[before];
      if ((third.row ^ registers[third.column]) === row && collide(fault, third) && collide(second, third))
        found.push([fault, second, third]);
    }
  }
}

export function alignmentsOf(faults: readonly ChipFault[], registers: Int32Array, corrects: number): Alignment[] {
  const found: Alignment[] = [];
  for (let index = 1; index < faults.length; index++) addAlignments(faults, index, registers, corrects, found);
  return found;
}

export function hasAlignment(faults: readonly ChipFault[], registers: Int32Array, corrects: number): boolean {
  const found: Alignment[] = [];
  for (let index = 1; index < faults.length && found.length === 0; index++)
    addAlignments(faults, index, registers, corrects, found);
  return found.length > 0;
}

function collide(first: ChipFault, second: ChipFault): boolean {
  return first.column !== second.column && shareCell(first, second);
}
