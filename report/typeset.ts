/** A result's tables for a paper or a page: LaTeX with booktabs, and Markdown. */
import { sum } from '../shared/numerics/arrays.js';
import type { Result } from '../shared/result.js';
import { headlineOf } from './headline.js';
import { assumptionsOf, warningsOf } from './lookup.js';
import { columnGroups, type Table } from './table-parts.js';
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

const GREEK =
  'alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau upsilon varphi chi psi omega';

/** pdfLaTeX stops at these unless they are set as mathematics. */
const LATEX_MATH = new Map<string, string>([
  ...GREEK.split(' ').map((name, at): [string, string] => [
    String.fromCodePoint(0x3b1 + at),
    name === '-' ? 'o' : `\\${name}`,
  ]),
  ...[...'⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻'].map((raised, at): [string, string] => [raised, `{}^{${'0123456789+-'[at]}}`]),
  ...[...'₀₁₂₃₄₅₆₇₈₉'].map((lowered, at): [string, string] => [lowered, `{}_{${at}}`]),
  ...Object.entries({ Γ: '\\Gamma', Δ: '\\Delta', Θ: '\\Theta', Λ: '\\Lambda', Ξ: '\\Xi', Π: '\\Pi', Σ: '\\Sigma' }),
  ...Object.entries({ Φ: '\\Phi', Ψ: '\\Psi', Ω: '\\Omega', '≤': '\\le', '≥': '\\ge', '≠': '\\ne', '≈': '\\approx' }),
  ...Object.entries({ '−': '-', '∞': '\\infty', '√': '\\surd', '⊕': '\\oplus', '′': "'" }),
]);

function latexText(text: string): string {
  return printable(text)
    .replace(/[\\~^<>|`"[*&%$#_{}]/g, (symbol) => LATEX_SYMBOLS[symbol] ?? `\\${symbol}`)
    .replace(/-(?=-)/g, '-{}')
    .replace(/[^ -~]/g, (letter) => (LATEX_MATH.has(letter) ? `\\ensuremath{${LATEX_MATH.get(letter)}}` : letter));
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

/** In points, at \small: one column and the whole page of a two-column paper, a character, and the gap between cells. */
const [COLUMN, PAGE, CHARACTER, GAP] = [230, 460, 4.9, 12];
const NARROWEST_HEADING = 12;

/** A heading is stacked to the width of its cells, and a table that is wider than the page goes on below. */
function tabularsOf({ columns, keyColumns, rows }: Table): { lines: string[]; isWide: boolean } {
  // A power of ten is set two characters wider than 1e-6 is typed.
  const lengthOf = (cell: string): number => cell.replace(/\de-?\d/g, '$&10').length;
  const longest = columns.map((_, at) => rows.reduce((most, cells) => Math.max(most, lengthOf(cells[at])), 0));
  const headings = columns.map(({ heading }, at) => stacked(heading, Math.max(NARROWEST_HEADING, longest[at])));
  const widths = headings.map((lines, at) => GAP + CHARACTER * Math.max(longest[at], ...lines.map(lengthOf)));
  const headingOf = (at: number): string =>
    headings[at].length > 1
      ? `\\shortstack[${columns[at].numeric ? 'r' : 'l'}]{${headings[at].map(latexText).join(' \\\\ ')}}`
      : latexText(columns[at].heading);
  const row = (cells: readonly string[]): string => `    ${cells.join(' & ')} \\\\`;
  const lines = columnGroups(widths, keyColumns, PAGE).flatMap((group, index) => [
    ...(index > 0 ? ['  \\par\\medskip'] : []),
    `  \\begin{tabular}{${group.map((at) => (columns[at].numeric ? 'r' : 'l')).join('')}}`,
    '    \\toprule',
    row(group.map(headingOf)),
    '    \\midrule',
    ...rows.map((cells) => row(group.map((at) => (columns[at].numeric ? latexNumbers : latexText)(cells[at])))),
    '    \\bottomrule',
    '  \\end{tabular}',
  ]);
  return { lines, isWide: sum(widths) > COLUMN };
}

function stacked(heading: string, length: number): string[] {
  return heading.match(new RegExp(`\\S.{0,${length - 1}}(?<=\\S)(?!\\S)|\\S+`, 'g')) ?? [];
}

/** Warnings are printed with every table, so that none is copied without them. */
export function formatLatex(result: Result): string {
  const comments = ['Needs \\usepackage{booktabs}.', ...assumptionsOf(result)].map((line) => `% ${printable(line)}`);
  const tables = tablesOf(result).map((table) => {
    const { lines, isWide } = tabularsOf(table);
    const float = isWide ? 'table*' : 'table';
    const notes = [...table.notes, ...warningsOf(result).map((warning) => `Warning: ${warning}`)];
    return [
      `\\begin{${float}}`,
      '  \\centering\\small',
      `  \\caption{${latexText(captionOf(table))}}`,
      ...lines,
      ...notes.map((note) => `  \\par{\\footnotesize ${latexText(note)}\\par}`),
      `\\end{${float}}`,
    ].join('\n');
  });
  return `${[comments.join('\n'), ...tables].join('\n\n')}\n`;
}
