import { hashOf, isRecord } from '../json.js';
import { findName } from './names.js';
import { valueAt } from './paths.js';

/**
 * What several points can all start from: everything on which their filled-in settings agree, and otherwise only what
 * was `written`. A default that follows a swept key is thus left out, and each point fills in its own.
 */
export function commonSettings(written: unknown, filled: readonly unknown[]): unknown {
  const [first] = filled;
  if (filled.every((value) => isSame(value, first))) return first ?? written;
  if (Array.isArray(written) && filled.every((value) => Array.isArray(value) && value.length === written.length)) {
    return written.map((item, index) => commonSettings(item, childrenAt(filled, index)));
  }
  if (!isRecord(written) || !filled.every(isRecord)) return written;
  const keys = [...new Set(filled.flatMap((value) => Object.keys(value)))];
  const entries = keys.map((key) => [key, commonSettings(valueAt(written, [key]), childrenAt(filled, key))] as const);
  const kept = entries.filter(([, value]) => value !== undefined);
  // A short form, such as a cache's size, is gone once filled in, and must stay where what it stood for is left out.
  const shortForms = kept.length < keys.length ? Object.entries(written).filter(([key]) => !findName(key, keys)) : [];
  return Object.fromEntries([...kept, ...shortForms]);
}

function childrenAt(parents: readonly unknown[], step: string | number): unknown[] {
  return parents.map((parent) => (parent as Record<string | number, unknown>)[step]);
}

function isSame(first: unknown, second: unknown): boolean {
  return first === second || (typeof first === 'object' && hashOf([first]) === hashOf([second]));
}
