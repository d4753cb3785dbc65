/** What `run`, `resume` and `watch` show on standard error while they wait. */
import type { createLogUpdate } from 'log-update';
import { describeForecast, type Forecast } from '../report/live.js';
import { printable } from '../report/text.js';
import { frameOf, type LiveStatus } from './progress-frame.js';

const LONGEST_PAUSE_MILLISECONDS = 60_000;
const LOG_SIZE = { columns: 160, rows: 20 };

/** On a terminal, a frame that is redrawn; in a log file, plain lines at growing intervals. */
export class ProgressDisplay {
  readonly redraws: boolean;
  private readonly started = performance.now();
  private nextLine = 0;
  private loading: Promise<unknown> | undefined;
  private screen: ReturnType<typeof createLogUpdate> | undefined;
  private latest: LiveStatus | undefined;

  /** `besideLog` says that other lines go to standard error too, which a redrawing would erase. */
  constructor(besideLog = false) {
    const { isTTY, columns } = process.stderr;
    this.redraws = isTTY && columns > 0 && process.env.TERM !== 'dumb' && !besideLog;
  }

  show(status: Forecast | LiveStatus): void {
    if (!('estimates' in status)) return this.log(() => [describeForecast(status)]);
    if (!this.redraws) return this.log(() => frameOf(status, LOG_SIZE, false));
    this.latest = status;
    // Loaded only now, so that a short run never pays for it. A cursor left visible needs no restoring after a kill.
    this.loading ??= import('log-update').then(({ createLogUpdate }) => {
      this.screen = createLogUpdate(process.stderr, { showCursor: true });
      this.draw();
    });
    return this.draw();
  }

  note(text: string): void {
    this.clear();
    process.stderr.write(`${text}\n`);
  }

  clear(): void {
    this.latest = undefined;
    this.screen?.clear();
  }

  private draw(): void {
    if (this.latest) this.screen?.(frameOf(this.latest, process.stderr, true).join('\n'));
  }

  private log(lines: () => string[]): void {
    const elapsed = performance.now() - this.started;
    if (elapsed < this.nextLine) return;
    this.nextLine = elapsed + Math.min(elapsed, LONGEST_PAUSE_MILLISECONDS);
    process.stderr.write(`${lines().map(printable).join('\n')}\n`);
  }
}
