/** XML as a tree of elements. Nothing is fetched, and no entity is expanded but XML's own five. */
import { SaxesParser } from 'saxes';
import type { Refuse } from './expression.js';

/** Readers may recurse on a tree this deep. */
const MOST_DEPTH = 200;

export interface Element {
  readonly tag: string;
  readonly line: number;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
}

export function parseXml(text: string, refuse: Refuse): Element {
  const parser = new SaxesParser();
  const open: Element[] = [{ tag: '', line: 1, attributes: {}, children: [] }];
  parser.on('error', ({ message }) => {
    throw refuse(parser.line, `not valid XML: ${message.replace(/^\d+:\d+: /, '')}`);
  });
  parser.on('doctype', (declaration) => {
    if (declaration.includes('<!ENTITY'))
      throw refuse(parser.line, 'XML entities are never expanded or fetched; put their text in the file');
  });
  parser.on('opentag', ({ name, attributes }) => {
    const element = { tag: name, line: parser.line, attributes, children: [] };
    open[open.length - 1].children.push(element);
    if (open.push(element) > MOST_DEPTH)
      throw refuse(parser.line, `elements nest deeper than the limit of ${MOST_DEPTH}`);
  });
  parser.on('closetag', () => open.pop());
  // Blank lines above the XML declaration are not allowed, but harmless; they move below it, to keep the line numbers.
  parser.write(text.replace(/^(\s+)(<\?xml[^>]*>)/, '$2$1')).close();
  return open[0].children[0];
}
