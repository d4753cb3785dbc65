/** A result's tables for a paper or a page: LaTeX with booktabs, and Markdown. */
import type { Result } from '../shared/result.js';
import { headlineOf } from './headline.js';
import { assumptionsOf, warningsOf } from './lookup.js';
import type { Table } from './table-parts.js';
import { tablesOf } from './tables.js';
import { printable } from './text.js';

function captionOf({ title, caption = title }: Table): string {
  return caption;
}

export function formatMarkdown(result: Result): string {
  const text = (given: string): string =>
    printable(given)
      .replace(/[\\`*_[\]<>|~&#$]/g, '\\$&')
      .replace(/(?<=\w):(?=\/\/)|(?<=\bwww)\.|@/g, '\\$&');
  const row = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const list = (title: string, items: readonly string[]): string[] =>
    items.length > 0 ? [`## ${title}`, items.map((item) => `- ${text(item)}`).join('\n')] : [];
  const blocks = [
    `# ${text(result.campaign.name)}`,
    text(headlineOf(result)),
    ...list('Warnings', warningsOf(result)),
    ...tablesOf(result).flatMap((table) => [
      `## ${text(captionOf(table))}`,
      [
        row(table.columns.map(({ heading }) => text(heading))),
        row(table.columns.map(({ numeric }) => (numeric ? '---:' : '---'))),
        ...table.rows.map((cells) => row(cells.map(text))),
      ].join('\n'),
      ...table.notes.map(text),
    ]),
    ...list('Assumptions', assumptionsOf(result)),
  ];
  return `${blocks.join('\n\n')}\n`;
}

const LATEX_SYMBOLS: Record<string, string | undefined> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '`': '\\textasciigrave{}',
  '"': "{'}{'}",
  // At the start of a row, these two would be read as arguments of the line break before.
  '[': '{[}',
  '*': '{*}',
};

function latexText(text: string): string {
  return printable(text)
    .replace(/[\\~^<>|`"[*&%$#_{}]/g, (symbol) => LATEX_SYMBOLS[symbol] ?? `\\${symbol}`)
    .replace(/-(?=-)/g, '-{}');
}

function latexNumbers(cell: string): string {
  const signs: Record<string, string | undefined> = { '<=': '\\le', '>=': '\\ge', '~': '\\sim', '±': '\\pm' };
  return cell
    .split(/(-?[\d.]+e[-+]?\d+|-[\d.]+|<=|>=|[<>~±])/)
    .map((part, index) =>
      index % 2 === 0 ? latexText(part) : `$${signs[part] ?? part.replace(/e\+?(.*)/, '{\\times}10^{$1}')}$`,
    )
    .join('')
    .replaceAll('$$', '{}');
}

/** Warnings are printed with every table, so that none is copied without them. */
export function formatLatex(result: Result): string {
  const comments = ['Needs \\usepackage{booktabs}.', ...assumptionsOf(result)].map((line) => `% ${printable(line)}`);
  const tables = tablesOf(result).map((table) => {
    const { columns, rows } = table;
    const row = (cells: readonly string[]): string => `    ${cells.join(' & ')} \\\\`;
    const notes = [...table.notes, ...warningsOf(result).map((warning) => `Warning: ${warning}`)];
    return [
      '\\begin{table}',
      '  \\centering\\small',
      `  \\caption{${latexText(captionOf(table))}}`,
      `  \\begin{tabular}{${columns.map(({ numeric }) => (numeric ? 'r' : 'l')).join('')}}`,
      '    \\toprule',
      row(columns.map(({ heading }) => latexText(heading))),
      '    \\midrule',
      ...rows.map((cells) => row(cells.map((cell, at) => (columns[at].numeric ? latexNumbers : latexText)(cell)))),
      '    \\bottomrule',
      '  \\end{tabular}',
      ...notes.map((note) => `  \\par{\\footnotesize ${latexText(note)}\\par}`),
      '\\end{table}',
    ].join('\n');
  });
  return `${[comments.join('\n'), ...tables].join('\n\n')}\n`;
}
