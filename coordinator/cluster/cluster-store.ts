import { seal, unseal } from '../store-codec.js';
import { BUSY_MILLISECONDS, isBusy, Store } from '../store.js';
import type { Receipt } from './receipt.js';

/** No result depends on these, so they are added to any store that lacks them, and its format stays as it is. */
const TABLES = `
  CREATE TABLE IF NOT EXISTS contributions (
    worker TEXT, run TEXT, point TEXT, body BLOB NOT NULL, PRIMARY KEY (worker, run, point)) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS receipts (run TEXT PRIMARY KEY, body BLOB NOT NULL);
  CREATE TABLE IF NOT EXISTS shut_out (worker TEXT PRIMARY KEY, reason TEXT NOT NULL);
  CREATE TABLE IF NOT EXISTS notices (run TEXT, notice TEXT NOT NULL);`;

/** What one worker has added to one point. */
export interface Contribution {
  planned: boolean;
  /** By stratum, the lowest of its trials. */
  readonly firstTrials: Record<number, number>;
}

/**
 * A coordinator's store, which also records who computed what. A transaction is always open and ends only in `commit`,
 * so another program that reads the file can put off a commit, but never holds up a write.
 */
export class ClusterStore extends Store {
  private failure: unknown;

  constructor(file: string) {
    super(file);
    this.begin();
    this.write(() => this.database.exec(TABLES));
  }

  /** After a write that failed halfway, nothing more is committed. */
  override write(change: () => void): void {
    if (this.failure) throw this.failure;
    try {
      super.write(change);
    } catch (error) {
      this.failure = error;
      throw error;
    }
  }

  /** False while a reader is in the way: all that was written is then kept for the next call. */
  commit(): boolean {
    let committed = true;
    this.write(() => {
      try {
        this.database.exec('COMMIT');
        this.begin();
      } catch (error) {
        if (!isBusy(error)) throw error;
        committed = false;
      }
    });
    return committed;
  }

  /** Drops what is not committed. */
  override close(): void {
    if (this.database.inTransaction) this.database.exec('ROLLBACK');
    super.close();
  }

  deleteRun(run: string): void {
    for (const table of ['plans', 'segments', 'contributions', 'receipts', 'notices'])
      this.change(`DELETE FROM ${table} WHERE run = ?`, run);
    this.change('DELETE FROM runs WHERE id = ?', run);
  }

  /** A question's points are in no job, so they are listed from the store. */
  plannedPoints(run: string): string[] {
    return this.texts('SELECT point FROM plans WHERE run = ? ORDER BY rowid', run);
  }

  loadContribution(worker: string, run: string, point: string): Contribution | undefined {
    return this.head('SELECT body FROM contributions WHERE worker = ? AND run = ? AND point = ?', worker, run, point);
  }

  saveContribution(worker: string, run: string, point: string, contribution: Contribution): void {
    this.change('INSERT OR REPLACE INTO contributions VALUES (?, ?, ?, ?)', worker, run, point, seal(contribution));
  }

  /** Unknown for a plan from before contributions were recorded. */
  plannerOf(run: string, point: string): string | undefined {
    return this.texts('SELECT worker FROM contributions WHERE run = ? AND point = ?', run, point).find(
      (worker) => this.loadContribution(worker, run, point)?.planned,
    );
  }

  runsOf(worker: string): string[] {
    return this.texts('SELECT DISTINCT run FROM contributions WHERE worker = ?', worker);
  }

  /** A segment is one sum, so other workers' trials in it go too. With a plan goes all of its point. */
  discardWork(worker: string, run: string): void {
    for (const point of this.texts('SELECT point FROM contributions WHERE worker = ? AND run = ?', worker, run)) {
      const { planned = false, firstTrials = {} } = this.loadContribution(worker, run, point) ?? {};
      for (const table of planned ? ['plans', 'segments', 'contributions'] : [])
        this.change(`DELETE FROM ${table} WHERE run = ? AND point = ?`, run, point);
      for (const [stratum, first] of Object.entries<number>(firstTrials)) {
        const where = 'run = ? AND point = ? AND stratum = ? AND end > ?';
        this.change(`DELETE FROM segments WHERE ${where}`, run, point, Number(stratum), first);
      }
    }
    this.change('DELETE FROM contributions WHERE worker = ? AND run = ?', worker, run);
    this.saveReceipts(
      run,
      this.loadReceipts(run).filter((receipt) => receipt.worker.id !== worker),
    );
  }

  /** Of the shards that are still to be audited. */
  loadReceipts(run: string): Receipt[] {
    return this.head<Receipt[]>('SELECT body FROM receipts WHERE run = ?', run) ?? [];
  }

  saveReceipts(run: string, receipts: readonly Receipt[]): void {
    this.change('INSERT OR REPLACE INTO receipts VALUES (?, ?)', run, seal(receipts));
  }

  shutOut(worker: string, reason: string): void {
    this.change('INSERT OR REPLACE INTO shut_out VALUES (?, ?)', worker, reason);
  }

  whyShutOut(worker: string): string | undefined {
    return this.texts('SELECT reason FROM shut_out WHERE worker = ?', worker).at(0);
  }

  /** Kept for as long as the run is. */
  addNotice(run: string, notice: string): void {
    this.change('INSERT INTO notices VALUES (?, ?)', run, notice);
  }

  /** The oldest first. */
  notices(): string[] {
    return this.texts('SELECT notice FROM notices GROUP BY notice ORDER BY max(rowid)');
  }

  /** Only another writer can make this wait, and only in the instant between two transactions. */
  private begin(): void {
    this.guarded(() =>
      this.database.exec(`PRAGMA busy_timeout = ${BUSY_MILLISECONDS}; BEGIN IMMEDIATE; PRAGMA busy_timeout = 0`),
    );
  }

  private change(sql: string, ...values: (string | number | Buffer)[]): void {
    this.write(() => this.prepared(sql).run(values));
  }

  private texts(sql: string, ...values: string[]): string[] {
    return this.guarded(() => this.column<string>(sql, ...values));
  }

  private head<Value>(sql: string, ...values: string[]): Value | undefined {
    return this.guarded(() => {
      const sealed = this.column<ArrayBuffer>(sql, ...values).at(0);
      return sealed && (unseal(new Uint8Array(sealed)).head as Value);
    });
  }
}
