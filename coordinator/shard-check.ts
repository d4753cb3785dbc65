import { RunError } from '../shared/errors.js';
import type { Layout } from '../shared/stats/layout.js';
import { KEPT_FAILURES, type TallyData } from '../shared/stats/tally.js';
import type { Range } from './ranges.js';

/** Enough for the whole range of a double. */
const MOST_LAYERS = 64;

/** Throws RunError unless the tally could have come from these trials. */
export function checkTally(tally: TallyData, [first, end]: Range, layout: Layout): void {
  const refuse = (reason: string): never => {
    throw new RunError(`malformed tally for trials ${first} to ${end}: ${reason}`);
  };
  if (tally.trials !== end - first) refuse(`it counts ${tally.trials} trials`);
  if (tally.layers.length < 1 || tally.layers.length > MOST_LAYERS) refuse(`it has ${tally.layers.length} layers`);
  for (const layer of tally.layers) {
    if (layer.length !== layout.size) refuse(`it has ${layer.length} cells, not ${layout.size}`);
    if (!allFinite(layer)) refuse('it holds a value that is not finite');
  }
  for (const group of layout.groups) {
    for (let column = 0; column < group.columns; column++) {
      const events = tally.layers[0][group.eventCell(column)];
      if (!Number.isInteger(events) || events < 0 || events > tally.trials) refuse(`it counts ${events} events`);
      if (tally.layers[0][group.productCell(column, column)] < 0) refuse('a sum of squares is negative');
    }
  }
  const isListed = (trials: readonly number[]): boolean =>
    trials.length <= KEPT_FAILURES && trials.every((trial) => Number.isInteger(trial) && trial >= first && trial < end);
  if (tally.failures.length > layout.plan.schemes || !tally.failures.every(isListed))
    refuse('it names trials outside it');
}

/** A plain loop: a typed array's `every` is several times slower, and this sees every cell of every shard. */
function allFinite(cells: Float64Array): boolean {
  for (let cell = 0; cell < cells.length; cell++) if (!Number.isFinite(cells[cell])) return false;
  return true;
}
