const LEAST_DELAY_MILLISECONDS = 200;
/** However slow the disk, saving takes at most about a fifth of the time. */
const DELAY_PER_SAVE = 4;

/** One save for many tallies. Workers do not wait for it: only their acknowledgements to NATS do. */
export class GroupCommit {
  private readonly waiting: (() => void)[] = [];
  private timer: NodeJS.Timeout | undefined;
  private delay = LEAST_DELAY_MILLISECONDS;

  constructor(
    private readonly save: () => void,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /** Calls back once everything committed so far is on disk. */
  whenSaved(callback: () => void): void {
    this.waiting.push(callback);
    this.timer ??= setTimeout(() => this.flush(), this.delay);
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const callbacks = this.waiting.splice(0);
    if (callbacks.length === 0) return;
    const started = performance.now();
    try {
      this.save();
    } catch (error) {
      this.onFailure(error);
      return;
    }
    this.delay = Math.max(LEAST_DELAY_MILLISECONDS, DELAY_PER_SAVE * (performance.now() - started));
    for (const callback of callbacks) callback();
  }
}
