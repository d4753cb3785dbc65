/** Numbers and users' names as text. */
import type { Json } from '../shared/json.js';
import { pow } from '../shared/numerics/power.js';
import type { Interval } from '../shared/result.js';

/** Shows control characters as escapes, so that a name cannot move the cursor or reorder a line. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size === 0) return '0';
  if (size < 1e-3 || size >= 1e7) return value.toExponential(digits - 1).replace('e+', 'e');
  return size >= pow(10, digits)
    ? value.toFixed(0)
    : value.toPrecision(digits).replace(/^(.*)e\+(\d+)$/, (text) => String(Number(text)));
}

/** Enough digits to tell the two ends of an interval apart. */
export function digitsFor({ value, low, high }: Interval): number {
  if (!value || low === null || high === null) return 4;
  if (low === high) return 6;
  return Math.min(10, Math.max(3, Math.ceil(Math.log10(Math.abs(value) / (high - low))) + 1));
}

export function formatEnds(interval: Interval, digits = digitsFor(interval)): string {
  const { low, high } = interval;
  const show = (end: number): string => formatNumber(end, digits);
  if (low === null) return high === null ? 'unknown' : `up to ${show(high)}`;
  if (high === null) return `${show(low)} or more`;
  return show(low) === show(high) ? '' : `${show(low)} to ${show(high)}`;
}

/** A campaign's value in words, never as JSON. */
export function formatSetting(value: Json): string {
  if (typeof value === 'number') {
    const isExtreme = value !== 0 && (Math.abs(value) < 1e-3 || (Math.abs(value) >= 1e6 && value % 1e4 === 0));
    // Twelve digits drop the rounding error of a computed step.
    const rounded = Number.isInteger(value) ? value : Number(value.toPrecision(12));
    return isExtreme ? rounded.toExponential().replace('e+', 'e') : String(rounded);
  }
  if (Array.isArray(value)) return value.map(formatSetting).join(' / ') || 'none';
  if (typeof value !== 'object' || value === null) return String(value ?? 'none');
  const { kind, file, sha256, ...others } = value as Record<string, Json | undefined>;
  const name = [kind, file].flatMap((part) => (part === undefined ? [] : formatSetting(part))).join(' ');
  const rest = Object.entries(others)
    .map(([key, inner]) => `${key} ${formatSetting(inner ?? null)}`)
    .join(', ');
  return name && rest ? `${name} (${rest})` : name || rest || 'defaults';
}

export function formatSweep(sweep: Record<string, Json>): string {
  return Object.entries(sweep)
    .map(([key, value]) => `${key} = ${formatSetting(value)}`)
    .join(', ');
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function formatSeconds(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

type Rows = readonly (readonly string[])[];

export function alignColumns(rows: Rows, indent = ''): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widthOf = (column: number): number => cells.reduce((widest, row) => Math.max(widest, row[column].length), 0);
  const widths = (cells.at(0) ?? []).map((_, column) => widthOf(column));
  return cells.map((row) => (indent + row.map((cell, column) => cell.padEnd(widths[column])).join('  ')).trimEnd());
}

/** Aligned under a header, without the columns that no row fills. */
export function alignTable(header: readonly string[], rows: Rows, indent = ''): string[] {
  const filled = header.map((_, column) => rows.some((row) => row[column] !== ''));
  return alignColumns(
    [header, ...rows].map((row) => row.filter((_, column) => filled[column])),
    indent,
  );
}

/** A confidence or a share as a percentage, with all the digits that it was given. */
export function formatLevel(share: number): string {
  return `${Number((100 * share).toPrecision(10))}%`;
}

export function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${printable(text).replaceAll("'", "'\\''")}'`;
}
