import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { guardedUnit } from '../../../../dist/models/parts/endurance/correction.js';
import { FaultStream } from '../../../../dist/models/parts/endurance/fault-stream.js';
import { enduranceLaw } from '../../../../dist/models/parts/endurance/law.js';
import { ExhaustiveSafer, IncrementalSafer } from '../../../../dist/models/parts/endurance/safer.js';
import { UnitLife } from '../../../../dist/models/parts/endurance/unit-life.js';
import { range, sum } from '../../../../dist/shared/numerics/arrays.js';
import { popCount } from '../../../../dist/shared/numerics/bits.js';
import { integrate } from '../../../../dist/shared/numerics/quadrature.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { expectRelative } from '../../../support/reference.js';

const lawOf = (settings) =>
  enduranceLaw({ cov: 0.2, distribution: 'normal', negative: 'resample', flipProbability: 1, ...settings });
const line = (scheme) => guardedUnit(scheme, 64, 64, []);

describe('endurance laws', () => {
  test.each(['normal', 'lognormal', 'weibull'])('%s has the stated mean and spread', (distribution) => {
    const law = lawOf({ distribution, cov: 0.15, flipProbability: 0.5 });
    const moment = (power) => integrate((w) => power * w ** (power - 1) * (1 - law.deadShare(w)), [0, 1, 2, 3, 12]);
    expectRelative(moment(1), 2, 1e-8);
    expectRelative(Math.sqrt(moment(2) - 4), 0.3, 1e-6);
  });

  test.each(['normal', 'lognormal', 'weibull'])('%s inverts with relative accuracy down to 1e-30', (distribution) => {
    for (const cov of [0.05, 0.1, 0.3, 1]) {
      const law = lawOf({ distribution, cov });
      for (const power of range(30))
        expectRelative(law.deadShare(law.wearAt(0.9 / 10 ** power)), 0.9 / 10 ** power, 1e-9);
    }
  });

  test('a resampled normal is the integral of its density, however small the wear', () => {
    const density = (wear) => Math.exp(-(((wear - 1) / 0.3) ** 2) / 2);
    for (const wear of [1e-28, 1e-9, 8e-5, 1e-4, 0.5]) {
      const expected = integrate(density, [0, wear]) / integrate(density, [0, 1, 5]);
      expectRelative(lawOf({ cov: 0.3 }).deadShare(wear), expected, 1e-9);
    }
  });

  test('negative lives can be dead from the start: 16 cells of a page at cov 0.3', () => {
    expect(36864 * lawOf({ cov: 0.3, negative: 'dead' }).deadShare(0)).toBeCloseTo(15.8, 1);
  });
});

describe('SAFER-32 on 512 cells', () => {
  const meanTolerated = (lost) => sum(lost.slice(1).map((share) => 1 - share));

  test('tolerates the reference numbers of faults', () => {
    const lost = line({ kind: 'safer', groups: 32, search: 'incremental' }).lost();
    expect(lost[6]).toBe(0);
    // The references were sampled from a million sequences.
    [0.98, 0.632, 0.131].forEach((alive, at) => expect(Math.abs(1 - lost[[7, 10, 14][at]] - alive)).toBeLessThan(2e-3));
    expectRelative(meanTolerated(lost), 10.61, 0.002);
    expectRelative(meanTolerated(line({ kind: 'safer', groups: 32, search: 'exhaustive' }).lost()), 15.83, 0.002);
  });

  test('ECP-(m+1) <= incremental <= exhaustive, which agrees with trying every mask', () => {
    const sequences = fc.uniqueArray(fc.nat(511), { minLength: 33, maxLength: 33 });
    const [incremental, exhaustive] = [new IncrementalSafer(2, 32), new ExhaustiveSafer(2, 32, 512)];
    const masks = range(512).filter((mask) => popCount(mask) === 5);
    const property = fc.property(sequences, (cells) => {
      const [few, many] = [incremental, exhaustive].map((lines) => {
        lines.reset();
        return cells.findIndex((cell) => !lines.addFault(1, cell));
      });
      const separable = (count) =>
        masks.some((mask) => new Set(cells.slice(0, count).map((at) => at & mask)).size === count);
      expect([few >= 6, many >= few, separable(many), separable(many + 1)]).toEqual([true, true, true, false]);
    });
    fc.assert(property, { seed: 1 });
  });
});

test('storage overheads', () => {
  expect(line({ kind: 'ecp', entries: 6 }).storageOverhead * 512).toBe(61);
  expect(line({ kind: 'safer', groups: 32, search: 'incremental' }).storageOverhead * 512).toBe(55);
  expect([64, 32].map((dataBits) => line({ kind: 'sec', dataBits }).cells)).toEqual([72, 39]);
});

test("a line's drawn limit is the inverse of its survival", () => {
  for (const scheme of [{ kind: 'fail-stop' }, { kind: 'ecp', entries: 6 }]) {
    const life = new UnitLife(lawOf({ cov: 0.3 }), line(scheme));
    const [random, twin] = [seededRandom(1), seededRandom(1)];
    for (let draw = 0; draw < 300; draw++) expectRelative(life.draw(random), life.wearAt(1 - twin.uniform()), 1e-4);
  }
});

test('a fault stream gives the order statistics of all cells, each cell once', () => {
  const [cells, units] = [200, 2000];
  const stream = new FaultStream(cells, seededRandom(1));
  const ranks = [0, 20, 199];
  const totals = [0, 0, 0];
  for (let unit = 0; unit < units; unit++) {
    stream.open(0, unit);
    ranks.forEach((rank, at) => (totals[at] += stream.deadShareAt(rank)));
  }
  expect(new Set(range(cells).map((rank) => stream.cellAt(rank))).size).toBe(cells);
  ranks.forEach((rank, at) => {
    const mean = (rank + 1) / (cells + 1);
    expect(Math.abs(totals[at] / units - mean)).toBeLessThan(4 * Math.sqrt((mean * (1 - mean)) / (cells + 2) / units));
  });
});

// The second size makes `below` draw again once in 2,000 times.
test.each([72, 2 ** 21 - 1023])('a fault stream of %d cells draws in bulk what it would one by one', (cells) => {
  const stream = new FaultStream(cells, seededRandom(2));
  const random = seededRandom(2);
  for (let unit = 0; unit < 300; unit++) {
    stream.open(0, unit);
    random.rekey(0, unit);
    const hazards = new Map<number, number>();
    for (let hazard = 0; hazards.size < 60;) {
      hazard += random.exponential() / cells;
      const cell = random.below(cells);
      if (!hazards.has(cell)) hazards.set(cell, hazard);
    }
    expect(range(60).map((rank) => stream.cellAt(rank))).toEqual([...hazards.keys()]);
    expectRelative(stream.hazardAt(59), [...hazards.values()][59], 1e-12);
  }
});
