/** The fault-tree layer of the Open-PSA Model Exchange Format. */
import { warning } from '../../../../shared/declare.js';
import { quoted, type Refuse, type Token, type WrittenGate } from './expression.js';
import { EventLaws, lastName, operandsOf } from './open-psa-values.js';
import { emptyStatements, type ImportedTree } from './statements.js';
import { parseXml, type Element } from './xml.js';

const CONTAINERS = ['opsa-mef', 'open-psa', 'define-fault-tree', 'define-component', 'model-data'];
const DEFINITIONS = ['define-gate', 'define-basic-event', 'define-house-event', 'define-parameter'];
/** They use fault trees, and do not change them. */
const EVENT_TREE_LAYER = /^define-(event-tree|initiating-event|consequence)/;
const REFERENCES = ['event', 'gate', 'basic-event', 'house-event'];

type Input = Token | WrittenGate;

export function readOpenPsa(text: string, refuse: Refuse): ImportedTree {
  const root = parseXml(text, refuse);
  if (root.tag !== 'opsa-mef' && root.tag !== 'open-psa')
    throw refuse(root.line, `this XML starts with <${root.tag}>, and an Open-PSA model with <opsa-mef>`);
  const found = definitionsIn(root, refuse);
  const ofTag = (tag: string): Element[] => found.filter((element) => element.tag === tag);
  const statements = emptyStatements();
  const laws = new EventLaws(ofTag('define-parameter'), refuse);
  const declared = new Set(
    found.filter(({ tag }) => tag !== 'define-parameter').map(({ attributes }) => attributes.name),
  );
  const withoutLaw: string[] = [];
  const nameOf = ({ tag, line, attributes }: Element): Token => {
    if (!attributes.name) throw refuse(line, `<${tag}> needs a name`);
    return { text: attributes.name, line };
  };
  const addEvent = (name: Token, settings: Record<string, string>): Token => {
    declared.add(name.text);
    if (Object.keys(settings).length === 0) withoutLaw.push(name.text);
    statements.component.push({ line: name.line, names: [name], settings: new Map(Object.entries(settings)) });
    return name;
  };
  /** A constant is an event that no defect hits, and that has failed always or never. */
  const addConstant = (name: Token, constant?: Element): Token => {
    const value = constant ? constant.attributes.value : 'false';
    if (value !== 'true' && value !== 'false') throw refuse(name.line, 'a constant must be true or false');
    return addEvent(name, { failed: value === 'true' ? '1' : '0', weight: '0' });
  };
  const inputOf = (element: Element): Input => {
    const { tag, line } = element;
    if (tag === 'constant') return addConstant({ text: `constant ${statements.component.length}`, line }, element);
    if (!REFERENCES.includes(tag)) return gateOf(element, operandsOf(element).map(inputOf), refuse);
    const { text: written } = nameOf(element);
    const name = { text: declared.has(written) ? written : lastName(written), line };
    return tag === 'basic-event' && !declared.has(name.text) ? addEvent(name, {}) : name;
  };

  for (const event of ofTag('define-basic-event')) addEvent(nameOf(event), laws.settingsOf(event));
  for (const event of ofTag('define-house-event')) addConstant(nameOf(event), operandsOf(event).at(0));
  for (const definition of ofTag('define-gate')) {
    const formulas = operandsOf(definition).map(inputOf);
    if (formulas.length !== 1) throw refuse(definition.line, 'a gate needs exactly one formula');
    const gate = 'text' in formulas[0] ? atLeast(1, formulas) : formulas[0];
    statements.definitions.push({ name: nameOf(definition), gate });
  }
  const unquantified = `${withoutLaw.length} events, such as ${quoted(withoutLaw[0] ?? '')}, have no probability`;
  return {
    format: 'an Open-PSA fault tree',
    statements,
    skipped: { 'parts of event trees': found.filter(({ tag }) => EVENT_TREE_LAYER.test(tag)).length },
    notes: [
      ...laws.notes,
      withoutLaw.length > 0 && warning(`${unquantified}; only defects and params.ageing fail them.`),
    ],
  };
}

function definitionsIn(container: Element, refuse: Refuse): Element[] {
  return operandsOf(container).flatMap((element) => {
    const { tag, line } = element;
    if (CONTAINERS.includes(tag)) return definitionsIn(element, refuse);
    if (DEFINITIONS.includes(tag) || EVENT_TREE_LAYER.test(tag)) return element;
    throw refuse(line, `<${tag}> is not supported; a model may hold gates, basic and house events, and parameters`);
  });
}

function atLeast(threshold: number, inputs: readonly Input[]): WrittenGate {
  return { kind: 'atLeast', threshold, inputs };
}

function not(input: Input): WrittenGate {
  return { kind: 'not', threshold: 1, inputs: [input] };
}

function gateOf({ tag, line, attributes }: Element, inputs: readonly Input[], refuse: Refuse): WrittenGate {
  const { length } = inputs;
  const arity = new Map(Object.entries({ not: 1, imply: 2, iff: 2 })).get(tag) ?? Math.max(1, length);
  if (length !== arity) throw refuse(line, `<${tag}> cannot have ${length} inputs`);
  const names = inputs.flatMap((input) => ('text' in input ? input.text : []));
  if (new Set(names).size < names.length) throw refuse(line, 'an input is listed twice in one gate; remove one');
  switch (tag) {
    case 'and':
    case 'or':
      return atLeast(tag === 'or' ? 1 : length, inputs);
    case 'nand':
    case 'nor':
      return not(atLeast(tag === 'nor' ? 1 : length, inputs));
    case 'not':
      return not(inputs[0]);
    case 'imply':
      return atLeast(1, [not(inputs[0]), inputs[1]]);
    case 'xor':
      return { kind: 'xor', threshold: 1, inputs };
    case 'iff':
      return not({ kind: 'xor', threshold: 1, inputs });
    case 'atleast': {
      const least = Number(attributes.min);
      if (Number.isInteger(least) && least >= 1 && least <= length) return atLeast(least, inputs);
      throw refuse(line, `<atleast> needs a min from 1 to ${length}`);
    }
    default:
      throw refuse(line, `the gate <${tag}> is not supported; use and, or, atleast, not, nand, nor, xor, iff or imply`);
  }
}
