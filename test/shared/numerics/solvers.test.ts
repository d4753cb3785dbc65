import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maximumMatching } from '../../../dist/shared/numerics/blossom.js';
import { IndexedHeap } from '../../../dist/shared/numerics/heap.js';
import { integrate } from '../../../dist/shared/numerics/quadrature.js';
import { bisect, bisectWhole } from '../../../dist/shared/numerics/roots.js';

test('bisection finds a root to the last digit, however small', () => {
  expect(bisect((x) => x >= 1e-200, 0, 1)).toBe(1e-200);
  expect(bisect((x) => x * x >= 2, 0, 2)).toBeCloseTo(Math.SQRT2, 15);
  expect(bisect(() => false, 0, 3)).toBe(3);
  expect(bisectWhole((x) => x * 7 >= 7e14 + 1, 0, 2 ** 53)).toBe(1e14 + 1);
});

test('quadrature handles smooth, singular and broken integrands', () => {
  expect(integrate((x) => Math.exp(-x * x), [-10, 0, 10])).toBeCloseTo(Math.sqrt(Math.PI), 10);
  expect(integrate(Math.sqrt, [0, 1])).toBeCloseTo(2 / 3, 9);
  expect(integrate((x) => Math.abs(x - 0.3), [0, 1])).toBeCloseTo(0.29, 8);
});

test('the heap orders its items as sorting does', () => {
  const step = fc.tuple(fc.nat(19), fc.option(fc.nat(9), { freq: 3 }));
  const property = fc.property(fc.array(step, { size: 'medium' }), (steps) => {
    const heap = new IndexedHeap(20);
    const keys = new Map<number, number>();
    for (const [item, key] of steps) {
      if (key === null) heap.delete(item);
      else heap.set(item, key);
      if (key === null) keys.delete(item);
      else keys.set(item, key);
    }
    const sorted = [...keys].sort((a, b) => a[1] - b[1] || a[0] - b[0]);
    expect(heap.leading(25)).toEqual(sorted.map(([item]) => item));
    expect(heap.firstKey).toBe(sorted[0]?.[1] ?? Infinity);
  });
  fc.assert(property, { seed: 1 });
});

test('the matching is as large as any that a full search finds', () => {
  const edges = fc.array(fc.tuple(fc.nat(11), fc.nat(11)), { minLength: 8, maxLength: 20 });
  const property = fc.property(edges, (pairs) => {
    const neighbours = Array.from({ length: 12 }, (_, vertex) =>
      pairs.flatMap(([a, b]) => (a === b ? [] : a === vertex ? [b] : b === vertex ? [a] : [])),
    );
    const best = (free: number[]): number => {
      const [first, ...rest] = free;
      if (rest.length === 0) return 0;
      const partners = rest.filter((other) => neighbours[first].includes(other));
      return Math.max(best(rest), ...partners.map((other) => 1 + best(rest.filter((left) => left !== other))));
    };
    const mates = [...maximumMatching(neighbours)];
    expect(mates.every((mate, at) => mate < 0 || (mates[mate] === at && neighbours[at].includes(mate)))).toBe(true);
    expect(mates.filter((mate) => mate >= 0).length).toBe(2 * best([...neighbours.keys()]));
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});
