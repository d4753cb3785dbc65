/** Splits a fault tree's text into its statements. Names are looked up later, so they may come in any order. */
import type { InputReading } from '../../../../shared/model.js';
import { checkName, parseExpression, quoted, type Refuse, type Token, type WrittenGate } from './expression.js';

/** `KEYWORD names key=value ...` */
export interface Declaration {
  readonly line: number;
  readonly names: readonly Token[];
  readonly settings: ReadonlyMap<string, string>;
}

const KEYWORDS = ['component', 'defect', 'chip', 'top', 'order'] as const;

export type Statements = Record<(typeof KEYWORDS)[number], Declaration[]> & {
  readonly definitions: { readonly name: Token; readonly gate: WrittenGate }[];
};

/** A tree of another tool's format, said in ours. */
export interface ImportedTree extends Omit<InputReading, 'used'> {
  readonly statements: Statements;
}

export function emptyStatements(): Statements {
  return { component: [], defect: [], chip: [], top: [], order: [], definitions: [] };
}

export function readStatements(text: string, refuse: Refuse): Statements {
  const statements = emptyStatements();
  const lines = text.split(/\r\n?|\n/).map((line) =>
    line
      .split('#', 1)[0]
      .replace(/[\s\u200b]+/g, ' ')
      .replace(/ ?= ?/g, '=')
      .trim(),
  );
  for (let at = 0; at < lines.length; at++) {
    const line = at + 1;
    if (lines[at] === '') continue;
    const definition = /^([^ =]*)=/.exec(lines[at]);
    if (!definition) {
      const [first, ...words] = lines[at].split(' ');
      const keyword = KEYWORDS.find((known) => known === first.toLowerCase());
      if (!keyword)
        throw refuse(line, `${quoted(first)} starts no statement; expected NAME = gate, or ${KEYWORDS.join(', ')}`);
      statements[keyword].push(declarationOf(words, line, refuse));
      continue;
    }
    const name = { text: definition[1], line };
    checkName(name, refuse);
    // A gate runs on over further lines while a bracket is open, but never into the next definition.
    const tokens: Token[] = [];
    let depth = tokenise(lines[at].slice(definition[0].length), line, tokens);
    while (depth > 0 && at + 1 < lines.length && !lines[at + 1].includes('='))
      depth += tokenise(lines[++at], at + 1, tokens);
    statements.definitions.push({ name, gate: parseExpression(tokens, line, refuse) });
  }
  return statements;
}

/** Returns the number of brackets opened, less those closed. */
function tokenise(text: string, line: number, tokens: Token[]): number {
  let depth = 0;
  for (const [word] of text.matchAll(/[()]|[^ ,;()]+/g)) {
    tokens.push({ text: word, line });
    depth += Number(word === '(') - Number(word === ')');
  }
  return depth;
}

function declarationOf(words: readonly string[], line: number, refuse: Refuse): Declaration {
  const names: Token[] = [];
  const settings = new Map<string, string>();
  for (const word of words) {
    const equals = word.indexOf('=');
    if (equals >= 0) {
      const key = word.slice(0, equals).toLowerCase();
      if (settings.has(key)) throw refuse(line, `${quoted(key)} is given twice; remove one`);
      settings.set(key, word.slice(equals + 1).replace(/[,;]$/, ''));
    } else if (settings.size > 0) {
      throw refuse(line, `unexpected ${quoted(word)}; names come first, then settings as key=value`);
    } else {
      for (const text of word.split(/[,;]/)) if (text !== '') names.push({ text, line });
    }
  }
  for (const name of names) checkName(name, refuse);
  return { line, names, settings };
}
