import { formatCount, formatSeconds } from '../report/text.js';
import type { RunProgress } from '../runtime/local/drive.js';

const LONGEST_PAUSE_MILLISECONDS = 60_000;

/** One line that is rewritten on a terminal; in a log file, lines at growing intervals. */
export class ProgressLine {
  private readonly started = performance.now();
  private nextLine = 0;

  show({ trials, points, finishedPoints, secondsLeft }: RunProgress): void {
    if (finishedPoints === points) return;
    const elapsed = performance.now() - this.started;
    const text = [
      `${formatCount(trials)} trials`,
      ...(points > 1 ? [`${finishedPoints} of ${points} points done`] : []),
      secondsLeft === null ? 'estimating the time left' : `about ${formatSeconds(secondsLeft)} left`,
    ].join(', ');
    if (process.stderr.isTTY) process.stderr.write(`\r${text}\x1b[K`);
    else if (elapsed >= this.nextLine) {
      process.stderr.write(`${text}\n`);
      this.nextLine = elapsed + Math.min(elapsed, LONGEST_PAUSE_MILLISECONDS);
    }
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
