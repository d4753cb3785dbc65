/** Assumptions and warnings as plans and results hold them: one list of sentences, with the warnings marked. */
import type { Experiment, Note } from './model.js';

const MARK = 'Warning: ';
const OWN_SEED = 'The values hold for one draw, made by ';

export function sentencesOf(notes: readonly Note[] = []): string[] {
  return notes.flatMap((note) => (!note ? [] : typeof note === 'string' ? note : MARK + note.warning));
}

export function isWarning(sentence: string): boolean {
  return sentence.startsWith(MARK);
}

/** For a synthetic input with a seed of its own, at `key`. The engine then labels the point's values `one-draw`. */
export function ownSeedNote(key: string): string {
  return `${OWN_SEED}${key}. No interval covers other draws: try a few values of it to see how much they matter.`;
}

export function isOwnSeedNote(note: Note): boolean {
  return typeof note === 'string' && note.startsWith(OWN_SEED);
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
