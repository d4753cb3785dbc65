import { InputError } from '../errors.js';
import { hashOf, type Json } from '../json.js';
import type { Model } from '../model.js';
import type { Settings } from './campaign.js';
import { commonSettings } from './common-settings.js';
import { LIMITS } from './limits.js';
import { numberLineOf, valuesOfRange } from './numeric-key.js';
import { valueAt } from './paths.js';
import { isToBlame, refuseOverlaps, spelledKey, variedKey, withVaried, type VariedKey } from './varied-key.js';

export interface SweepAxis extends VariedKey {
  readonly values: readonly unknown[];
}

/** Each entry of `sweep` is a list of values or a range. */
export function sweepAxes(settings: unknown, sweep: Record<string, unknown>, model: Model): SweepAxis[] {
  const axes = Object.entries(sweep).map(([key, given]): SweepAxis => {
    const varied = variedKey(settings, key, ['sweep', key]);
    if (Array.isArray(given)) return { ...varied, values: given };
    return { ...varied, values: valuesOfRange(given, numberLineOf(model, settings, varied), varied.origin) };
  });
  refuseOverlaps(axes);
  const points = axes.reduce((product, axis) => product * axis.values.length, 1);
  if (points > LIMITS.sweepPoints) {
    throw new InputError(`${points} points are more than the limit of ${LIMITS.sweepPoints}; split the campaign`, [
      'sweep',
    ]);
  }
  return axes;
}

/** Each point as a position on every axis. The last axis moves fastest. */
export function sweepPositions(axes: readonly Pick<SweepAxis, 'values'>[]): number[][] {
  return axes.reduce<number[][]>(
    (points, axis) => points.flatMap((point) => axis.values.map((_, index) => [...point, index])),
    [[]],
  );
}

export function atPoint<Data>(settings: Data, axes: readonly SweepAxis[], positions: readonly number[]): Data {
  return axes.reduce((changed, axis, index) => withVaried(changed, axis, axis.values[positions[index]]), settings);
}

/** The axes in the model's own spelling, from every point's filled-in settings and those of its variations. */
export function spelledAxes(
  axes: readonly SweepAxis[],
  filled: readonly Settings[],
  variations: readonly (readonly Settings[])[] = [],
): (SweepAxis & { values: Json[] })[] {
  const positions = sweepPositions(axes);
  return axes.map((axis, index) => {
    const found = axis.values.map((): unknown[] => []);
    filled.forEach((point, at) => {
      for (const settings of [point, ...(variations.at(at) ?? [])])
        for (const path of axis.paths) found[positions[at][index]].push(valueAt(settings, path));
    });
    const values = axis.values.map((written, position) => commonSettings(written, found[position]) as Json);
    const seen = new Set<string>();
    const repeat = values.findIndex((value) => seen.size === seen.add(hashOf([value])).size);
    if (repeat >= 0) throw new InputError('this value is listed twice; remove one', [...axis.origin, repeat]);
    return { ...axis, key: spelledKey(axis, filled[0]), values };
  });
}

/** Points a mistake in a swept value at the sweep, where the user wrote it. */
export function blameSweep(error: unknown, axes: readonly SweepAxis[], positions: readonly number[]): unknown {
  if (!(error instanceof InputError) || axes.length === 0) return error;
  if (error.others.length > 0) {
    const [first, ...others] = [new InputError(error.message, error.path), ...error.others].map(
      (mistake) => blameSweep(mistake, axes, positions) as InputError,
    );
    return new InputError(first.message, first.path, others);
  }
  const culprit = axes.findIndex((axis) => isToBlame(axis, error));
  if (culprit >= 0) return new InputError(error.message, [...axes[culprit].origin, positions[culprit]]);
  if (positions.every((position) => position === 0)) return error;
  const point = axes.map((axis, index) => `${axis.key} = ${JSON.stringify(axis.values[positions[index]])}`);
  return new InputError(`${error.message} (where ${point.join(', ')})`, error.path);
}
