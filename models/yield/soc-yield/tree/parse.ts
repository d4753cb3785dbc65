/** From a user's text to a checked fault tree. docs/models/soc-yield.md gives the format. */
import { requireName } from '../../../../shared/campaign/names.js';
import { messageOf } from '../../../../shared/errors.js';
import { BudgetReached } from '../diagram/budget.js';
import { buildDiagram } from '../diagram/diagram.js';
import type { Component } from '../structure.js';
import { componentsOf, type ComponentContext } from './components.js';
import type { Refuse, Token, WrittenGate } from './expression.js';
import { isMonotone, type FaultTree, type Gate, type Signal } from './fault-tree.js';
import { variableOrder } from './order.js';
import { readStatements, type Statements } from './statements.js';

/** Validation stays quick: a tree whose diagram is larger is not tested for being constant. */
const CONSTANT_TEST_NODES = 100_000;
const MOST_NAMES_IN_A_CYCLE = 8;

export interface ParsedTree {
  readonly components: readonly Component[];
  readonly tree: FaultTree;
  /** Whether the components' probabilities were scaled from weights. */
  readonly weighted: boolean;
}

/** `top` is the campaign's choice, which wins over the tree's own. */
export function parseTree(
  given: string | Statements,
  context: ComponentContext & { top?: string },
  refuse: Refuse,
): ParsedTree {
  const statements = typeof given === 'string' ? readStatements(given, refuse) : given;
  const { components, weighted } = componentsOf(statements, context, refuse);
  const linker = new Linker(statements, refuse);
  // Unused gates are linked too, so that a mistake in one is still reported.
  for (const { name } of statements.definitions) linker.link(name);
  const topName = context.top === undefined ? topOf(statements, linker.used, refuse) : { text: context.top, line: 1 };
  const reachable = new Linker(statements, refuse);
  const top = reachable.link(topName);
  const first = statements.order.flatMap(({ line, names, settings }) => {
    if (settings.size > 0) throw refuse(line, 'order takes only the names of components');
    return names.map((name) => {
      const found = linker.find(name);
      if (typeof found !== 'number') throw refuse(line, `"${name.text}" is a gate; order lists components`);
      return ~found;
    });
  });
  const { gates } = reachable;
  const tree = { gates, top, order: variableOrder(gates, top, components.length, first) };
  if (!isMonotone(gates) && isConstant(tree))
    throw refuse(topName.line, `"${topName.text}" is the same whichever components fail; check its not and xor gates`);
  return { components, tree, weighted };
}

function topOf({ top, definitions }: Statements, used: ReadonlySet<string>, refuse: Refuse): Token {
  if (top.length > 1) throw refuse(top[1].line, 'top is given twice; remove one');
  if (top.length === 1) {
    if (top[0].names.length !== 1 || top[0].settings.size > 0) throw refuse(top[0].line, 'expected: top NAME');
    return top[0].names[0];
  }
  const roots = definitions.map(({ name }) => name).filter(({ text }) => !used.has(text));
  if (roots.length === 0) throw refuse(1, 'the tree has no gate; say when the chip is down, as: down = or(a, b)');
  if (roots.length > 1)
    throw refuse(
      roots[1].line,
      `no gate uses "${roots[0].text}" or "${roots[1].text}"; join them, or add a line: top NAME, or set the scheme's top`,
    );
  return roots[0];
}

function isConstant(tree: FaultTree): boolean {
  try {
    return buildDiagram(tree, CONSTANT_TEST_NODES).root < 2;
  } catch (error) {
    if (error instanceof BudgetReached) return false;
    throw error;
  }
}

/** Looks names up and lists gates after their inputs. Its own stack lets a tree be of any depth. */
class Linker {
  readonly gates: Gate[] = [];
  readonly used = new Set<string>();
  private readonly named = new Map<string, Signal | WrittenGate>();
  private readonly linked = new Map<WrittenGate, Signal>();

  constructor(
    { component, definitions }: Statements,
    private readonly refuse: Refuse,
  ) {
    const declare = ({ text, line }: Token, meaning: Signal | WrittenGate): void => {
      if (this.named.has(text)) throw refuse(line, `"${text}" is declared twice; rename one`);
      this.named.set(text, meaning);
    };
    component.flatMap(({ names }) => names).forEach((name, position) => declare(name, ~position));
    for (const { name, gate } of definitions) declare(name, gate);
  }

  find({ text, line }: Token): Signal | WrittenGate {
    const found = this.named.get(text);
    if (found !== undefined) return found;
    let respelled: string;
    try {
      respelled = requireName('component or gate', text, [...this.named.keys()]);
    } catch (unknown) {
      throw this.refuse(line, messageOf(unknown));
    }
    throw this.refuse(line, `unknown component or gate "${text}"; did you mean "${respelled}"?`);
  }

  link(name: Token): Signal {
    const result: Signal[] = [];
    const stack: { gate: WrittenGate; name?: string; inputs: Signal[] }[] = [];
    const entered = new Set<WrittenGate>();
    const visit = (input: Token | WrittenGate, into: Signal[]): void => {
      const token = 'text' in input ? input : undefined;
      const gate = 'text' in input ? this.find(input) : input;
      if (typeof gate === 'number') return void into.push(gate);
      const known = this.linked.get(gate);
      if (known !== undefined) return void into.push(known);
      if (token && entered.has(gate)) {
        const names = stack.slice(stack.findIndex((frame) => frame.gate === gate)).flatMap((frame) => frame.name ?? []);
        const shown = names.length > MOST_NAMES_IN_A_CYCLE ? [...names.slice(0, MOST_NAMES_IN_A_CYCLE), '...'] : names;
        throw this.refuse(
          token.line,
          `the gates form a cycle, ${[...shown, token.text].join(' -> ')}; remove one link`,
        );
      }
      entered.add(gate);
      stack.push({ gate, name: token?.text, inputs: [] });
    };
    visit(name, result);
    for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
      const { gate, inputs } = frame;
      const next = gate.inputs.at(inputs.length);
      if (next) {
        if ('text' in next) this.used.add(next.text);
        visit(next, inputs);
      } else {
        const signal = this.gates.push({ kind: gate.kind, threshold: gate.threshold, inputs }) - 1;
        this.linked.set(gate, signal);
        stack.pop();
        (stack.at(-1)?.inputs ?? result).push(signal);
      }
    }
    return result[0];
  }
}
