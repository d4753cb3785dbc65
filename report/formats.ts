import type { Result } from '../shared/result.js';

export const FORMATS = ['table', 'json', 'csv'] as const;

export type Format = (typeof FORMATS)[number];

export async function formatResult(result: Result, format: Format): Promise<string> {
  if (format === 'json') return `${JSON.stringify(result, null, 2)}\n`;
  return format === 'csv'
    ? (await import('./csv.js')).formatCsv(result)
    : (await import('./table.js')).formatTable(result);
}
