/** Static fault trees in Galileo's text format, as Storm and DFTCalc read it too. */
import { quoted, type Refuse, type Token, type WrittenGate } from './expression.js';
import { emptyStatements, type ImportedTree } from './statements.js';

const DYNAMIC_GATES: readonly (readonly [type: RegExp, name: string])[] = [
  [/^pand/, 'priority-and'],
  [/^por/, 'priority-or'],
  [/^seq$/, 'sequence enforcer'],
  [/^mutex$/, 'mutual exclusion'],
  [/^([wch]sp|spare)$/, 'spare'],
  [/^(fdep|pdep=)/, 'functional dependency'],
];

/** Attributes that are accepted only at the value where they have no effect. */
const NEUTRAL = new Map(Object.entries({ cov: 1, res: 0, repl: 1, repair: 0, phases: 1 }));

/** A comment, a quoted name, a semicolon, or a word. A comment that is never closed runs to the end. */
const TOKEN = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^"\n]*"?|;|\n|(?:[^\s;"/]|\/(?![/*]))+/g;

export function isGalileo(text: string): boolean {
  return /^[ \t]*toplevel[ \t]+[^=\s]/im.test(text);
}

export function readGalileo(text: string, refuse: Refuse): ImportedTree {
  const statements = emptyStatements();
  let hasRates = false;
  for (const [first, ...rest] of sentencesOf(text, refuse)) {
    const { line } = first;
    const [name, type] = [nameOf(first), rest.at(0)?.text.toLowerCase() ?? ''];
    const dynamic = DYNAMIC_GATES.find(([pattern]) => pattern.test(type));
    if (first.text.toLowerCase() === 'toplevel') {
      statements.top.push({ line, names: rest.map(nameOf), settings: new Map() });
    } else if (first.text === 'param') {
      throw refuse(line, 'parameters are not supported; put a number in place of each');
    } else if (dynamic) {
      const reason = `${quoted(name.text)} is a dynamic gate (${type}: ${dynamic[1]})`;
      throw refuse(line, `${reason}; only and, or and voting gates such as 2of3 are supported`);
    } else if (type.includes('=')) {
      const settings = eventSettings(rest, refuse);
      hasRates ||= settings.has('rate');
      statements.component.push({ line, names: [name], settings });
    } else {
      statements.definitions.push({ name, gate: gateOf(type, rest.slice(1).map(nameOf), line, refuse) });
    }
  }
  return {
    format: "a fault tree in Galileo's format",
    statements,
    notes: [hasRates && 'Its rates are taken per hour.'],
  };
}

function sentencesOf(text: string, refuse: Refuse): Token[][] {
  const sentences: Token[][] = [[]];
  let line = 1;
  for (const [word] of text.matchAll(TOKEN)) {
    const open = sentences[sentences.length - 1];
    const last = open.at(-1);
    if (word === '\n' || /^\/[/*]/.test(word)) line += word.split('\n').length - 1;
    else if (word === ';') sentences.push([]);
    else if (word.startsWith('"') && !/^".+"$/.test(word)) throw refuse(line, `${quoted(word)} is no name in quotes`);
    // Blanks may stand around the = of an attribute.
    else if (last && (word.startsWith('=') || last.text.endsWith('=')))
      open[open.length - 1] = { ...last, text: last.text + word };
    else open.push({ text: word, line });
  }
  return sentences.filter((words) => words.length > 0);
}

function nameOf({ text, line }: Token): Token {
  return { text: text.replace(/^"(.*)"$/, '$1'), line };
}

function gateOf(type: string, inputs: readonly Token[], line: number, refuse: Refuse): WrittenGate {
  const vote = /^(\d+)of(\d+)$|^vot(\d+)$/.exec(type) as (string | undefined)[] | null;
  if (!vote && type !== 'and' && type !== 'or')
    throw refuse(line, `unknown gate ${quoted(type)}; expected and, or, 2of3, or an event with lambda= or prob=`);
  if (new Set(inputs.map(({ text }) => text)).size < inputs.length)
    throw refuse(line, 'an input is listed twice in one gate; remove one, or add a missing ";"');
  const threshold = vote ? Number(vote[1] ?? vote[3]) : type === 'or' ? 1 : inputs.length;
  if (threshold < 1 || threshold > inputs.length || Number(vote?.[2] ?? inputs.length) !== inputs.length)
    throw refuse(line, `a gate ${type} cannot have ${inputs.length} inputs`);
  return { kind: 'atLeast', threshold, inputs };
}

function eventSettings(attributes: readonly Token[], refuse: Refuse): Map<string, string> {
  const settings = new Map<string, string>();
  for (const { text, line } of attributes) {
    const [, key = '', value] = /^(\w+)=(.+)$/.exec(text.toLowerCase()) ?? [];
    if (key === '') throw refuse(line, `unexpected ${quoted(text)}; is a ";" missing before it?`);
    // Dormancy matters only under a spare gate.
    if (key === 'dorm' || NEUTRAL.get(key) === Number(value)) continue;
    if (key !== 'lambda' && key !== 'prob')
      throw refuse(line, `${quoted(text)} is not supported; an event takes lambda= or prob=, and dorm=`);
    if (settings.size > 0) throw refuse(line, 'give an event one of lambda= and prob=');
    if (key === 'lambda') settings.set('rate', value);
    else settings.set('failed', value).set('wear', '0');
  }
  if (settings.size === 0) throw refuse(attributes[0].line, 'give this event a lambda= or a prob=');
  return settings;
}
