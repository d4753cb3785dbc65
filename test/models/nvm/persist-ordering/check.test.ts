import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkRun } from '../../../../dist/models/nvm/persist-ordering/check.js';
import { parseProgram } from '../../../../dist/models/nvm/persist-ordering/program/parse.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';
import { programs } from './support.js';

/** Whether one operation must precede another, from the text alone, by Warshall's closure. */
function closureOf(lines: string[][]) {
  const isRelease = (op) => op.endsWith('REL');
  const before = lines.map(([, core, op, lock], first) =>
    lines.map(([, laterCore, laterOp, laterLock], second) => {
      if (first >= second) return false;
      if (core === laterCore && (op === 'FENCE' || op === 'ACQ' || laterOp === 'FENCE' || isRelease(laterOp)))
        return true;
      const isLatest = !lines.slice(first + 1, second).some((line) => isRelease(line[2]) && line[3] === lock);
      return isRelease(op) && laterOp === 'ACQ' && lock === laterLock && isLatest;
    }),
  );
  for (const via of lines.keys())
    for (const first of lines.keys())
      for (const second of lines.keys()) before[first][second] ||= before[first][via] && before[via][second];
  return before;
}

test('one pass equals crashing at every cycle against the transitive closure', () => {
  const times = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 25, maxLength: 25 });
  let caught = 0;
  fc.assert(
    fc.property(programs(24), times, (text, drawn) => {
      const lines = text.split('\n').map((line) => line.split(' '));
      const stores = [...lines.keys()].filter((at) => ['ST', 'PREL'].includes(lines[at][2]));
      const persisted = Float64Array.from(drawn, (time) => (time === 30 ? Infinity : time));
      const order = stores.filter((at) => persisted[at] < Infinity).sort((a, b) => persisted[a] - persisted[b]);
      const verdict = checkRun(parseProgram(text, 4, []), 4, { issued: new Float64Array(25), persisted, order });

      const before = closureOf(lines);
      const lacks = (store, crash) => stores.some((other) => before[other][store] && persisted[other] > crash);
      const crashes = range(Math.max(0, ...order.map((at) => persisted[at])));
      const isBad = (crash) => stores.some((store) => persisted[store] <= crash && lacks(store, crash));
      const violating = order.filter((store) => lacks(store, persisted[store]));
      expect(verdict).toMatchObject({
        violatingStores: violating.length,
        inconsistentCycles: crashes.filter(isBad).length,
        stuckStores: stores.length - order.length,
      });
      if (crashes.length > 0) {
        const lost = crashes.flatMap((crash) => stores.filter((store) => persisted[store] > crash));
        expect(verdict.lostStores).toBeCloseTo(lost.length / crashes.length, 10);
        expect(verdict.inconsistencyProbability).toBeCloseTo(crashes.filter(isBad).length / crashes.length, 10);
      }
      expect(verdict.witness?.store).toBe(violating[0]);
      if (!verdict.witness) return;
      const { store, missing, orderedBy } = verdict.witness;
      expect(persisted[missing]).toBeGreaterThan(persisted[store]);
      expect(before[missing][orderedBy] && (orderedBy === store || before[orderedBy][store])).toBe(true);
      caught++;
    }),
    { seed: 1, numRuns: 600 },
  );
  expect(caught).toBeGreaterThan(100);
});
