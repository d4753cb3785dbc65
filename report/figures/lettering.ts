/** Text in a plot, measured without a canvas so that a figure is the same on every machine. */
import { printable } from '../text.js';

/** Of the printable ASCII characters in Helvetica and the fonts that share its widths, in hundredths of the size. */
const WIDTHS = [
  28, 28, 36, 56, 56, 89, 67, 19, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 28, 28, 58,
  58, 58, 56, 102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72, 78, 67, 78, 72, 67, 61, 72, 67, 94, 67, 67,
  61, 28, 28, 28, 47, 56, 33, 56, 56, 50, 56, 56, 28, 56, 56, 22, 22, 50, 22, 83, 56, 56, 56, 56, 33, 50, 28, 56, 50,
  72, 50, 50, 50, 33, 26, 33, 58,
];

/** XML refuses these characters even as references. */
export function svgText(text: string): string {
  return printable(text).replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

export function textWidth(text: string, fontSize: number): number {
  let width = 0;
  for (const character of text)
    width +=
      WIDTHS[character.charCodeAt(0) - 32] ?? (/[⁻⁰¹²³⁴-⁹]/.test(character) ? 38 : character >= '\u2000' ? 100 : 67);
  return (fontSize * width) / 100;
}

/** Lines of no more than `width`. Text past `mostLines` gives way to an ellipsis. */
export function wrapped(text: string, fontSize: number, width: number, mostLines = 3): string[] {
  const lines: string[] = [];
  const longestWord = Math.max(4, Math.floor((1.6 * width) / fontSize));
  for (const word of svgText(text).match(new RegExp(`\\S{1,${longestWord}}`, 'gu')) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, fontSize) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.length > mostLines ? [...lines.slice(0, mostLines - 1), `${lines[mostLines - 1]} …`] : lines;
}
