import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { lockFolder } from '../../coordinator/folder-lock.js';
import { Store, type RunRecord, type RunStore } from '../../coordinator/store.js';
import type { Job } from '../../shared/campaign/campaign.js';
import { InputError } from '../../shared/errors.js';
import { changeBetween } from './additions.js';

const STORE_FILE = 'run.sqlite';
const RUN_ID = 'local';

export function holdsRun(path: string): boolean {
  return existsSync(join(path, STORE_FILE));
}

/** The folder of one run. Any number of readers may open it beside its one writer. */
export class RunFolder {
  readonly store: RunStore;
  private readonly file: Store;
  private readonly unlock: (() => void) | undefined;

  constructor(
    readonly path: string,
    mode: 'create' | 'write' | 'read',
  ) {
    if (mode !== 'create' && !holdsRun(path)) throw this.noRun();
    this.unlock = mode === 'read' ? undefined : lockFolder(path);
    try {
      this.file = new Store(join(path, STORE_FILE));
    } catch (error) {
      this.unlock?.();
      throw error;
    }
    this.store = this.file.run(RUN_ID);
  }

  record(): RunRecord {
    const record = this.store.loadRecord();
    if (!record) throw this.noRun();
    return record;
  }

  /** Throws unless the folder is new, holds `job` from before, or holds a campaign to which `job` only adds. */
  checkAdmits(job: Job): void {
    const stored = this.store.loadRecord()?.job;
    const change = stored && changeBetween(stored, job);
    if (!change) return;
    const dropsPoints = stored.points.length > job.points.length;
    if (!dropsPoints && job.points.every(({ spec }) => this.store.loadPlan(spec.key))) return;
    throw new InputError(
      `${this.path} holds another campaign, "${stored.campaign.name}": they differ in ${change}. Nothing was changed; ` +
        'choose another --out. The name, stop and confidence may change, and schemes, metrics and sweep points may be added',
    );
  }

  close(): void {
    this.file.close();
    this.unlock?.();
  }

  private noRun(): InputError {
    return new InputError(`${this.path} holds no run; start one with: faultline run FILE --out ${this.path}`);
  }
}

/** Closes the folder however `use` ends. */
export async function usingFolder<Value>(
  folder: RunFolder,
  use: (folder: RunFolder) => Value | Promise<Value>,
): Promise<Value> {
  try {
    return await use(folder);
  } finally {
    folder.close();
  }
}
