/** Tells a tree's format from its text. */
import type { Refuse } from './expression.js';
import { isGalileo, readGalileo } from './galileo.js';
import type { ImportedTree } from './statements.js';

/** Undefined for Faultline's own format. */
export async function importTree(text: string, refuse: Refuse): Promise<ImportedTree | undefined> {
  if (text.trimStart().startsWith('<')) return (await import('./open-psa.js')).readOpenPsa(text, refuse);
  return isGalileo(text) ? readGalileo(text, refuse) : undefined;
}
