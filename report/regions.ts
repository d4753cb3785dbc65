/** Where in a sweep each of some statements holds. */
import type { PointResult } from '../shared/result.js';
import { groupBy } from './lookup.js';
import { describePoint, describeValue, listed, valueName, type SweptKey } from './names.js';
import { formatCount } from './text.js';

const MOST_REGIONS = 5;

/** By the values of one key where that key alone decides, and else by counts. */
export function describeRegions(
  claims: readonly { point: PointResult; claim: string }[],
  keys: readonly SweptKey[],
): string {
  const groups = groupBy(claims, ({ claim }) => claim);
  if (groups.length === 1) return `${claims[0].claim} at ${claims[0].claim.startsWith('no ') ? 'any' : 'every'} point`;

  for (const key of keys) {
    const byValue = groupBy(claims, ({ point }) => String(key.positionOf(point.sweep)));
    if (byValue.some((same) => same.some(({ claim }) => claim !== same[0].claim))) continue;
    const steps = byValue.map(([{ point, claim }]) => ({ claim, position: key.positionOf(point.sweep) }));
    const regions = key.numeric ? numericRegions(steps, key) : namedRegions(steps, key);
    if (regions.length <= MOST_REGIONS) return regions.join('; ');
  }
  const largest = groups.sort((a, b) => b.length - a.length).slice(0, MOST_REGIONS - 2);
  const parts = largest.map(
    (group) =>
      `${group[0].claim} at ${formatCount(group.length)} of ${formatCount(claims.length)} points${sharedBy(group, keys)}`,
  );
  return parts.join('; ') + (groups.length > largest.length ? '; the rest vary' : '');
}

interface Step {
  claim: string;
  position: number;
}

function numericRegions(steps: Step[], key: SweptKey): string[] {
  const ordered = steps.sort((a, b) => Number(key.values[a.position]) - Number(key.values[b.position]));
  const starts = [...ordered.keys()].filter((index) => ordered[index].claim !== ordered[index - 1]?.claim);
  return starts.map((start, index) => {
    const end = (starts.at(index + 1) ?? ordered.length) - 1;
    return `${ordered[start].claim} at ${describeValue(key, ordered[start].position, ordered[end].position)}`;
  });
}

function namedRegions(steps: Step[], key: SweptKey): string[] {
  return groupBy(steps, ({ claim }) => claim).map(
    (same) => `${same[0].claim} for ${key.label} ${listed(same.map(({ position }) => valueName(key, position)))}`,
  );
}

/** The settings that these points have in common. */
function sharedBy(group: readonly { point: PointResult }[], keys: readonly SweptKey[]): string {
  const [{ sweep }] = group.map(({ point }) => point);
  const shared = keys.filter((key) =>
    group.every(({ point }) => key.positionOf(point.sweep) === key.positionOf(sweep)),
  );
  return shared.length > 0 ? `, with ${describePoint(shared, sweep)}` : '';
}
