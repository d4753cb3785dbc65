/** Where reads end and what they cost. A miscorrection is timed as if it had been detected. */
import { range, sum } from '../../../shared/numerics/arrays.js';
import { binomialAtLeast, binomialMass } from '../../../shared/numerics/discrete.js';
import type { Stack } from './cells.js';
import type { Erasure } from './schemes/erasure.js';

/** In passes over the word, of which detection takes one. */
export const DECODE_PASSES = 4;

export type Stage = { readonly stage: string; readonly cycles: number; share: number };

export function stagesOf(erasure: Erasure, { params, read }: Stack): Stage[] {
  const { length, corrects, reserved, tableCount, mostErased } = erasure;
  const pass = length / params.bitsPerCycle;
  const decode = DECODE_PASSES * pass;
  const searches = erasure.tables().map(({ entriesPerPart }) => Math.ceil(Math.log2(Math.max(1, entriesPerPart))));
  const through = (stage: number): number => pass + (stage + 1) * decode + sum(searches.slice(0, stage));
  const stageOf = (stage: string, cycles: number): Stage => ({ stage, cycles, share: 0 });
  const clean = stageOf('no error', pass);
  const plain = range(tableCount + 1).map((stage) => stageOf(`radius ${reserved + stage}`, through(stage)));
  const erased = range(tableCount).map((stage) =>
    stageOf(`${mostErased - stage} erasures`, through(stage) + searches[stage] + 2 * decode),
  );
  const exhausted = stageOf('out of stages', through(tableCount));
  for (const flagged of range(mostErased + 1)) {
    const lastStage = Math.min(tableCount, mostErased - flagged);
    for (const wrong of range(flagged + 1)) {
      const chance = binomialMass(flagged, length, read.flagged) * binomialMass(wrong, flagged, read.wrongIfFlagged);
      for (const others of range(corrects + 2)) {
        const law = others > corrects ? binomialAtLeast : binomialMass;
        const needed = Math.max(0, wrong + others - reserved);
        const end = needed <= lastStage ? plain[needed] : (erased.at(lastStage) ?? exhausted);
        (wrong + others === 0 ? clean : end).share += chance * law(others, length - flagged, read.wrongIfUnflagged);
      }
    }
  }
  const repaired = { ...stageOf('virtual repair', pass), share: erasure.virtualRepair().chance };
  return [repaired, clean, ...plain, ...erased, exhausted];
}

/** Of an M/M/1/K queue, by a recurrence that holds at any load. */
export function blockingChance(load: number, depth: number): number {
  return range(depth).reduce((blocking) => (load * blocking) / (1 + load * blocking), 1);
}
