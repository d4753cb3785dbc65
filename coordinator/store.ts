/** The SQLite file that is a run's only source of truth. It holds one run in a run folder, and many in a coordinator. */
import type { Job } from '../shared/campaign/campaign.js';
import { codeOf, InputError, messageOf, RunError } from '../shared/errors.js';
import type { PointPlan } from '../shared/task.js';
import { Connection, type Statement } from './connection.js';
import type { SweepPart } from './part.js';
import type { StoredSegment } from './segment.js';
import { seal, sealSegment, unseal, unsealSegment } from './store-codec.js';

const STORE_FORMAT = 1;
/** "FLTL" */
const APPLICATION_ID = 0x464c544c;
export const BUSY_MILLISECONDS = 30_000;

const TABLES = `
  CREATE TABLE runs (id TEXT PRIMARY KEY, record BLOB NOT NULL);
  CREATE TABLE plans (run TEXT, point TEXT, plan BLOB NOT NULL, PRIMARY KEY (run, point));
  CREATE TABLE segments (
    run TEXT, point TEXT, stratum INTEGER, first INTEGER, end INTEGER, body BLOB NOT NULL,
    PRIMARY KEY (run, point, stratum, first, end));
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${STORE_FORMAT};`;

export interface RunRecord {
  readonly job: Job;
  /** Content hash to where the file was last seen: inputs and plugins. */
  readonly paths: Readonly<Record<string, string>>;
  /** Set when a run was ended before its work was. */
  readonly ended?: { readonly status: 'cancelled' | 'failed'; readonly reason?: string };
  /** Set by a coordinator on a run that is at rest, so that listing it takes no replay. */
  readonly reached?: { readonly trials: number; readonly finishedPoints: number };
  /** Set in the folder of one job of an array. */
  readonly part?: SweepPart;
  /** Among a coordinator's campaigns; 0 when absent. */
  readonly priority?: number;
}

export interface PointChanges {
  readonly key: string;
  readonly plan?: PointPlan;
  readonly segments: readonly StoredSegment[];
}

/** One run's part of a store. */
export interface RunStore {
  loadRecord(): RunRecord | undefined;
  saveRecord(record: RunRecord): void;
  loadPlan(point: string): PointPlan | undefined;
  loadSegments(point: string): StoredSegment[];
  /** All or nothing. */
  savePoints(changes: readonly PointChanges[]): void;
}

export class Store {
  protected readonly database: Connection;
  private readonly statements = new Map<string, Statement>();

  /** Creates the file when it is missing. Whoever writes must hold the folder's lock. */
  constructor(readonly file: string) {
    this.database = this.guarded(() => new Connection(file));
    try {
      this.guarded(() => this.checkFormat());
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** In the order they were added. */
  runIds(): string[] {
    return this.guarded(() => this.column<string>('SELECT id FROM runs ORDER BY rowid'));
  }

  run(id: string): RunStore {
    const blobs = <Value>(decode: (sealed: Uint8Array) => Value, sql: string, ...values: string[]): Value[] =>
      this.guarded(() => this.column<ArrayBuffer>(sql, id, ...values).map((blob) => decode(new Uint8Array(blob))));
    return {
      loadRecord: () => blobs((row) => unseal(row).head as RunRecord, 'SELECT record FROM runs WHERE id = ?').at(0),
      loadPlan: (point) =>
        blobs((row) => unseal(row).head as PointPlan, 'SELECT plan FROM plans WHERE run = ? AND point = ?', point).at(
          0,
        ),
      loadSegments: (point) =>
        blobs((row) => unsealSegment(point, row), 'SELECT body FROM segments WHERE run = ? AND point = ?', point),
      saveRecord: (record) =>
        this.write(() => {
          this.prepared('INSERT INTO runs VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET record = excluded.record').run([
            id,
            seal(record),
          ]);
        }),
      savePoints: (changes) => this.write(() => changes.forEach((point) => this.savePoint(id, point))),
    };
  }

  /** Writes a consistent copy to a new file, even while another process is writing here. */
  copyTo(file: string): void {
    try {
      this.database.prepare('VACUUM INTO ?').run([file]);
    } catch (error) {
      throw storeError(isBusy(error) ? this.file : file, error);
    }
  }

  close(): void {
    this.statements.clear();
    this.database.close();
  }

  private savePoint(run: string, { key, plan, segments }: PointChanges): void {
    if (plan) this.prepared('INSERT OR REPLACE INTO plans VALUES (?, ?, ?)').run([run, key, seal(plan)]);
    for (const segment of segments) {
      const row = [run, key, segment.stratum, segment.first, segment.end, sealSegment(key, segment)];
      this.prepared('INSERT OR REPLACE INTO segments VALUES (?, ?, ?, ?, ?, ?)').run(row);
    }
  }

  private checkFormat(): void {
    // A rollback journal, since WAL needs shared memory that NFS and Lustre do not give.
    this.database.exec(`PRAGMA busy_timeout = ${BUSY_MILLISECONDS}; PRAGMA synchronous = FULL;`);
    const [format] = this.column<number>('PRAGMA user_version');
    if (format === 0 && this.column('SELECT name FROM sqlite_master').length === 0) {
      this.write(() => this.database.exec(TABLES));
      return;
    }
    if (this.column<number>('PRAGMA application_id')[0] !== APPLICATION_ID)
      throw new InputError(`${this.file} is not a Faultline store`);
    if (format > STORE_FORMAT) {
      throw new InputError(
        `${this.file} has format ${format}, and this Faultline reads up to ${STORE_FORMAT}; upgrade Faultline`,
      );
    }
    const [health] = this.column<string>('PRAGMA integrity_check(1)');
    if (health !== 'ok') throw new Error(health);
  }

  /** Everything that `change` writes, to any run, is one transaction with one wait for the disk. */
  write(change: () => void): void {
    this.guarded(() => {
      if (this.database.inTransaction) return change();
      this.database.exec('BEGIN IMMEDIATE');
      try {
        change();
        this.database.exec('COMMIT');
      } catch (error) {
        // SQLite has already rolled back after some errors, a full disk among them.
        if (this.database.inTransaction) this.database.exec('ROLLBACK');
        throw error;
      }
    });
  }

  protected column<Value>(sql: string, ...values: string[]): Value[] {
    return (this.prepared(sql).raw().all(values) as Value[][]).map(([value]) => value);
  }

  protected prepared(sql: string): Statement {
    const statement = this.statements.get(sql) ?? this.database.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  protected guarded<Value>(action: () => Value): Value {
    try {
      return action();
    } catch (error) {
      throw error instanceof InputError || error instanceof RunError ? error : storeError(this.file, error);
    }
  }
}

/** Whether SQLite was refused a lock. */
export function isBusy(error: unknown): boolean {
  return /BUSY|locked/.test(`${codeOf(error)} ${messageOf(error)}`);
}

export function storeError(file: string, error: unknown): Error {
  const cause = `${codeOf(error)} ${messageOf(error)}`;
  const kept = 'What was saved before is intact';
  if (/FULL|ENOSPC|EDQUOT|EFBIG|IOERR/.test(cause)) {
    return new RunError(
      `cannot write ${file}: the disk is full or failing (${messageOf(error)}). ${kept}; free some space and resume`,
    );
  }
  if (isBusy(error)) return new RunError(`${file} is held by another program. ${kept}; close it and try again`);
  if (/CANTOPEN|READONLY|PERM|EACCES|EROFS|ENOTDIR|EEXIST|ENOENT|unable to open/i.test(cause)) {
    return new InputError(`cannot write ${file} (${messageOf(error)}); choose a folder that you may write to`);
  }
  return new InputError(
    `${file} is damaged (${messageOf(error).replace(/\s+/g, ' ')}) and was left as it is; restore it from a copy, or run the campaign into a new folder`,
  );
}
