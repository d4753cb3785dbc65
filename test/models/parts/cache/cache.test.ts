import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cache, NONE } from '../../../../dist/models/parts/cache/cache.js';
import { readTrace } from '../../../support/workload.js';

/** Each set is a list, most recent last. */
function slowCache(usableWays: number[]) {
  const sets = usableWays.map((): { line: number; dirty: boolean }[] => []);
  return (line, write) => {
    const index = Number(BigInt(line) % BigInt(sets.length));
    const set = sets[index];
    const at = set.findIndex((entry) => entry.line === line);
    const [old] = at < 0 ? [] : set.splice(at, 1);
    set.push({ line, dirty: write || (old?.dirty ?? false) });
    const victim = set.length > usableWays[index] ? set.shift() : undefined;
    return [at >= 0, victim?.dirty ? victim.line : NONE];
  };
}

test('equals a list for each set, with disabled frames, huge lines and a clock that wraps', () => {
  const access = fc.tuple(fc.nat(24), fc.constantFrom(0, 2 ** 32, 2 ** 46), fc.boolean());
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 4 }),
      fc.integer({ min: 1, max: 5 }),
      fc.uniqueArray(fc.nat(19), { maxLength: 8 }),
      fc.array(access, { minLength: 100, maxLength: 200 }),
      (sets, ways, disabled, accesses) => {
        const cache = new Cache(sets, ways);
        Object.assign(cache, { clock: 2 ** 29 - 50 });
        const usable = Array(sets).fill(ways);
        for (const frame of disabled.filter((frame) => frame < sets * ways)) {
          cache.disable(frame);
          usable[Math.floor(frame / ways)]--;
        }
        const slow = slowCache(usable);
        const expected = accesses.map(([low, high, write]) => slow(low + high, write));
        expect(accesses.map(([low, high, write]) => [cache.access(low + high, write), cache.writtenBack])).toEqual(
          expected,
        );
        expect(cache.hits).toBe(expected.filter(([hit]) => hit).length);
        expect(cache.writebacks).toBe(expected.filter(([, line]) => line !== NONE).length);
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

test('an invalidated frame keeps its age', () => {
  const cache = new Cache(1, 4);
  for (const line of [10, 11, 12, 13]) cache.access(line, false);
  cache.invalidate(2);
  expect([cache.victim(0), cache.oldest(0), cache.oldest(0, 1, 4), cache.victim(0, 0, 2)]).toEqual([2, 0, 1, 0]);
});

test('finds lines in more ways than a hint can name', () => {
  const cache = new Cache(1, 600);
  for (let step = 0; step < 1800; step++) cache.access(step % 600, false);
  expect(cache.misses).toBe(600);
});

const filtered = async (text, filter) => (await readTrace(text, { format: 'xdin', filter })).brief;
const tiny = { sets: 1, ways: 1 };

test('a filter turns misses into reads, and dirty victims into writes', async () => {
  expect(await filtered('w 0 4\nr 8 4\nr 40 4\nr 80 4\n', [tiny])).toBe('R0 R1 W0 R2');
  expect(await filtered('w 0 4\nr 40 4\nr 80 4\nr c0 4\n', [tiny, tiny])).toBe('R0 R1 R2 W0 R3');
});

test('a split level keeps instructions apart', async () => {
  const text = 'i 0 4\nr 40 4\ni 4 4\nr 44 4\n';
  expect(await filtered(text, [{ ...tiny, split: true }])).toBe('F0 R1');
  expect(await filtered(text, [tiny])).toBe('F0 R1 F0 R1');
});

test("Dinero's commands copy back and invalidate", async () => {
  const level = { sets: 2, ways: 2 };
  expect(await filtered('w 0 4\nw 40 4\nc 0 4\nc 0 4\nr 0 4\nv 0 4\nr 0 4\n', [level, level])).toBe('R0 R1 W0 R0');
  expect(await filtered('w 0 4\nw 40 4\nc 0 0\nv 0 0\nr 40 4\n', [level])).toBe('R0 R1 W0 W1 R1');
});
