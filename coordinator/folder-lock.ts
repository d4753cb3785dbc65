import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { codeOf, InputError } from '../shared/errors.js';
import { storeError } from './store.js';

/**
 * Makes the folder and claims it for one writer; returns what lets it go. The claim is SQLite's lock on an empty file,
 * which the system drops when the process dies, so no stale lock is ever left.
 */
export function lockFolder(folder: string): () => void {
  const file = join(folder, 'lock');
  let database: Database.Database | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    const held = (database = new Database(file));
    held.exec('PRAGMA busy_timeout = 0; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
    return () => held.close();
  } catch (error) {
    database?.close();
    if (!codeOf(error).includes('BUSY')) throw storeError(file, error);
    throw new InputError(
      `${folder} is in use by another Faultline process; wait for it to end, or choose another folder`,
    );
  }
}
