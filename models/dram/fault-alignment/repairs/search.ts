import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import type { Random } from '../../../../shared/random/random.js';
import { alignmentsOf, type Alignment, type ChipFault } from '../alignment.js';
import { modeOf, placeFault, type Mode } from '../faults.js';
import type { Memory } from '../memory.js';
import type { Params, SchemeOf } from '../schema.js';
import { findRegisters } from './placement.js';
import { registersOf, type Repair } from './repair.js';

/** Chooses registers from a fault map. A partial map guesses positions, and learns from the alignments that remain. */
export function search(scheme: SchemeOf<'search'>, params: Params, path: CampaignPath): Repair {
  const { map, backtracks, avoidDoubles } = scheme;
  if (avoidDoubles && scheme.corrects === 1)
    throw new InputError('a code that corrects one bit always avoids doubles; set corrects: 2', [
      ...path,
      'avoidDoubles',
    ]);
  const registers = registersOf(scheme, params, path);
  const values = new Int32Array(params.cards * params.columnsPerCard);
  const tries = map === 'exact' ? 1 : scheme.tries;
  const solve = (memory: Memory, faults: readonly ChipFault[], corrects: number): boolean => {
    const learned: Alignment[] = [];
    for (let tried = 0; tried < tries; tried++) {
      if (!findRegisters({ faults, learned, corrects, backtracks }, registers, values)) return false;
      const remaining = map === 'exact' ? [] : alignmentsOf(memory.faults, values, memory.corrects);
      if (remaining.length === 0) return true;
      for (const alignment of remaining) learned.push(alignment);
    }
    return false;
  };
  return {
    attempt(memory, random) {
      const faults = map === 'exact' ? memory.faults : standIns(memory, map, random);
      const isSolved = (avoidDoubles && solve(memory, faults, 1)) || solve(memory, faults, memory.corrects);
      if (isSolved) memory.registers.set(values);
      return isSolved;
    },
  };
}

/** For each faulty chip, faults of its category at random positions. */
function standIns({ faults, params }: Memory, map: 'five' | 'three', random: Random): ChipFault[] {
  const chips = new Map<number, Mode[]>();
  for (const fault of faults) {
    const chip = fault.column * params.rows + fault.row;
    chips.set(chip, [...(chips.get(chip) ?? []), modeOf(fault)]);
  }
  const categoryOf = (modes: readonly Mode[]): Mode[] => {
    if (modes.includes('chipKill')) return ['chipKill'];
    const lines = (['wordLine', 'bitLine'] as const).filter((line) => modes.includes(line));
    if (lines.length === 0) return ['cell'];
    return map === 'five' ? lines : [random.below(2) === 0 ? 'wordLine' : 'bitLine'];
  };
  return [...chips].flatMap(([chip, modes]) =>
    categoryOf(modes).map((mode) =>
      placeFault(Math.floor(chip / params.rows), chip % params.rows, mode, params, random),
    ),
  );
}
