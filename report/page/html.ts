/** Markup in which every inserted string is text, unless it is markup already. */
import { printable } from '../text.js';

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((source, part, index) => source + sourceOf(contents[index - 1]) + part));
}

/** Text of several lines, exactly as it is. */
export function preformatted(text: string): Markup {
  return new Markup(`<pre>${escaped(text)}</pre>`);
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === undefined) return '';
  return typeof content === 'object' ? content.map(sourceOf).join('') : escaped(printable(String(content)));
}

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
