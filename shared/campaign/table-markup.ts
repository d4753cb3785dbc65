/** Takes the markup off a table that was copied from a paper's LaTeX or from Markdown. Lines keep their numbers. */

const LATEX_ROW = /^[^&\n]*&.*\\\\/m;
const LATEX_LAYOUT =
  /(?<!\\)%.*|\\(begin|end|label|cline|cmidrule)\b.*|\\\\(\[\w*\])?|\\(hline|(top|mid|bottom)rule|centering|small)\b/g;

export function withoutMarkup(text: string): string {
  if (!text.includes('\\\\') || !LATEX_ROW.test(text)) return text.replace(/\| *\*\*([^*|\n]+)\*\*/g, '|$1');
  return text
    .replace(LATEX_LAYOUT, '')
    .replace(/\\(text(bf|it|tt|rm|sc)?|emph|mathrm)\b|[{}$]/g, '')
    .replaceAll('\\times', '×')
    .replace(/~|\\[, ]/g, ' ')
    .replace(/\\([%#_&])|&/g, (_all, escaped?: string) => escaped ?? '\t');
}
