/** Mean events by cause. */
import type { Series } from '../model.js';
import { eventEnds } from './event-interval.js';
import type { Ends } from './intervals.js';
import type { Moments, Sample } from './sample.js';
import { isCertain, largestEvent, typicalEvent, unseenAllowance, widen, type Step } from './unseen.js';

/** One estimate for each of `cells`, which are the moments of the categories. A cause that was never seen gets a bound. */
export function measureBreakdown(
  sample: Sample,
  { categories, event, unit }: Extract<Series, { kind: 'breakdown' }>,
  cells: readonly Moments[],
  scheme: number,
  alpha: number,
): (Ends & { value: number })[] {
  const { strata, observables, failure, neglectedWeight } = sample.layout.plan;
  const seenSizes = strata.map((_, index) => Math.max(0, ...cells.map(({ parts }) => typicalEvent(parts[index]))));
  return cells.map((cell, at) => {
    const isObserved = observables.includes(categories[at]);
    const observable = isObserved ? categories[at] : (event ?? failure ?? '');
    // Where some cause was seen, another would weigh as much. Among weighted trials it may come with any weight.
    const eventSize: Step = (part) =>
      (part.stratum.maxTrialWeight === undefined && seenSizes[part.index]) || largestEvent(part, scheme, observable);
    const ends = eventEnds(cell, {
      alpha,
      share: false,
      neglectedWeight,
      // An event that is certain to happen may still have any cause.
      isCertain: (part) => isCertain(part, scheme, observable) && (isObserved || seenSizes[part.index] === 0),
      eventSize,
    });
    const weighted = cell.parts.filter((part) => part.variance > 0 && part.stratum.maxTrialWeight !== undefined);
    const heavier = unseenAllowance(weighted, alpha, (part) => eventSize(part) - typicalEvent(part));
    const { low, high } = widen(cell.value, ends, 0, heavier);
    return { value: cell.value, low, high: unit === 'probability' ? Math.min(Math.max(1, cell.value), high) : high };
  });
}
