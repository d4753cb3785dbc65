import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cover } from '../../../dist/models/parts/spares/cover.js';
import { FrontierSearch, wholeFrontier } from '../../../dist/models/parts/spares/frontier.js';
import { firstMetCount, leadingElementsOf } from '../../../dist/models/parts/spares/leading-elements.js';
import { LeadingSolver } from '../../../dist/models/parts/spares/solvers/leading.js';
import { LocalRepairMostSolver } from '../../../dist/models/parts/spares/solvers/local-repair-most.js';
import { OnlineSolver } from '../../../dist/models/parts/spares/solvers/online.js';
import { OptimalSolver } from '../../../dist/models/parts/spares/optimal.js';
import { RepairMostSolver } from '../../../dist/models/parts/spares/solvers/repair-most.js';
import { range } from '../../../dist/shared/numerics/arrays.js';
import { Random } from '../../../dist/shared/random/random.js';
import { bruteFrontier, cellsIn, mapOf, TEST_MAP } from './fault-maps.js';

const check = (property, numRuns = 400) => fc.assert(property, { seed: 7, numRuns });
const coins = () => new Random(Int32Array.of(5, 6, 7, 8));
const sparesUpTo = (most) => fc.record({ spareRows: fc.noBias(fc.nat(most)), spareColumns: fc.noBias(fc.nat(most)) });

function frontierOf(cells, side, maxNodes = 1e6) {
  const cover = new Cover(mapOf(cells));
  const frontier = wholeFrontier(cover, new FrontierSearch(cover), { spareRows: side, spareColumns: side }, maxNodes);
  return frontier && [...frontier];
}

function elementsOf(cells) {
  const cover = new Cover(mapOf(cells));
  cover.start({ spareRows: 0, spareColumns: 0 });
  const { count, wanted, singles } = leadingElementsOf(cover);
  return { count, singles, rows: wanted.filter((line) => cover.map.sides[line] === 0).length, wanted: wanted.length };
}

/** Repair-most on plain lists, with a bitmap of `tags` rows and columns that faults enter row by row. */
function slowRepairMost(cells, { spareRows, spareColumns }, tags = [Infinity, Infinity]) {
  const left = [spareRows, spareColumns];
  const chosen: number[][] = [[], []];
  let buffer: number[][] = [];
  const isOpen = (cell) => [0, 1].every((side) => !chosen[side].includes(cell[side]));
  const linesOf = (faults, side) => [...new Set<number>(faults.map((cell) => cell[side]))];
  const step = () => {
    const lines = [0, 1].flatMap((side) =>
      linesOf(buffer, side).map((at) => ({ side, at, faults: buffer.filter((cell) => cell[side] === at).length })),
    );
    lines.sort((a, b) => b.faults - a.faults || left[b.side] - left[a.side] || a.side - b.side || a.at - b.at);
    const line = lines.find(({ side, faults }) => faults > left[1 - side]) ?? lines[0];
    if (!line || --left[line.side] < 0) return false;
    chosen[line.side].push(line.at);
    buffer = buffer.filter(isOpen);
    return true;
  };
  for (const cell of [...cells].sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    const fits = () => [0, 1].every((side) => linesOf([...buffer, cell], side).length <= tags[side]);
    while (isOpen(cell) && !fits()) if (!step()) return undefined;
    if (isOpen(cell)) buffer.push(cell);
  }
  while (buffer.length > 0) if (!step()) return undefined;
  return chosen.map((lines) => lines.sort((a, b) => a - b));
}

const linesOf = (solver, spares) =>
  solver.solve(spares, true, coins()) === 'repaired' ? [0, 1].map((side) => solver.cover.addresses(side)) : undefined;

test('the worked map has its known frontier and leading elements', () => {
  expect(frontierOf(TEST_MAP, 8)).toEqual([8, 6, 4, 3, 2, 1, 1, 0, 0]);
  expect(elementsOf(TEST_MAP)).toEqual({ count: 6, rows: 2, wanted: 3, singles: 1 });
  expect(firstMetCount(mapOf(TEST_MAP), false)).toBe(5);
});

test('the frontier equals brute force, whatever the lines are called', () => {
  const shuffled = fc.shuffledSubarray(range(7), { minLength: 7 });
  check(
    fc.property(cellsIn(7, 26), shuffled, shuffled, (cells, rows, columns) => {
      const expected = bruteFrontier(cells, 7);
      expect(frontierOf(cells, 7)).toEqual(expected);
      expect(
        frontierOf(
          cells.map(([row, column]) => [rows[row] << 20, columns[column] << 8]),
          7,
        ),
      ).toEqual(expected);
    }),
  );
});

test('leading elements are as many as the smallest repair, and bound the baselines', () => {
  check(
    fc.property(cellsIn(9, 24), (cells) => {
      const { count, wanted, singles } = elementsOf(cells);
      const [firstMet, split] = [false, true].map((splits) => firstMetCount(mapOf(cells), splits));
      expect(count).toBe(Math.min(...bruteFrontier(cells, 9).map((columns, rows) => rows + columns)));
      const ascending = [count / 2, firstMet, split, count];
      expect(ascending).toEqual([...ascending].sort((a, b) => a - b));
      expect(wanted + singles).toBeLessThanOrEqual(count);
    }),
  );
});

test('every repair covers the faults within budget, and the exact solvers find the smallest', () => {
  const exact = [
    (map) => new OptimalSolver(map, 1e6),
    (map) => new LeadingSolver(map, { selection: 'matching', handOver: true, maxNodes: 1e6 }),
    (map) => new LeadingSolver(map, { selection: 'split', handOver: true, maxNodes: 1e6 }),
  ];
  const greedy = [RepairMostSolver, LocalRepairMostSolver, OnlineSolver].map((Solver) => (map) => new Solver(map));
  check(
    fc.property(cellsIn(10, 34), sparesUpTo(8), (cells, spares) => {
      const totals = bruteFrontier(cells, 10).map((columns, rows) =>
        rows <= spares.spareRows && columns <= spares.spareColumns ? rows + columns : Infinity,
      );
      for (const create of [...exact, ...greedy]) {
        const solver = create(mapOf(cells));
        const lines = linesOf(solver, spares);
        if (exact.includes(create)) expect(lines ? lines.flat().length : Infinity).toBe(Math.min(...totals));
        expect(solver.solve(spares, false, coins())).toBe(lines ? 'repaired' : 'unrepaired');
        if (!lines) continue;
        const left = [spares.spareRows - lines[0].length, spares.spareColumns - lines[1].length];
        expect([...solver.cover.left]).toEqual(left);
        expect(Math.min(...left)).toBeGreaterThanOrEqual(0);
        expect(cells.filter(([row, column]) => !lines[0].includes(row) && !lines[1].includes(column))).toEqual([]);
      }
    }),
  );
});

test('the greedy solvers choose the same lines as their slow twin', () => {
  check(
    fc.property(cellsIn(9, 16), sparesUpTo(5), (cells, spares) => {
      expect(linesOf(new RepairMostSolver(mapOf(cells)), spares)).toEqual(slowRepairMost(cells, spares));
    }),
  );
  // Long lines overflow the bitmap and can still be repaired.
  const streaks = fc.array(
    fc.tuple(fc.boolean(), fc.nat(19), fc.uniqueArray(fc.nat(19), { maxLength: 16, size: 'max' })),
    { maxLength: 5 },
  );
  check(
    fc.property(streaks, sparesUpTo(3), (lines, spares) => {
      const listed = lines.flatMap(([isRow, at, along]) => along.map((other) => (isRow ? [at, other] : [other, at])));
      const cells = [...new Map(listed.map((cell) => [cell.join(), cell])).values()];
      const tags = spares.spareRows + spares.spareColumns + spares.spareRows * spares.spareColumns;
      expect(linesOf(new LocalRepairMostSolver(mapOf(cells)), spares)).toEqual(
        slowRepairMost(cells, spares, [tags, tags]),
      );
    }),
  );
});

test('a dense map is settled as its frontier says, or left undecided under a small budget', () => {
  const random = coins();
  const verdicts = new Set();
  for (let trial = 0; trial < 30; trial++) {
    const cells = range(75).map(() => [random.below(24), random.below(24)]);
    const spares = { spareRows: 11, spareColumns: 11 + (trial % 3) };
    const expected = frontierOf(cells, 24)[spares.spareRows] <= spares.spareColumns ? 'repaired' : 'unrepaired';
    expect(new OptimalSolver(mapOf(cells), 1e6).solve(spares, true)).toBe(expected);
    const hurried = new OptimalSolver(mapOf(cells), 1).solve(spares, false);
    expect([expected, 'undecided']).toContain(hurried);
    verdicts.add(hurried);
  }
  expect(verdicts).toEqual(new Set(['repaired', 'unrepaired', 'undecided']));
});

test('a staircase of 240 faults takes few branches', () => {
  const stairs = range(240).map((step) => [step >> 1, (step + 1) >> 1]);
  expect(frontierOf(stairs, 128)?.slice(0, 121)).toEqual([...range(120).map((rows) => 121 - rows), 0]);
  expect(frontierOf(stairs, 128, 10)).toBeUndefined();
});
