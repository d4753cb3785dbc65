import { setTimeout as sleep } from 'node:timers/promises';
import { RunError } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import { BUSY_MILLISECONDS } from '../store.js';

/** A save holds a receipt of each worker, so a large cluster saves less often. */
const DELAY_MILLISECONDS = { least: 200, perThread: 2, most: 2000 };
/** However slow the disk, saving takes at most about a fifth of the time. */
const DELAY_PER_SAVE = 4;
/** A reader that is gone sooner is not worth a word. */
const QUIET_MILLISECONDS = 2000;

/** One save for many tallies. Workers do not wait for it: only the answers to their reports do. */
export class GroupCommit {
  private readonly afterAttempt: (() => void)[] = [];
  private readonly afterSave: (() => void)[] = [];
  private timer: NodeJS.Timeout | undefined;
  private delay = DELAY_MILLISECONDS.least;
  private blockedSince: number | undefined;
  private warned = false;
  private closed = false;

  /** `save` returns false while another program reads the store. */
  constructor(
    private readonly save: () => boolean,
    private readonly threads: () => number,
    private readonly onFailure: (error: unknown) => void,
    private readonly logger: Logger,
  ) {}

  get warning(): string | undefined {
    return this.warned
      ? 'Another program is reading the store. Work goes on, but is saved only when that program lets go.'
      : undefined;
  }

  /** Calls back once everything so far is on disk, or is found to be held up by a reader. */
  saveSoon(callback?: () => void): void {
    if (callback) this.afterAttempt.push(callback);
    if (!this.closed) this.timer ??= setTimeout(() => this.flush(), this.delay);
  }

  /** Resolves once everything so far is on disk, however long that takes. */
  saveNow(): Promise<void> {
    return new Promise((resolve) => {
      this.afterSave.push(resolve);
      if (!this.closed) this.flush();
    });
  }

  /** The last save. */
  async close(): Promise<void> {
    this.closed = true;
    for (const deadline = performance.now() + BUSY_MILLISECONDS; this.flush() === 'blocked'; await sleep(this.delay)) {
      if (performance.now() < deadline) continue;
      throw new RunError('another program is still reading the store, so the work since it began was not saved');
    }
  }

  private flush(): 'saved' | 'blocked' | 'failed' {
    clearTimeout(this.timer);
    this.timer = undefined;
    const started = performance.now();
    let saved: boolean;
    try {
      saved = this.save();
    } catch (error) {
      this.onFailure(error);
      return 'failed';
    }
    const { least, perThread, most } = DELAY_MILLISECONDS;
    const taken = performance.now() - started;
    this.delay = Math.max(least, Math.min(most, perThread * this.threads()), DELAY_PER_SAVE * taken);
    this.blockedSince = saved ? undefined : (this.blockedSince ?? started);
    const overdue = started - (this.blockedSince ?? started) > QUIET_MILLISECONDS;
    if (overdue && !this.warned) this.logger.warn('another program is reading the store; saving waits for it');
    if (!overdue && this.warned) this.logger.info('the store is free again');
    this.warned = overdue;
    for (const callback of [...this.afterAttempt.splice(0), ...(saved ? this.afterSave.splice(0) : [])]) callback();
    if (!saved) this.saveSoon();
    return saved ? 'saved' : 'blocked';
  }
}
