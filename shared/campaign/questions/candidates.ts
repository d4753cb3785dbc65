/** The schemes that `choose.among` adds. */
import { InputError } from '../../errors.js';
import { hashOf, isRecord } from '../../json.js';
import { LIMITS } from '../limits.js';
import { isFileReference } from '../inputs.js';
import { numberLineOf, valuesOfRange } from '../numeric-key.js';
import { formatPath, startsWith, valueAt, withValue } from '../paths.js';
import type { PointMaker, WrittenSettings } from '../settings.js';
import { atPoint, sweepAxes, sweepPositions, type SweepAxis } from '../sweep.js';
import { blaming, isToBlame, refuseOverlaps } from '../varied-key.js';

type Scheme = WrittenSettings['schemes'][number];

export interface Candidates {
  /** The campaign's own schemes, then the combinations that the model takes. */
  readonly schemes: readonly Scheme[];
  readonly ownSchemes: number;
  readonly refused: Record<string, string>;
  /** As a result records it: with ranges listed, and files named by their content. */
  readonly among: Record<string, unknown[]>;
  /** By a combination's name, the value of each key. */
  readonly values: ReadonlyMap<string, Record<string, unknown>>;
}

/** How a value stands in a combination's name, and in a table of prices. */
export function labelOf(value: unknown): string {
  if (Array.isArray(value)) return value.map(labelOf).join(',');
  if (isFileReference(value)) return value.file;
  if (!isRecord(value)) return String(value);
  const { kind, ...rest } = value;
  const words = Object.entries(rest).map(([key, child]) => `${key} ${labelOf(child)}`);
  return [...(kind === undefined ? [] : [labelOf(kind)]), ...words].join(' ') || 'default';
}

export async function candidatesOf(
  { params, schemes: listed }: WrittenSettings,
  given: Record<string, unknown>,
  sweep: Record<string, unknown>,
  maker: PointMaker,
): Promise<Candidates> {
  const axes = await amongAxes(given, maker);
  const grid = sweepPositions(axes);
  const combinations = grid.map((positions) => combinationAt(axes, positions));
  const byName = new Map(listed.map((scheme) => [scheme.name, scheme]));
  const names = new Set(combinations.map(({ name }) => name));
  const own = listed.filter(({ name }) => !names.has(name));
  // A result's campaign lists the combinations, filled in, beside `among`.
  const joined = combinations.map((combination) => byName.get(combination.name) ?? combination);
  const all = { params, schemes: [...own, ...joined] };
  const swept = sweepAxes(all, sweep, maker.model);
  refuseVariedAmong(
    swept,
    axes.map(({ key }) => key),
    own.length,
  );

  const mistakes: (InputError | undefined)[] = joined.map(() => undefined);
  const accepted = new Set<number>();
  for (const positions of sweepPositions(swept)) {
    if (accepted.size === joined.length) break;
    const point = atPoint(all, swept, positions);
    for (const [index, scheme] of point.schemes.slice(own.length).entries()) {
      if (accepted.has(index)) continue;
      const mistake = await mistakeIn(async () => maker.prepare(await maker.fill({ ...point, schemes: [scheme] })));
      if (mistake) mistakes[index] ??= mistake;
      else accepted.add(index);
    }
  }
  await refuseUselessValues(axes, grid, combinations, maker);
  for (const [index, scheme] of joined.entries())
    if (scheme !== combinations[index]) await checkStandIn(scheme, listed.indexOf(scheme), axes, grid[index], maker);
  const [first] = mistakes;
  if (accepted.size === 0 && first) {
    if (first.path?.[0] !== 'schemes') throw first;
    const message = `the model refuses every combination; of "${joined[0].name}" it says: ${reasonOf(first)}`;
    throw new InputError(message, ['choose', 'among']);
  }
  const valuesAt = (positions: number[]): Record<string, unknown> =>
    Object.fromEntries(axes.map(({ key, values }, axis) => [key, values[positions[axis]]]));
  return {
    schemes: [...own, ...joined.filter((_, index) => accepted.has(index))],
    ownSchemes: own.length,
    refused: Object.fromEntries(
      mistakes.flatMap((mistake, index) =>
        mistake && !accepted.has(index) ? [[joined[index].name, reasonOf(mistake)]] : [],
      ),
    ),
    among: Object.fromEntries(axes.map(({ key, values }) => [key, [...values]])),
    values: new Map(joined.map(({ name }, index) => [name, valuesAt(grid[index])])),
  };
}

/** A model's objection to one scheme, with the key that it is about. */
export function reasonOf({ path = [], message }: InputError): string {
  const key = formatPath(path.slice(path[0] === 'schemes' ? 2 : 0));
  return key ? `${key}: ${message}` : message;
}

/** Throws when a sweep or a distribution would overwrite a setting that tells the combinations apart. */
export function refuseVariedAmong(
  varied: readonly Omit<SweepAxis, 'values'>[],
  keys: readonly string[],
  firstCombination: number,
): void {
  for (const { paths, ...inner } of varied) {
    const within = paths.filter(([head, index]) => head === 'schemes' && Number(index) >= firstCombination).slice(0, 1);
    for (const key of keys)
      refuseOverlaps([{ ...inner, paths: within.map((path) => ['schemes', 0, ...path.slice(2)]) }, amongKey(key)]);
  }
}

function amongKey(key: string): Omit<SweepAxis, 'values'> {
  return { key, origin: ['choose', 'among', key], paths: [['schemes', 0, ...key.split('.')]] };
}

async function amongAxes(among: Record<string, unknown>, maker: PointMaker): Promise<SweepAxis[]> {
  const axes = Object.entries(among).map(([key, given]) => {
    const axis = amongKey(key);
    if (/^(name$|params\.|schemes\.)/i.test(key))
      throw new InputError("name a scheme's setting alone, such as code; parameters belong under sweep", axis.origin);
    const values = Array.isArray(given)
      ? [...(given as unknown[])]
      : valuesOfRange(given, numberLineOf(maker.model, {}, axis), axis.origin);
    const labels = values.map(labelOf);
    const repeat = labels.findIndex((label, index) => labels.indexOf(label) < index);
    if (repeat >= 0) throw new InputError('this value is listed twice; remove one', [...axis.origin, repeat]);
    return { ...axis, values };
  });
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (axes.length === 0) throw new InputError('list the values of at least one scheme setting', ['choose', 'among']);
  if (count > LIMITS.candidates) {
    const message = `${count} combinations are more than the limit of ${LIMITS.candidates}; list fewer values`;
    throw new InputError(message, ['choose', 'among']);
  }
  for (const [index, axis] of axes.entries()) {
    for (const position of axis.values.keys()) {
      const scheme = combinationAt(
        axes,
        axes.map((_, other) => (other === index ? position : 0)),
      );
      const value = valueAt(await maker.fillScheme(scheme).catch(ignoreMistake), axis.paths[0].slice(2));
      if (JSON.stringify(value)?.includes('"sha256"')) axis.values[position] = value;
    }
  }
  return axes;
}

function combinationAt(axes: readonly SweepAxis[], positions: readonly number[]): Scheme {
  const name = axes.map(({ values }, index) => labelOf(values[positions[index]])).join(' / ');
  if (name.length > LIMITS.nameLength) {
    const message = `"${name.slice(0, 60)}..." is too long a name; list such designs under schemes`;
    throw new InputError(message, ['choose', 'among']);
  }
  return withCombination({ name }, axes, positions);
}

/** Outer keys come first, so that `repair: [relaxfault]` and `repair.maxWays: [1, 4]` go together. */
function withCombination(scheme: Scheme, axes: readonly SweepAxis[], positions: readonly number[]): Scheme {
  return axes
    .map(({ paths: [path], origin, values }, index) => ({ path, origin, value: values[positions[index]] }))
    .sort((a, b) => a.path.length - b.path.length)
    .reduce((changed, { path, origin, value }) => {
      const isOuter = axes.some(({ paths: [other] }) => other.length > path.length && startsWith(other, path));
      const whole = isOuter && typeof value === 'string' ? { kind: value } : value;
      return blaming(origin, () => withValue(changed, path.slice(2), whole) as Scheme);
    }, scheme);
}

/** A value that is wrong in every combination is a slip of the pen, and must not just drop out of the choice. */
async function refuseUselessValues(
  axes: readonly SweepAxis[],
  grid: readonly number[][],
  combinations: readonly Scheme[],
  maker: PointMaker,
): Promise<void> {
  const mistakes: (InputError | undefined)[] = [];
  for (const scheme of combinations) mistakes.push(await mistakeIn(() => maker.fillScheme(scheme)));
  axes.forEach((axis, index) =>
    axis.values.forEach((_, position) => {
      const found = mistakes.filter((_, combination) => grid[combination][index] === position);
      const own = found.find((mistake) => mistake && isToBlame(axis, mistake));
      if (own && found.every(Boolean)) throw new InputError(own.message, [...axis.origin, position]);
    }),
  );
}

async function checkStandIn(
  scheme: Scheme,
  index: number,
  axes: readonly SweepAxis[],
  positions: readonly number[],
  maker: PointMaker,
): Promise<void> {
  const valuesOf = async (written: Scheme): Promise<string> => {
    const filled = await maker.fillScheme(written).catch(ignoreMistake);
    return hashOf(axes.map(({ paths: [path] }) => valueAt(filled, path.slice(2))));
  };
  if ((await valuesOf(scheme)) === (await valuesOf(withCombination(scheme, axes, positions)))) return;
  const message = `"${scheme.name}" is also a combination of choose.among, with other settings; rename this scheme`;
  throw new InputError(message, ['schemes', index, 'name']);
}

function mistakeIn(attempt: () => Promise<unknown>): Promise<InputError | undefined> {
  return attempt().then(
    () => undefined,
    (error: unknown) => ignoreMistake(error) ?? (error as InputError),
  );
}

function ignoreMistake(error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
  return undefined;
}
