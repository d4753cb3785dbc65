import type { CountLaw } from './count-law.js';
import { countCutoff } from './survival.js';

/** Adding faults stops where so many are this unlikely. */
const NEGLIGIBLE = 1e-24;
const MOST_ADDED_FAULTS = 100_000;

/**
 * For a trial that adds faults until the chip dies: the chance of at least 1, 2, 3, ... faults, which is the loss given
 * that this fault is the fatal one. A chip that outlasts the list counts as good. Undefined where the list would be too
 * long to be worth it.
 */
export function lossByFatalFault(law: CountLaw): Float64Array | undefined {
  const most = countCutoff(law, NEGLIGIBLE, MOST_ADDED_FAULTS);
  return most < MOST_ADDED_FAULTS ? Float64Array.from({ length: most }, (_, count) => law.above(count)) : undefined;
}
