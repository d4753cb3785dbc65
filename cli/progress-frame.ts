import type { LiveReading } from '../coordinator/live-view.js';
import {
  describeForecast,
  formatShareDone,
  liveTable,
  SEARCH_NOTE,
  type Forecast,
  type LiveTable,
} from '../report/live.js';
import { alignColumns, formatCount, printable } from '../report/text.js';

const BAR_WIDTH = { least: 6, most: 30 };

export type LiveStatus = Forecast & LiveReading;

/** The lines that fit the screen: the estimates, then the bar and the time left. */
export function frameOf(
  status: LiveStatus,
  { columns, rows }: { columns: number; rows: number },
  bar: boolean,
): string[] {
  const { estimates, points, searching, shareDone } = status;
  const width = columns - 1;
  const forecast = printable(describeForecast(status));
  const progress = bar ? `${barOf(shareDone, width - forecast.length - 7)}  ${forecast}` : forecast;
  const notes = searching ? [SEARCH_NOTE] : [];
  // One row stays free for the cursor.
  const table = linesOf(liveTable(estimates, points), width, rows - 2 - notes.length);
  const lines = [...table, ...notes, progress];
  return lines.map((line) =>
    line.length > width ? `${line.slice(0, width - 1).replace(/[\ud800-\udbff]$/, '')}…` : line,
  );
}

function barOf(share: number, room: number): string {
  const width = Math.max(BAR_WIDTH.least, Math.min(BAR_WIDTH.most, room));
  const filled = Math.min(width - 1, Math.floor(share * width));
  return `${'█'.repeat(filled)}${'░'.repeat(width - filled)} ${formatShareDone(share).padStart(3)}`;
}

function linesOf({ title, header, labels, rows }: LiveTable, width: number, height: number): string[] {
  const heading = title ? [printable(title)] : [];
  // The header takes a line, and so does the count of what is left out.
  const room = height - heading.length - 2;
  if (rows.length === 0 || room < 1) return [];
  const underWay = rows.findIndex(({ finished }) => !finished);
  const first = Math.max(0, Math.min(underWay - (room >> 2), rows.length - room));
  const shown = rows.slice(first, first + room);
  const marks = [' ', ...shown.map(({ finished }) => (finished ? '✓' : ' '))];
  const aligned = (count: number): string[] =>
    alignColumns(
      [header, ...shown.map(({ cells }) => cells)].map((cells, row) => [marks[row], ...cells.slice(0, count)]),
    );
  // Whole columns go, since a number that is cut short would read as another.
  let count = header.length;
  while (count > labels && aligned(count).some((line) => line.length > width)) count--;
  const hidden = [
    ...(rows.length > shown.length ? [more(rows.length - shown.length, 'row')] : []),
    ...(header.length > count ? [more(header.length - count, 'column')] : []),
  ];
  return [...heading, ...aligned(count), ...(hidden.length > 0 ? [`   and ${hidden.join(', ')}`] : [])];
}

function more(count: number, noun: string): string {
  return `${formatCount(count)} more ${noun}${count > 1 ? 's' : ''}`;
}
