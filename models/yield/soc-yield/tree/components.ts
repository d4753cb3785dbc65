/** Turns a tree's `component`, `defect` and `chip` statements into each component's chance of being hit. */
import { parseNumber } from '../../../../shared/campaign/quantities.js';
import { messageOf } from '../../../../shared/errors.js';
import { sum } from '../../../../shared/numerics/arrays.js';
import { weibullHazard } from '../../../parts/hazard.js';
import { MOST_COMPONENTS, type Component } from '../structure.js';
import { quoted, type Refuse } from './expression.js';
import type { Declaration, Statements } from './statements.js';

const SIZES = ['probability', 'weight', 'area'];
const KEYS = [...SIZES, 'wear', 'coverage', 'ageing'];
const OWN_FAILURE_KEYS = ['failed', 'rate', 'scale', 'shape'];
/** Shared by all components with a rate, which is then their wear. */
const ONE_PER_HOUR = weibullHazard(1, 1);
const MOST_DEFECT_TYPES = 64;
const LARGEST = 1e15;
/** Typed shares such as thirds may miss 1 by this much. */
const ROUNDING = 1e-6;

export interface ComponentContext {
  /** The sum of the probabilities that weights are scaled to. */
  readonly lethalShare: number;
  readonly ageingLaws: readonly string[];
}

export function componentsOf(
  statements: Statements,
  context: ComponentContext,
  refuse: Refuse,
): { components: Component[]; weighted: boolean } {
  const declarations = statements.component;
  if (declarations.length === 0)
    throw refuse(1, 'the tree has no components; declare each as: component NAME probability=0.1');
  const layout = new Layout(statements, refuse);
  const isWeighted = ({ settings }: Declaration): boolean => !settings.has('probability') && !settings.has('area');
  const weighted = isWeighted(declarations[0]);
  const components: Component[] = [];
  let total = 0;
  for (const declaration of declarations) {
    const { line, names, settings } = declaration;
    const number = numbersOf(
      declaration,
      [...KEYS, ...OWN_FAILURE_KEYS, ...(settings.has('area') ? layout.types.keys() : [])],
      refuse,
    );
    if (names.length === 0) throw refuse(line, 'component needs a name');
    if (SIZES.filter((key) => settings.has(key)).length > 1) throw refuse(line, `give only one of ${SIZES.join(', ')}`);
    if (isWeighted(declaration) !== weighted)
      throw refuse(line, 'give a probability or area to every component, or to none and use weights');
    const ageing = settings.get('ageing');
    if (ageing !== undefined && !context.ageingLaws.includes(ageing))
      throw refuse(line, `unknown ageing law ${quoted(ageing)}; define it under params.ageingLaws`);
    const weight = number('weight', LARGEST) ?? 1;
    const probability = weighted ? weight : (number('probability', 1) ?? layout.probability(number, line));
    // A type of defect may bear one of these names.
    const own: NumberOf = (key, most) =>
      settings.has('area') && layout.types.has(key) ? undefined : number(key, most);
    const law = ownLawOf(own, declaration, refuse) ?? { wear: number('wear', LARGEST) ?? weight };
    const failed = own('failed', 1);
    const coverage = number('coverage', 1);
    for (const { text } of names) components.push({ name: text, probability, coverage, ageing, failed, ...law });
    if (components.length > MOST_COMPONENTS) throw refuse(line, `more than the limit of ${MOST_COMPONENTS} components`);
    total += probability * names.length;
    if (!weighted && total > 1 + ROUNDING)
      throw refuse(
        line,
        `the probabilities add up to ${Number(total.toPrecision(7))} by here; one defect hits one component, so keep the sum within 1`,
      );
  }
  if (total < 1e-30) throw refuse(declarations[0].line, 'no component can be hit; give one a probability above 0');
  const scale = weighted ? context.lethalShare / total : 1 / Math.max(1, total);
  return { components: components.map((part) => ({ ...part, probability: part.probability * scale })), weighted };
}

type NumberOf = (key: string, most: number) => number | undefined;

function ownLawOf(
  number: NumberOf,
  { line, settings }: Declaration,
  refuse: Refuse,
): Pick<Component, 'law' | 'wear'> | undefined {
  const [rate, scale, shape] = [number('rate', LARGEST), number('scale', LARGEST), number('shape', LARGEST)];
  if ((rate ?? scale ?? shape) === undefined) return undefined;
  if (settings.has('wear') || settings.has('ageing'))
    throw refuse(line, 'a law of its own goes without wear and ageing');
  if (rate !== undefined && (scale ?? shape) === undefined) return { law: ONE_PER_HOUR, wear: rate };
  if (rate === undefined && scale && shape && shape >= 0.1 && shape <= 100)
    return { law: weibullHazard(shape, scale), wear: 1 };
  throw refuse(line, 'give either a rate, or a Weibull scale above 0 with a shape from 0.1 to 100');
}

function numbersOf({ line, settings }: Declaration, known: readonly string[], refuse: Refuse): NumberOf {
  for (const key of settings.keys()) {
    if (!known.includes(key)) throw refuse(line, `unknown setting ${quoted(key)}; expected ${known.join(', ')}`);
  }
  return (key, most) => {
    const text = settings.get(key);
    if (text === undefined) return undefined;
    let value: number | undefined;
    try {
      value = text.length > 100 ? undefined : parseNumber(text);
    } catch (ambiguity) {
      throw refuse(line, `${key} ${messageOf(ambiguity)}`);
    }
    if (value === undefined || !(value >= 0 && value <= most))
      throw refuse(line, `${key} must be a number from 0 to ${most > 1 ? '1e15' : 1}, but is ${quoted(text)}`);
    return value;
  };
}

/** The chip's area and its types of defect. */
class Layout {
  /** Each type's share of the defects. */
  readonly types = new Map<string, number>();
  private readonly chipArea: number;

  constructor(
    { chip, defect }: Statements,
    private readonly refuse: Refuse,
  ) {
    if (chip.length > 1) throw refuse(chip[1].line, 'chip is given twice; remove one');
    this.chipArea = chip.length > 0 ? (numbersOf(chip[0], ['area'], refuse)('area', LARGEST) ?? 0) : 0;
    for (const declaration of defect) {
      const { line, names } = declaration;
      const share = numbersOf(declaration, ['share'], refuse)('share', 1);
      if (names.length !== 1 || share === undefined) throw refuse(line, 'expected: defect NAME share=0.5');
      const type = names[0].text.toLowerCase();
      if (KEYS.includes(type) || this.types.has(type)) throw refuse(line, `the name "${type}" is taken; use another`);
      if (this.types.set(type, share).size > MOST_DEFECT_TYPES)
        throw refuse(line, `more than the limit of ${MOST_DEFECT_TYPES} types of defect`);
    }
    const shares = sum(this.types.values());
    if (defect.length > 0 && Math.abs(shares - 1) > ROUNDING)
      throw refuse(defect[0].line, `the shares of the defect types add up to ${shares}; make it 1`);
  }

  /** With no types declared, every defect on a component kills it. */
  probability(number: NumberOf, line: number): number {
    if (this.chipArea === 0) throw this.refuse(line, "an area needs the whole chip's too; add a line: chip area=100");
    const kills = [...this.types].map(([type, share]) => {
      const kill = number(type, 1);
      if (kill === undefined) throw this.refuse(line, `add ${type}=P, the chance that such a defect kills it`);
      return share * kill;
    });
    const area = number('area', LARGEST) ?? 0;
    if (area > this.chipArea) throw this.refuse(line, `the area is larger than the chip's, ${this.chipArea}`);
    return (area / this.chipArea) * (kills.length > 0 ? sum(kills) : 1);
  }
}
