/** Repairs that move cards, with no registers to set. */
import { addAlignments, type Alignment, type ChipFault } from '../alignment.js';
import type { Memory } from '../memory.js';
import type { Repair } from './repair.js';

/** Cards go to the second module, as long as that gains no alignment. */
export const cardSwap: Repair = {
  attempt: (memory, _, other) => swapUntilClear(memory, other),
};

/** Cards change slots, each of which flips the row by its own number. */
export const fixedSkew: Repair = {
  start({ registers, params }) {
    for (let column = 0; column < registers.length; column++)
      registers[column] = Math.floor(column / params.columnsPerCard) % params.rows;
  },
  attempt: (memory) => swapUntilClear(memory, memory),
};

/** Takes the first swap that leaves fewer alignments, again and again. If some stay, every card goes back. */
function swapUntilClear(memory: Memory, other: Memory): boolean {
  const before = [memory.faults, other.faults];
  if (!improve(memory, other)) return false;
  do memory.review();
  while (memory.alignments.length > 0 && improve(memory, other));
  const isClear = memory.alignments.length === 0;
  if (!isClear) [memory.faults, other.faults] = before;
  for (const changed of new Set([memory, other])) changed.review();
  return isClear;
}

function improve(memory: Memory, other: Memory): boolean {
  for (const card of memory.suspects()) {
    const leaving = memory.faults.filter((fault) => memory.cardOf(fault) === card);
    for (let slot = 0; slot < memory.params.cards; slot++) {
      if (other === memory && slot === card) continue;
      const there = other.faults.filter((fault) => other.cardOf(fault) !== slot);
      const coming = other.faults.filter((fault) => other.cardOf(fault) === slot);
      if (other !== memory && insert(leaving, slot, there, other) > 0) continue;
      const isMoved = (fault: ChipFault): boolean => leaving.includes(fault) || coming.includes(fault);
      const here = memory.faults.filter((fault) => !isMoved(fault));
      const removed = memory.alignments.filter((alignment) => alignment.some(isMoved)).length;
      const added = insert(coming, card, here, memory) + (other === memory ? insert(leaving, slot, here, memory) : 0);
      if (added >= removed) continue;
      if (other !== memory) other.faults = there;
      memory.faults = here;
      return true;
    }
  }
  return false;
}

/** Adds a card's faults to a list as they would lie in a slot of `host`, and counts the alignments that they bring. */
function insert(card: readonly ChipFault[], slot: number, faults: ChipFault[], host: Memory): number {
  const { columnsPerCard } = host.params;
  const found: Alignment[] = [];
  for (const { column, row, wordLine, bitLine, bits } of card) {
    faults.push({ column: slot * columnsPerCard + (column % columnsPerCard), row, wordLine, bitLine, bits });
    addAlignments(faults, faults.length - 1, host.registers, host.corrects, found);
  }
  return found.length;
}
