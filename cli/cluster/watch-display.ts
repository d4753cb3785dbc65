import { alignColumns, digitsFor, formatCount, formatEnds, formatNumber, formatSeconds } from '../../report/text.js';
import type { CampaignStatus, RunningEstimate } from '../../runtime/cluster/status.js';

const LONGEST_PAUSE_MILLISECONDS = 60_000;
const MOST_ROWS = 16;

/** On a terminal, a table that is redrawn; in a log file, tables at growing intervals. */
export class WatchDisplay {
  private readonly started = performance.now();
  private nextTable = 0;
  private drawn = 0;

  show(status: CampaignStatus): void {
    const { isTTY, columns, rows } = process.stderr;
    const elapsed = performance.now() - this.started;
    if (!isTTY && elapsed < this.nextTable) return;
    this.nextTable = elapsed + Math.min(elapsed, LONGEST_PAUSE_MILLISECONDS);
    this.clear();
    // A line that wraps or scrolls away could not be erased.
    const lines =
      isTTY && columns
        ? linesOf(status)
            .slice(0, rows - 1)
            .map((line) => line.slice(0, columns - 1))
        : linesOf(status);
    process.stderr.write(`${lines.join('\n')}\n`);
    this.drawn = isTTY ? lines.length : 0;
  }

  note(text: string): void {
    this.drawn = 0;
    process.stderr.write(`${text}\n`);
  }

  clear(): void {
    if (this.drawn > 0) process.stderr.write(`\x1b[${this.drawn}F\x1b[J`);
    this.drawn = 0;
  }
}

function linesOf({ trials, points, finishedPoints, secondsLeft, estimates }: CampaignStatus): string[] {
  const heading = [
    `${formatCount(trials)} trials`,
    ...(points > 1 ? [`${finishedPoints} of ${points} points done`] : []),
    secondsLeft === null ? 'waiting for workers to report' : `about ${formatSeconds(secondsLeft)} left`,
  ].join(', ');
  if (estimates.length === 0) return [heading];
  const table = [
    [`point ${estimates[0].point + 1}`, 'scheme', 'so far', 'interval', 'unit'],
    ...estimates.slice(0, MOST_ROWS).map(rowOf),
  ];
  return [heading, ...alignColumns(table, '  ')];
}

function rowOf(estimate: RunningEstimate): string[] {
  const { metric, scheme, value, unit } = estimate;
  const interval = { ...estimate, stderr: null };
  return [metric, scheme, value === null ? '-' : formatNumber(value, digitsFor(interval)), formatEnds(interval), unit];
}
