/** Assumptions and warnings as plans and results hold them: one list of sentences, with the warnings marked. */
import type { Experiment, Note } from './model.js';

const MARK = 'Warning: ';

export function sentencesOf(notes: readonly Note[] = []): string[] {
  return notes.flatMap((note) => (!note ? [] : typeof note === 'string' ? note : MARK + note.warning));
}

export function isWarning(sentence: string): boolean {
  return sentence.startsWith(MARK);
}

/** Without their mark. */
export function warningsAmong(sentences: readonly string[]): string[] {
  return sentences.filter(isWarning).map((sentence) => sentence.slice(MARK.length));
}

/** Adds to its assumptions. A spread would build a sampler that the model defers. */
export function withNotes(experiment: Experiment, notes: readonly Note[]): Experiment {
  const assumptions = { value: [...(experiment.assumptions ?? []), ...notes], enumerable: true };
  return Object.defineProperties({}, { ...Object.getOwnPropertyDescriptors(experiment), assumptions });
}
