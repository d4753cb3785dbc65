import Database from 'libsql';

export type { Statement } from 'libsql';

/**
 * libsql 0.5 closes a connection twice, reading freed memory, unless a statement outlives it. This one always has such a
 * statement. The file then stays open until that is collected, so end any transaction before closing.
 */
export class Connection extends Database {
  protected readonly lastStatement: unknown = this.prepare('SELECT 1');
}
