/** One scheme's metric at every draw, with those at which the trials give only a bound, or no value. */
import { isShare } from '../../shared/answers.js';
import type { DrawnInput } from '../../shared/campaign/questions/plan.js';
import { range } from '../../shared/numerics/arrays.js';
import type { Measure } from '../../shared/stats/measure.js';
import type { ResponseFitter } from './response.js';
import { analyse, FEW_DRAWS, hasUnknownError, type Analysis } from './spread.js';

/** With fewer draws that have a value, there is no spread to speak of. */
export const LEAST_DRAWS = 16;
/** A share with a wider interval than this rests on a handful of trials, too few to say how noisy it is. */
const VAGUE_SHARE = 0.5;

export interface MetricDraws extends Pick<Analysis, 'valueAt'> {
  /** Absent when too few draws have a value. */
  readonly analysis?: Analysis;
  /** How many draws the spread leaves out. */
  readonly missing: number;
}

/** A draw has no measure where the model refuses it, or the metric does not apply. */
export function metricDrawsOf(
  measures: readonly (Measure | undefined)[],
  unit: string,
  inputs: readonly DrawnInput[],
  fitterOf: (draws: readonly number[]) => ResponseFitter,
): MetricDraws {
  const usable = measures.map((found) => found && withFiniteValue(found));
  const kept = range(measures.length).filter((draw) => usable[draw]);
  const values = usable.filter((found) => found !== undefined);
  const vague = values.filter(({ events, low, high }) => events !== undefined && high - low > VAGUE_SHARE);
  const hasSpread = kept.length >= LEAST_DRAWS && !(isShare(unit) && vague.length > FEW_DRAWS * kept.length);
  const analysis = hasSpread ? analyse(values, unit, inputs, fitterOf(kept)) : undefined;
  const positions = new Map(kept.map((draw, position) => [draw, position]));
  return {
    analysis,
    missing: measures.length - (hasSpread ? kept.length : 0),
    valueAt(draw, side, use) {
      const [found, position] = [measures[draw], positions.get(draw)];
      if (!found) return NaN;
      const end = side === 0 || hasUnknownError(found) ? found.value : side < 0 ? found.low : found.high;
      if (!analysis || position === undefined || usable[draw] !== found) return end;
      const fitted = analysis.valueAt(position, side, use);
      // The fit takes out sampling noise, but cannot close an open end or a formula's error.
      const isOpen = found.censored === true || found.method === 'approximate' || !Number.isFinite(end);
      return isOpen && side * (end - fitted) > 0 ? end : fitted;
    },
  };
}

/** Where the estimate says nothing, as for a quantile past the last trial, the interval's one closed end stands in. */
function withFiniteValue(found: Measure): Measure | undefined {
  const { value, variance, low, high } = found;
  if (Number.isFinite(value) && variance !== Infinity) return found;
  if (Number.isFinite(low) === Number.isFinite(high)) return undefined;
  const bound = Number.isFinite(low) ? 'lower' : 'upper';
  return { ...found, value: bound === 'lower' ? low : high, variance: 0, bound };
}
