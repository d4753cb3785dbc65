/** Assumptions and warnings as plans and results hold them: one list of sentences, with the warnings marked. */
import type { Note } from './model.js';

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
