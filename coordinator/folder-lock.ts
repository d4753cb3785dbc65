import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, InputError } from '../shared/errors.js';
import { Connection } from './connection.js';
import { isBusy, storeError } from './store.js';

/**
 * Makes the folder and claims it for one writer; returns what lets it go. The claim is SQLite's lock on an empty file,
 * which the system drops when the process dies, so no stale lock is ever left.
 */
export function lockFolder(folder: string): () => void {
  const file = join(folder, 'lock');
  try {
    mkdirSync(folder, { recursive: true });
    return lock(file);
  } catch (error) {
    if (!isLockError(error)) throw storeError(file, error);
    throw new InputError(
      hasLocks(folder)
        ? `${folder} is in use by another Faultline process; wait for it to end, or choose another folder`
        : `${folder} is on a file system that gives no file locks; choose a folder on a local disk, or have it ` +
            'mounted with locks (Lustre: flock; NFS: a running lock daemon)',
    );
  }
}

function lock(file: string): () => void {
  const database = new Connection(file);
  try {
    database.exec('PRAGMA busy_timeout = 0; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
    return () => {
      if (database.open) database.exec('ROLLBACK');
      database.close();
    };
  } catch (error) {
    database.close();
    throw error;
  }
}

function isLockError(error: unknown): boolean {
  return isBusy(error) || /IOERR_\w*LOCK/.test(codeOf(error));
}

/** SQLite reports a missing lock daemon as it does a lock that is taken, but nobody can hold a file that is new. */
function hasLocks(folder: string): boolean {
  const file = join(folder, `lock-${randomUUID()}`);
  try {
    lock(file)();
    return true;
  } catch (error) {
    return !isLockError(error);
  } finally {
    rmSync(file, { force: true });
  }
}
