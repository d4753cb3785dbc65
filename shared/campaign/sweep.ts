import { InputError, type CampaignPath } from '../errors.js';
import { LIMITS } from './limits.js';
import { parsePath, startsWith, withValue } from './paths.js';

export interface SweepAxis {
  /** As the user wrote it. */
  readonly key: string;
  readonly path: CampaignPath;
  readonly values: readonly unknown[];
}

/** A key that starts with neither `params.` nor `schemes.` is a parameter. */
export function sweepAxes(campaign: unknown, sweep: Record<string, unknown[]>): SweepAxis[] {
  const axes = Object.entries(sweep).map(([key, values]): SweepAxis => {
    const path = atSweepKey(key, () => parsePath(campaign, /^(params|schemes)\./i.test(key) ? key : `params.${key}`));
    if (path[0] === 'schemes' && (path.length < 3 || startsWith(path.slice(2), ['name']))) {
      throw new InputError("sweep one of a scheme's settings, as schemes.NAME.KEY", ['sweep', key]);
    }
    return { key, path, values };
  });
  for (const axis of axes) {
    const outer = axes.find((other) => other !== axis && startsWith(axis.path, other.path));
    if (outer) throw new InputError(`overlaps the sweep of "${outer.key}"; keep one of them`, ['sweep', axis.key]);
  }
  const points = axes.reduce((product, axis) => product * axis.values.length, 1);
  if (points > LIMITS.sweepPoints) {
    throw new InputError(`${points} points are more than the limit of ${LIMITS.sweepPoints}; split the campaign`, [
      'sweep',
    ]);
  }
  return axes;
}

/** Each point as a position on every axis. The last axis moves fastest. */
export function sweepPositions(axes: readonly SweepAxis[]): number[][] {
  return axes.reduce<number[][]>(
    (points, axis) => points.flatMap((point) => axis.values.map((_, index) => [...point, index])),
    [[]],
  );
}

export function atPoint(settings: unknown, axes: readonly SweepAxis[], positions: readonly number[]): unknown {
  return axes.reduce(
    (changed, axis, index) => atSweepKey(axis.key, () => withValue(changed, axis.path, axis.values[positions[index]])),
    settings,
  );
}

/** Points a mistake in a swept value at the sweep, where the user wrote it. */
export function blameSweep(error: unknown, axes: readonly SweepAxis[], positions: readonly number[]): unknown {
  if (!(error instanceof InputError) || axes.length === 0) return error;
  const { path = [] } = error;
  const culprit = axes.findIndex(
    (axis) => startsWith(path, axis.path) || (error.message.startsWith('unknown key') && startsWith(axis.path, path)),
  );
  if (culprit >= 0) return new InputError(error.message, ['sweep', axes[culprit].key, positions[culprit]]);
  if (positions.every((position) => position === 0)) return error;
  const point = axes.map((axis, index) => `${axis.key} = ${JSON.stringify(axis.values[positions[index]])}`);
  return new InputError(`${error.message} (where ${point.join(', ')})`, error.path);
}

function atSweepKey<Value>(key: string, compute: () => Value): Value {
  try {
    return compute();
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, ['sweep', key]) : error;
  }
}
