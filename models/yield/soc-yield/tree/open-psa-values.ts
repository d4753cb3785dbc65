/** The stochastic layer of an Open-PSA model: from a basic event's expression to a component's settings. */
import { HOURS_PER_YEAR } from '../../../../shared/campaign/quantities.js';
import { sum } from '../../../../shared/numerics/arrays.js';
import { pow } from '../../../../shared/numerics/power.js';
import { quoted, type Refuse } from './expression.js';
import type { Element } from './xml.js';

/** Of expressions and the parameters that they name, together. It also ends a cycle. */
const MOST_DEPTH = 400;
const MISSION_TIME = ['system-mission-time', 'mission-time'];
const IN_HOURS = new Map(Object.entries({ years: HOURS_PER_YEAR, 'years-1': 1 / HOURS_PER_YEAR, fit: 1e-9 }));

type Operation = readonly [least: number, most: number, apply: (values: number[]) => number];

const OPERATIONS = new Map<string, Operation>([
  ['add', [1, Infinity, sum]],
  ['sub', [1, Infinity, (values) => values.reduce((a, b) => a - b)]],
  ['mul', [1, Infinity, (values) => values.reduce((a, b) => a * b)]],
  ['div', [1, Infinity, (values) => values.reduce((a, b) => a / b)]],
  ['neg', [1, 1, ([value]) => -value]],
  ['exp', [1, 1, ([value]) => Math.exp(value)]],
  ['pow', [2, 2, ([base, exponent]) => pow(base, exponent)]],
  ['exponential', [2, 2, ([rate, time]) => -Math.expm1(-rate * time)]],
  // An uncertain value stands for its mean. A lognormal one is given as mean, error factor and level.
  ['lognormal-deviate', [3, 3, ([mean]) => mean]],
  ['normal-deviate', [2, 2, ([mean]) => mean]],
  ['uniform-deviate', [2, 2, ([low, high]) => (low + high) / 2]],
  ['gamma-deviate', [2, 2, ([shape, scale]) => shape * scale]],
  ['beta-deviate', [2, 2, ([alpha, beta]) => alpha / (alpha + beta)]],
]);

export function operandsOf({ children }: Element): Element[] {
  return children.filter(({ tag }) => tag !== 'label' && tag !== 'attributes');
}

/** A reference may spell out its containers, as in Tree.Part.Event. */
export function lastName(path: string): string {
  return path.slice(path.lastIndexOf('.') + 1);
}

export class EventLaws {
  readonly notes = new Set<string>();
  private readonly parameters = new Map<string, Element>();
  private readonly known = new Map<Element, number>();

  constructor(
    parameters: readonly Element[],
    private readonly refuse: Refuse,
  ) {
    for (const parameter of parameters) {
      const { name = '' } = parameter.attributes;
      if (this.parameters.has(name)) throw refuse(parameter.line, `${quoted(name)} is declared twice; rename one`);
      this.parameters.set(name, parameter);
    }
  }

  settingsOf(event: Element): Record<string, string> {
    const law = operandsOf(event).at(0);
    if (!law) return {};
    const operands = operandsOf(law);
    const time = operands.at(-1);
    if (!time || !MISSION_TIME.includes(time.tag)) return { failed: String(this.valueOf(law, 0)), wear: '0' };
    if ((time.attributes.unit ?? 'hours') !== 'hours')
      throw this.refuse(time.line, 'the mission time must be in hours; give each rate its own unit, such as years-1');
    this.notes.add('Its mission time is params.years, and values with no unit are in hours.');
    const values = operands.slice(0, -1).map((operand) => String(this.valueOf(operand, 0)));
    if (law.tag === 'exponential' && values.length === 1) return { rate: values[0] };
    if (law.tag === 'Weibull' && values.length === 3 && values[2] === '0')
      return { scale: values[0], shape: values[1] };
    throw this.refuse(
      law.line,
      `this <${law.tag}> is not supported; a law may be exponential, or Weibull with no delay`,
    );
  }

  private valueOf(element: Element, depth: number): number {
    const { tag, line, attributes } = element;
    if (depth > MOST_DEPTH) throw this.refuse(line, `parameters form a cycle, or nest deeper than ${MOST_DEPTH}`);
    if (tag === 'float' || tag === 'int') {
      const value = attributes.value?.trim() ? Number(attributes.value) : NaN;
      if (Number.isFinite(value)) return value;
      throw this.refuse(line, `<${tag}> needs a number as its value, but has ${quoted(attributes.value ?? '')}`);
    }
    if (tag === 'parameter') return this.parameterOf(element, depth);
    const operands = operandsOf(element);
    const [least, most, apply] = OPERATIONS.get(tag) ?? [];
    if (!apply || operands.length < Number(least) || operands.length > Number(most))
      throw this.refuse(line, `<${tag}> with ${operands.length} arguments is not supported here; give a number`);
    if (tag.endsWith('-deviate')) this.notes.add('Each random deviate is replaced by its mean.');
    return apply(operands.map((operand) => this.valueOf(operand, depth + 1)));
  }

  private parameterOf({ line, attributes: { name = '', unit: used } }: Element, depth: number): number {
    const parameter = this.parameters.get(name) ?? this.parameters.get(lastName(name));
    const expression = parameter && operandsOf(parameter).at(0);
    if (!expression) throw this.refuse(line, `the parameter ${quoted(name)} is not defined`);
    const unit = parameter.attributes.unit ?? used ?? '';
    const worth = IN_HOURS.get(unit) ?? 1;
    if (worth !== 1 && refersToParameter(expression))
      throw this.refuse(parameter.line, `a parameter in ${unit} may not be computed from others; give it in hours`);
    if (worth !== 1) this.notes.add(`Values in ${unit} are converted to hours.`);
    const value = this.known.get(parameter) ?? this.valueOf(expression, depth + 1);
    this.known.set(parameter, value);
    return value * worth;
  }
}

function refersToParameter({ tag, children }: Element): boolean {
  return tag === 'parameter' || children.some(refersToParameter);
}
