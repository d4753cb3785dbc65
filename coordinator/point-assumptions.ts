/** The assumptions of a sweep. One that holds at only some points says which, or it would contradict its neighbours. */
import { textOf, type Json } from '../shared/json.js';

const MOST_LISTED_VALUES = 4;

interface PlannedPoint {
  readonly sweep: Record<string, Json>;
  readonly assumptions: readonly string[];
}

export function assumptionsAcross(points: readonly PlannedPoint[]): string[] {
  const holders = new Map<string, Set<PlannedPoint>>();
  for (const point of points)
    for (const sentence of point.assumptions) holders.set(sentence, (holders.get(sentence) ?? new Set()).add(point));
  const everywhere = valuesByKey(points);
  return [...holders].map(([sentence, holding]) => {
    const { size } = holding;
    if (size === points.length) return sentence;
    const own = [...valuesByKey([...holding])];
    const narrowed = own.filter(([key, values]) => values.length < (everywhere.get(key)?.length ?? 0));
    const isEveryCombination = own.reduce((count, [, values]) => count * values.length, 1) === size;
    const place =
      isEveryCombination && narrowed.every(([, values]) => values.length <= MOST_LISTED_VALUES)
        ? narrowed.map(([key, values]) => `${key} = ${values.join(' or ')}`).join(', ')
        : `${size} of the ${points.length} points`;
    return `${sentence} (At ${place}.)`;
  });
}

function valuesByKey(points: readonly PlannedPoint[]): Map<string, string[]> {
  const keys = Object.keys(points.at(0)?.sweep ?? {});
  return new Map(keys.map((key) => [key, [...new Set(points.map(({ sweep }) => textOf(sweep[key])))]]));
}
