/** What a result says about a plugin's code. */
import { warning } from '../../../../shared/declare.js';
import type { Note } from '../../../../shared/model.js';
import type { Code } from '../code.js';
import type { AddedCode } from './added-code.js';

export function promiseNote({ name, corrects, detects, isProven }: AddedCode): Note {
  const held = isProven ? 'held for every such pattern' : 'held on a sample of such patterns, and is relied on';
  return `${name} is a plugin's decoder. Its promise (corrects: ${corrects}, detects: ${detects}) ${held}.`;
}

/** For where bad symbols are counted and not decoded. `where` starts the sentence. */
export function countingWarning({ name, corrects, symbolBits }: Code, where: string): Note {
  const bad = `${corrects} bad ${symbolBits > 1 ? 'symbol' : 'bit'}${corrects === 1 ? '' : 's'}`;
  return warning(
    `${where}, ${name} is credited only with its promise: a word with more than ${bad} is lost. If the decoder ` +
      'corrects some of those, its failures are overstated.',
  );
}
