import type { Result } from '../shared/result.js';

export const COMPARISON_FORMATS = ['table', 'json', 'csv'] as const;
export const FORMATS = [...COMPARISON_FORMATS, 'latex', 'markdown'] as const;

export type ComparisonFormat = (typeof COMPARISON_FORMATS)[number];
export type Format = (typeof FORMATS)[number];

export async function formatResult(result: Result, format: Format): Promise<string> {
  if (format === 'json') return `${JSON.stringify(result, null, 2)}\n`;
  if (format === 'csv') return (await import('./csv.js')).formatCsv(result);
  if (format === 'table') return (await import('./table.js')).formatTable(result);
  const { formatLatex, formatMarkdown } = await import('./typeset.js');
  return format === 'latex' ? formatLatex(result) : formatMarkdown(result);
}
