/** Reads the right-hand side of a gate's definition, such as `or(bus, atleast(2, a, b, c))`, without recursion. */
import type { InputError } from '../../../../shared/errors.js';
import type { Gate } from './fault-tree.js';

export interface Token {
  readonly text: string;
  readonly line: number;
}

/** A gate as written: an input is a name that is looked up later, or a gate nested in this one. */
export interface WrittenGate extends Omit<Gate, 'inputs'> {
  readonly inputs: readonly (Token | WrittenGate)[];
}

export type Refuse = (line: number, message: string) => InputError;

const NAME = /^[\p{L}\p{N}_][\p{L}\p{N}\p{M}_.\-/:[\]]{0,99}$/u;
const OPERATORS = ['and', 'or', 'not', 'xor', 'atleast'];

export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 37)}...` : text);
}

export function checkName({ text, line }: Token, refuse: Refuse): void {
  if (!NAME.test(text))
    throw refuse(line, `${quoted(text)} is not a name; use up to 100 letters, digits and _ . - / : [ ]`);
}

export function parseExpression(tokens: readonly Token[], line: number, refuse: Refuse): WrittenGate {
  const open: { operator: Token; inputs: (Token | WrittenGate)[] }[] = [];
  const finished: (Token | WrittenGate)[] = [];
  const add = (input: Token | WrittenGate): number => (open.at(-1)?.inputs ?? finished).push(input);
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (finished.length > 0)
      throw refuse(token.line, `unexpected ${quoted(token.text)}; write a gate as and(a, b) or or(a, b)`);
    if (token.text === ')') {
      const closed = open.pop();
      if (!closed) throw refuse(token.line, 'this ")" closes nothing');
      add(gateOf(closed.operator, closed.inputs, refuse));
    } else if (tokens.at(at + 1)?.text === '(') {
      if (!OPERATORS.includes(token.text.toLowerCase()))
        throw refuse(token.line, `unknown gate ${quoted(token.text)}; expected one of ${OPERATORS.join(', ')}`);
      open.push({ operator: token, inputs: [] });
      at++;
    } else {
      checkName(token, refuse);
      add(token);
    }
  }
  if (open.length > 0) throw refuse(open[0].operator.line, `"${open[0].operator.text}(" is never closed; add a ")"`);
  if (finished.length === 0) throw refuse(line, 'nothing follows "="; write a gate such as or(a, b)');
  return 'text' in finished[0] ? { kind: 'atLeast', threshold: 1, inputs: finished } : finished[0];
}

function gateOf({ text, line }: Token, given: readonly (Token | WrittenGate)[], refuse: Refuse): WrittenGate {
  const operator = text.toLowerCase();
  const inputs = operator === 'atleast' ? given.slice(1) : given;
  if (inputs.length === 0) throw refuse(line, `${operator} needs at least one input`);
  const names = new Set<string>();
  for (const input of inputs) {
    if ('text' in input && names.size === names.add(input.text).size)
      throw refuse(input.line, `"${input.text}" is listed twice in one gate; remove one`);
  }
  if (operator === 'not' && inputs.length > 1) throw refuse(line, `not takes one input, but has ${inputs.length}`);
  if (operator === 'not' || operator === 'xor') return { kind: operator, threshold: 1, inputs };
  if (operator !== 'atleast') return { kind: 'atLeast', threshold: operator === 'or' ? 1 : inputs.length, inputs };
  const threshold = 'text' in given[0] && /^\d+$/.test(given[0].text) ? Number(given[0].text) : 0;
  if (threshold < 1 || threshold > inputs.length)
    throw refuse(line, `atleast must start with a count from 1 to ${inputs.length}, as in atleast(2, a, b, c)`);
  return { kind: 'atLeast', threshold, inputs };
}
