import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DieAnalyser } from '../../../dist/models/yield/die-selection/die-state.js';
import { Lot } from '../../../dist/models/yield/die-selection/lot.js';
import { PAIRINGS } from '../../../dist/models/yield/die-selection/pairing/pairings.js';
import { FaultMap } from '../../../dist/models/parts/spares/fault-map.js';
import { maximumMatching } from '../../../dist/shared/numerics/blossom.js';
import cases from '../../../validation/cases/die-selection.js';
import { scratch } from '../../support/cli.js';
import { run } from '../../support/in-process.js';
import { expectNear, testReferenceCases } from '../../support/reference.js';
import { bruteFrontier, cellsIn, mapOf } from './fault-maps.js';

testReferenceCases(cases);

function lotOf(states, spares) {
  const lot = new Lot(spares);
  for (const [rows, columns, singles] of states) lot.add({ rows, columns, singles });
  return lot;
}

test("the paper's eight dies", () => {
  const states = [
    [2, 2, 0],
    [0, 1, 0],
    [1, 3, 0],
    [1, 1, 0],
    [1, 2, 1],
    [1, 2, 1],
    [0, 2, 0],
    [0, 2, 0],
  ];
  const lot = lotOf(states, { spareRows: 1, spareColumns: 2 });
  expect(['exactMatch', 'cond12', 'cond123', 'optimal'].map((name) => PAIRINGS[name](lot).length)).toEqual([
    3, 3, 4, 4,
  ]);
});

test('stacks fit, no die is used twice, and optimal equals a matching of the whole lot', () => {
  const spares = { spareRows: 2, spareColumns: 3 };
  const within = ([rows, columns, singles]) => rows <= 4 && columns <= 6 && rows + columns + singles <= 10;
  const state = fc.noBias(fc.tuple(fc.nat(4), fc.nat(6), fc.nat(1))).filter(within);
  const lots = fc
    .array(fc.tuple(state, fc.integer({ min: 1, max: 9 })), { maxLength: 20, size: 'max' })
    .map((bins) => bins.flatMap(([die, count]) => Array(count).fill(die)));
  let greedyLosses = 0;
  fc.assert(
    fc.property(lots, (states) => {
      const fits = (a, b) => a !== b && within(states[a].map((count, at) => count + states[b][at]));
      const mates = maximumMatching(states.map((_, die) => [...states.keys()].filter((other) => fits(die, other))));
      const most = mates.filter((mate) => mate >= 0).length / 2;
      const lot = lotOf(states, spares);
      for (const pair of Object.values<any>(PAIRINGS)) {
        const stacks = pair(lot);
        expect(new Set(stacks.flat()).size).toBe(2 * stacks.length);
        expect(stacks.filter(([a, b]) => !fits(a, b))).toEqual([]);
      }
      expect(PAIRINGS.optimal(lot).length).toBe(most);
      greedyLosses += Number(PAIRINGS.cond123(lot).length < most);
    }),
    { seed: 7, numRuns: 200 },
  );
  expect(greedyLosses).toBeGreaterThan(0);
});

test("a die's state is a true repair, and is within its own spares whenever one is", () => {
  fc.assert(
    fc.property(cellsIn(9, 18), (cells) => {
      const frontier = bruteFrontier(cells, 9);
      const state = new DieAnalyser(new FaultMap(18), { spareRows: 1, spareColumns: 2 }, 1e6).stateOf(mapOf(cells));
      expect(state === 'irreparable').toBe(frontier[2] > 4);
      if (state === 'irreparable') return;
      const { rows, columns, singles } = state;
      expect(frontier[rows]).toBeLessThanOrEqual(columns + singles);
      expect(rows <= 1 && columns <= 2 && rows + columns + singles <= 3).toBe(frontier[1] <= 2);
    }),
    { seed: 7, numRuns: 300 },
  );
});

test('a multiplier shared by the lot keeps the mean without sharing, and widens its error', async () => {
  const params = { dies: 40, spareRows: 0, spareColumns: 0, faults: { meanCells: 1 }, clustering: { alpha: 1 } };
  const sweep = { 'clustering.scope': ['die', 'lot'] };
  const { points } = await run({ model: 'die-selection', params, sweep, stop: { trials: 400 } });
  const [byDie, byLot] = points.map(({ schemes }) => schemes.default.noSharing);
  for (const estimate of [byDie, byLot]) expectNear(estimate, 0.5);
  expect(byLot.stderr).toBeGreaterThan(2.5 * byDie.stderr);
});

test('measured dies are paired by name', async () => {
  const text = 'die,row,column\nneedy,1,*\nneedy,2,*\nclean,none,\nhopeless,1,*\nhopeless,2,*\nhopeless,3,*\nodd,5,*\n';
  const params = { spareRows: 1, spareColumns: 1, failMaps: 'lot.csv' };
  const [point] = (await run({ model: 'die-selection', params }, { folder: scratch({ 'lot.csv': text }) })).points;
  expect(point.schemeDetails.default).toEqual({ stacks: [['needy', 'clean']], unused: ['hopeless', 'odd'] });
  expect(point.schemes.default).toMatchObject({ yield: { value: 0.5 }, noSharing: { value: 0.5 } });
});
