/** `solve` and `uncertain` both run a point again with some keys changed. */
import { InputError } from '../../errors.js';
import type { Model } from '../../model.js';
import { range } from '../../numerics/arrays.js';
import { childKey, rootKey } from '../../random/keys.js';
import { Random } from '../../random/random.js';
import { sobolColumn } from '../../random/sobol.js';
import type { Settings } from '../campaign.js';
import { commonSettings } from '../common-settings.js';
import { requireName } from '../names.js';
import { numberLineOf, positionOf, settingAt } from '../numeric-key.js';
import { valueAt } from '../paths.js';
import type { PointMaker, WrittenSettings } from '../settings.js';
import { isToBlame, spelledKey, variedKey, withVaried, type VariedKey } from '../varied-key.js';
import { drawInput } from './draws.js';
import type { DrawnInput, QuestionPlan } from './plan.js';
import { DEFAULT_DRAWS, type Solve, type Uncertain } from './schema.js';

/** Keys that change together: the n-th variation of a point has the n-th value of each. */
export type Variations = readonly (VariedKey & { readonly values: readonly unknown[] })[];

export function checkTarget({ where, ...solve }: Solve, model: Model): Solve {
  const entries = Object.entries(where);
  if (entries.length !== 1) throw new InputError('give one metric and its target', ['solve', 'where']);
  const [[given, target]] = entries;
  const origin = ['solve', 'where', given];
  const metric = requireName('metric', given, Object.keys(model.metrics), origin);
  if (target === 'best' && model.metrics[metric].better === 'neither')
    throw new InputError(`${metric} is neither better high nor low, so it has no best; give a number`, origin);
  return { ...solve, where: { [metric]: target } };
}

/** The two ends of the search. */
export function solveRange(
  solve: Solve,
  written: WrittenSettings,
  model: Model,
): { plan: NonNullable<QuestionPlan['solve']>; ends: Variations[number] } {
  const varied = variedKey(written, solve.for, ['solve', 'for']);
  const line = numberLineOf(model, written, varied);
  const origin = ['solve', 'between'];
  const positions = solve.between.map((end, index) => positionOf(line, end, [...origin, index]));
  const [low, high] = positions;
  if (!(low < high)) throw new InputError('the range is empty; give the lower end first', origin);
  if (line.kind === 'whole' && !positions.every(Number.isInteger))
    throw new InputError(`${solve.for} is a whole number, so both ends must be`, origin);
  return {
    plan: { line, low, high },
    ends: { ...varied, origin, values: positions.map((end) => settingAt(line, end)) },
  };
}

export function uncertainKeys({ draws, ...inputs }: Uncertain, written: WrittenSettings): VariedKey[] {
  const keys = Object.keys(inputs).map((key) => variedKey(written, key, ['uncertain', key]));
  if (keys.length === 0) throw new InputError('give the distribution of at least one input', ['uncertain']);
  return keys;
}

export function drawCount({ draws }: Uncertain): number {
  return typeof draws === 'number' ? draws : DEFAULT_DRAWS;
}

/** `nominal` is the first sweep point, with schemes that the model takes together. */
export async function drawInputs(
  uncertain: Uncertain,
  keys: readonly VariedKey[],
  nominal: Settings,
  seed: number | string,
  maker: PointMaker,
): Promise<(Variations[number] & DrawnInput)[]> {
  const key = childKey(childKey(rootKey(seed), -2), 'uncertain inputs');
  let dimensions = 0;
  const inputs = [];
  for (const varied of keys) {
    const distribution = uncertain[varied.key];
    if (typeof distribution === 'number') continue;
    const [path] = varied.paths;
    const drawn = await drawInput(distribution, {
      origin: varied.origin,
      nextColumn: () => sobolColumn(dimensions, drawCount(uncertain), new Random(childKey(key, dimensions++))),
      line: () => numberLineOf(maker.model, nominal, varied),
      stated: valueAt(nominal, path),
      nominal: async () => {
        const { inlineParams } = await maker.prepare({ ...nominal, schemes: nominal.schemes.slice(0, 1) });
        return valueAt({ params: inlineParams }, path) ?? valueAt(nominal, path);
      },
    });
    inputs.push({ ...varied, ...drawn });
  }
  return inputs;
}

/** Every variation of one point, filled in. `prepared` says how many of the first schemes the model itself checks too. */
export async function fillVariations(
  point: WrittenSettings,
  variations: Variations,
  prepared: number,
  maker: PointMaker,
): Promise<Settings[]> {
  const filled: Settings[] = [];
  for (const index of range(variations.at(0)?.values.length ?? 0)) {
    try {
      const varied = variations.reduce((settings, key) => withVaried(settings, key, key.values[index]), point);
      const settings = await maker.fill(varied);
      if (prepared > 0) await maker.prepare({ ...settings, schemes: settings.schemes.slice(0, prepared) });
      filled.push(settings);
    } catch (error) {
      throw error instanceof InputError ? blameVariation(error, variations, index) : error;
    }
  }
  return filled;
}

function blameVariation(error: InputError, variations: Variations, index: number): InputError {
  const culprit = variations.find((key) => isToBlame(key, error));
  const isDraw = variations[0].origin[0] === 'uncertain';
  if (culprit && !isDraw) return new InputError(error.message, [...culprit.origin, index]);
  if (culprit) {
    const advice = typeof culprit.values[index] === 'number' && !error.message.startsWith('unknown');
    return new InputError(advice ? `a draw ${error.message}; narrow the distribution` : error.message, culprit.origin);
  }
  const values = variations.map(({ key, values }) => `${key} = ${JSON.stringify(values[index])}`.slice(0, 80));
  return new InputError(`${error.message} (${isDraw ? 'in a draw with' : 'where'} ${values.join(', ')})`, error.path);
}

/** `uncertain` and its draws as a result records them. `filled` holds every point's variations. */
export function spelledInputs(
  uncertain: Uncertain,
  inputs: readonly (Variations[number] & DrawnInput)[],
  filled: readonly (readonly Settings[])[],
): { uncertain: Uncertain; plan: DrawnInput[] } {
  const spelled = inputs.map((input) => {
    const distribution = uncertain[input.key];
    const key = spelledKey(input, filled[0][0]);
    const listed = typeof distribution === 'object' && distribution.oneOf;
    if (!listed)
      return {
        distribution,
        drawn: {
          key,
          values: input.values,
          variables: input.variables,
          outlying: input.outlying,
          counted: input.counted,
        },
      };
    // Filled in, a value names its files by their content.
    const options = input.variables[0].quantiles.map((quantile) => Math.floor(quantile * listed.length));
    const oneOf = listed.map((written, option) => {
      const draws = filled.flatMap((point) => point.filter((_, draw) => options[draw] === option));
      return commonSettings(
        written,
        draws.flatMap((settings) => input.paths.map((path) => valueAt(settings, path))),
      );
    });
    const values = options.map((option) => oneOf[option]) as DrawnInput['values'];
    return { distribution: { oneOf }, drawn: { key, values, variables: input.variables } };
  });
  return {
    uncertain: {
      ...Object.fromEntries(spelled.map(({ distribution, drawn }) => [drawn.key, distribution])),
      draws: drawCount(uncertain),
    },
    plan: spelled.map(({ drawn }) => drawn),
  };
}
