import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FAULT_TYPES, RamFault } from '../../../../dist/models/yield/markov-yield/ram/faults.js';
import { balancedRule, oneByOneChain, paperRule } from '../../../../dist/models/yield/markov-yield/ram/one-by-one.js';
import { ram } from '../../../../dist/models/yield/markov-yield/ram/ram.js';
import { range, sum } from '../../../../dist/shared/numerics/arrays.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { run } from '../../../support/in-process.js';
import { expectNear, expectRelative } from '../../../support/reference.js';

const campaign = (schemes, params = {}, rest = {}) => ({
  model: 'markov-yield',
  params: { pairs: 'random', tolerance: 1e-12, ...params },
  schemes: schemes.map((scheme, index) => ({ name: `s${index}`, ...scheme })),
  ...rest,
});
const pointOf = async (...given: Parameters<typeof campaign>) => (await run(campaign(...given))).points[0];
const one = async (scheme, params = {}, rest = {}) => (await pointOf([scheme], params, rest)).schemes.s0;
const yieldOf = async (scheme, params = {}) => (await one(scheme, params)).yield.value;
const only = (means) => ({ ...Object.fromEntries(FAULT_TYPES.map((type) => [type, 0])), ...means });
const choose = (total, chosen) => range(chosen).reduce((ways, at) => (ways * (total - at)) / (at + 1), 1);

const faultMixes = fc
  .array(fc.integer({ min: 0, max: 9 }), { minLength: 7, maxLength: 7 })
  .filter((weights) => sum(weights) > 0)
  .map((weights) =>
    Object.fromEntries(FAULT_TYPES.map((type, at) => [type, (weights[at] ?? 0.2) / (sum(weights) + 0.2)])),
  );
const rams = fc.record({
  size: fc.integer({ min: 2, max: 6 }),
  spares: fc.integer({ min: 0, max: 3 }),
  means: faultMixes,
});
const userChain = {
  kind: 'chain',
  meanFaults: 2,
  start: 'whole',
  states: { whole: { whole: 0.2, worn: 0.7 }, worn: { worn: 0.5 } },
};

describe('the chain', () => {
  test('has rows within 1, and a survival that starts at 1 and never rises', () => {
    const property = fc.property(rams, fc.constantFrom(paperRule, balancedRule), ({ size, spares, means }, rule) => {
      const chain = oneByOneChain(size, spares, means, rule);
      for (const state of range(chain.states)) {
        let total = 0;
        chain.row(state, (_, probability) => {
          expect(probability).toBeGreaterThanOrEqual(0);
          total += probability;
        });
        expect(total).toBeLessThanOrEqual(1 - means.chipKill + 1e-12);
        // With two spares of each kind left, only a kill is fatal.
        if (state === chain.start && spares >= 2) expect(total).toBeCloseTo(1 - means.chipKill, 12);
      }
      for (const policy of ['paper', 'balanced', 'patterns']) {
        const survival = ram({ size, spares, means, pairs: 'random', policy }).survival(30);
        expect(survival[0]).toBe(1);
        survival.slice(1).forEach((alive, at) => expect(alive).toBeLessThanOrEqual(survival[at] + 1e-12));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test('cut short gives a bracket that rises to the limit and holds it', async () => {
    const limit = await yieldOf({ kind: 'ram', spares: 3 });
    const { points } = await run(campaign([{ kind: 'ram', spares: 3 }], {}, { sweep: { maxFaults: [0, 2, 4, 6] } }));
    const brackets = points.map((point) => point.schemeDetails.s0);
    brackets.forEach(({ yieldLow, yieldHigh }, at) => {
      expect(yieldLow).toBeGreaterThan(brackets[at - 1]?.yieldLow ?? 0);
      expect(yieldLow < limit && limit < yieldHigh).toBe(true);
    });
  });

  test('follows 16 faults to bring the tail of a mean of 3 under 0.01', async () => {
    const { schemeDetails } = await pointOf([{ ...userChain, meanFaults: 3 }], { tolerance: 0.01 });
    expect(schemeDetails.s0.faultsFollowed).toBe(16);
  });

  test('of a user, under a table of counts and a gross yield, gives the sum worked by hand', async () => {
    const found = await yieldOf(userChain, { faultTable: [0.5, 0.3, 0.2], grossYield: 0.9 });
    expect(found).toBeCloseTo(0.9 * (0.5 + 0.3 * 0.9 + 0.2 * (0.2 * 0.9 + 0.7 * 0.5)), 12);
  });
});

describe('yield', () => {
  test('without spares is the chance of no fault, and with many is that of no kill', async () => {
    const clustering = { alpha: 2 };
    for (const policy of ['paper', 'balanced', 'optimal', 'patterns'])
      expect(await yieldOf({ kind: 'ram', spares: 0, policy }, { clustering })).toBeCloseTo(2.08 ** -2, 12);
    expect(await yieldOf({ kind: 'grid', spares: 0 }, { clustering })).toBeCloseTo(4 ** -2, 12);
    for (const policy of ['paper', 'patterns'])
      expect(await yieldOf({ kind: 'ram', spares: 64, policy }, { clustering })).toBeCloseTo(1.01 ** -2, 10);
  });

  test('of M of N cells equals the closed form and the at-least-k fault tree', async () => {
    const property = fc.asyncProperty(fc.integer({ min: 1, max: 6 }), fc.nat(4), async (needed, spares) => {
      const cells = needed + spares;
      const found = await yieldOf({ kind: 'm-of-n', spares }, { cells: { needed }, clustering: { alpha: 3 } });
      const terms = range(spares + 1).map((extra) => {
        const good = needed + extra;
        return (-1) ** extra * choose(good - 1, needed - 1) * choose(cells, good) * (1 + (0.2 * good) / 3) ** -3;
      });
      expect(found).toBeCloseTo(sum(terms), 9);
      const names = range(cells).map((cell) => `c${cell}`);
      const tree = `component ${names}\ndown = atleast(${spares + 1}, ${names})`;
      const schemes = [{ name: 'a', kind: 'tree', tree, lethalShare: 1 }];
      const solved = await run({ model: 'soc-yield', params: { defects: { mean: 0.2 * cells } }, schemes });
      expect(solved.points[0].schemes.a.yield.value).toBeCloseTo(found, 8);
    });
    await fc.assert(property, { seed: 2, numRuns: 12 });
  });

  test('of a grid with only bus faults is that of a RAM with only line faults', async () => {
    const half = (3 * 2 * (18 / 15) ** 2) / 2;
    expect(await yieldOf({ kind: 'grid', spares: 3 }, { grid: { busShare: 1 } })).toBeCloseTo(
      await yieldOf({ kind: 'ram', spares: 3 }, { ram: { size: 15, faults: only({ row: half, column: half }) } }),
      12,
    );
  });
});

describe('sampling agrees with the solver', () => {
  const schemes = [
    ...['paper', 'balanced', 'patterns'].map((policy) => ({ kind: 'ram', spares: 3, policy })),
    ...['bypass', 'counts'].map((policy) => ({ kind: 'grid', spares: 3, policy })),
    { kind: 'm-of-n', spares: 1 },
    userChain,
  ];
  const small = {
    ram: { size: 3, faults: { twoCellsInRow: 1.5, twoCellsInColumn: 0.8 } },
    grid: { size: 4, meanFaults: 1 },
  };

  test.each([{ grossYield: 0.9 }, { faultTable: [0.1, 0.1, 0.1, 0.2, 0.2, 0.3] }])(
    'for every array, %j',
    async (params) => {
      const rest = { metrics: ['yield', 'yieldLoss', 'effectiveYield'], estimator: 'plain', stop: { trials: 30_000 } };
      const point = await pointOf(schemes, { ...small, ...params }, rest);
      for (const found of Object.values<any>(point.schemes).flatMap(Object.values<any>)) expectNear(found, found.exact);
      for (const { scheme, causes } of point.breakdowns)
        expectRelative(sum(causes.map(({ value }) => value)), point.schemes[scheme].yieldLoss.value, 1e-9);
    },
  );

  test('when chips are run to their fatal fault, with less spread', async () => {
    // The optimal policy has no chain, but is the same as any other where only whole lines fail.
    const params = { ram: { size: 8, faults: only({ row: 1, twoColumns: 1 }) } };
    const truth = await yieldOf({ kind: 'ram', spares: 3 }, params);
    const found = (await one({ kind: 'ram', spares: 3, policy: 'optimal' }, params, { stop: { trials: 20_000 } }))
      .yield;
    expectNear(found, truth);
    expect(found.stderr).toBeLessThan(0.5 * Math.sqrt((truth * (1 - truth)) / 20_000));
  });

  test.each(['leaf', 'chip'])('for a tree RAM with %s scope', async (scope) => {
    const metrics = ['yield', 'gradedYield', 'leafYield', 'interconnectYield', 'cost'];
    const params = { clustering: { scope }, scale: 4, grossYield: 0.9 };
    const found = await one({ kind: 'tree-ram', leaves: 16 }, params, {
      metrics,
      estimator: 'plain',
      stop: { trials: 15_000 },
    });
    for (const metric of metrics) expectNear(found[metric], found[metric].exact);
  });

  test('on the spares that good chips use', async () => {
    const params = { faultTable: [0.5, 0.5], ram: { faults: only({ cell: 1, twoRows: 1 }) } };
    for (const policy of ['paper', 'optimal', 'patterns']) {
      const found = await one({ kind: 'ram', spares: 2, policy }, params, {
        metrics: ['sparesUsed'],
        stop: { trials: 5000 },
      });
      expectNear(found.sparesUsed, 0.75);
    }
  });
});

describe('the optimal policy', () => {
  /** Tries every set of rows; the columns then follow. It cannot see the order of the faults. */
  const canRepair = (faults, lines, spares) =>
    !faults.some(({ type }) => type === 'chipKill') &&
    range(2 ** lines).some((set) => {
      const retired = (row) => (set >> row) & 1;
      if (range(lines).filter(retired).length !== spares) return false;
      const left = faults.filter((fault) => fault.onColumns || !retired(fault.row) || !retired(fault.otherRow));
      return (
        !left.some(({ onRows }) => onRows) &&
        new Set(left.flatMap((fault) => [fault.column, fault.otherColumn])).size <= spares
      );
    });

  test('dies exactly when no repair exists, and never before a one-by-one policy', () => {
    const property = fc.property(rams, fc.constantFrom('adjacent', 'random'), fc.nat(), (array, pairs, seed) => {
      const fatalFault = (policy) => {
        const [unit, random] = [ram({ ...array, pairs, policy }).createUnit(), seededRandom(seed)];
        unit.reset();
        let faults = 1;
        while (!unit.addFault(random)) faults++;
        return faults;
      };
      const fatal = fatalFault('optimal');
      expect(fatal).toBeGreaterThanOrEqual(
        Math.max(fatalFault('paper'), fatalFault('balanced'), fatalFault('patterns')),
      );
      const lines = array.size + array.spares;
      const [fault, random] = [new RamFault(array.means, lines, pairs), seededRandom(seed)];
      const faults = range(fatal).map(() => {
        fault.draw(random);
        return { ...fault, onRows: fault.isOnRows, onColumns: fault.isOnColumns };
      });
      expect(canRepair(faults.slice(0, -1), lines, array.spares)).toBe(true);
      expect(canRepair(faults, lines, array.spares)).toBe(false);
    });
    fc.assert(property, { seed: 3, numRuns: 400 });
  });

  test('tends to the patterns baseline in a large array', async () => {
    const rest = { metrics: ['yield', 'undecided'], stop: { trials: 20_000 } };
    const found = await one({ kind: 'ram', spares: 3, policy: 'optimal' }, { ram: { size: 2 ** 20 } }, rest);
    expectNear(found.yield, 0.84713, 1e-5);
    expect(found.yield.closedForm.kind).toBe('lower-bound');
    expect(found.undecided.value).toBe(0);
  });
});

describe('a tree RAM', () => {
  const solved = async (scheme, params) => {
    const metrics = ['yield', 'gradedYield', 'leafYield', 'interconnectYield'];
    const found = await one({ kind: 'tree-ram', ...scheme }, params, { metrics });
    return Object.fromEntries(metrics.map((metric) => [metric, found[metric].value]));
  };

  test('gains from every bin and from one multiplier for the chip', async () => {
    const trees = fc.record({ leaves: fc.constantFrom(1, 4, 16), spares: fc.nat(3) });
    const property = fc.asyncProperty(trees, fc.constantFrom(0.5, 2), async (tree, alpha) => {
      const withBins = (bins, scope = 'leaf') => solved(tree, { treeRam: { bins }, clustering: { alpha, scope } });
      const none = await withBins([]);
      const every = await withBins(range(tree.leaves).map((at) => (at + 1) / tree.leaves));
      const graded = [none, await withBins([0.75]), await withBins([0.75, 0.5]), await withBins([0.75, 0.5, 0.1])];
      const rising = [none.yield, ...graded.map(({ gradedYield }) => gradedYield), none.interconnectYield];
      rising.slice(1).forEach((value, at) => expect(value).toBeGreaterThanOrEqual(rising[at] - 1e-12));
      expect(every.gradedYield).toBeCloseTo(none.interconnectYield * none.leafYield, 10);
      expect((await withBins([], 'chip')).yield).toBeGreaterThanOrEqual(none.yield);
    });
    await fc.assert(property, { seed: 4, numRuns: 8 });
  });

  test('has one yield under both scopes without clustering', async () => {
    const [leaf, chip] = await Promise.all(
      ['leaf', 'chip'].map((scope) => solved({}, { clustering: { alpha: 1e8, scope } })),
    );
    expect(chip.yield).toBeCloseTo(leaf.yield, 7);
  });

  test('lists the fitted values that it uses', async () => {
    const { assumptions } = await run(
      campaign([{ kind: 'tree-ram' }], { treeRam: { calibration: { lineShare: 0.4 } } }),
    );
    expect(
      assumptions.filter((sentence) => sentence.includes('is fitted')).map((sentence) => sentence.split(' ')[0]),
    ).toEqual(['treeRam.calibration.peripheralShare', 'treeRam.calibration.switchArea']);
  });
});

test('with adjacent pairs chips are sampled, and the chain is shown as approximate', async () => {
  const point = await pointOf([{ kind: 'ram' }], { pairs: 'adjacent' }, { stop: { trials: 1000 } });
  expect(point.trials).toBe(1000);
  expect(point.schemes.s0.yield.closedForm.kind).toBe('approximate');
});

test('adding a scheme changes no other under plain sampling', async () => {
  const rest = { estimator: 'plain', stop: { trials: 5000 } };
  const together = await pointOf([{ kind: 'tree-ram' }, { kind: 'grid' }], {}, rest);
  expect(together.schemes.s1).toEqual(await one({ kind: 'grid' }, {}, rest));
});

test.each([
  [
    { ...userChain, states: { whole: { whole: 0.6, worn: 0.5 }, worn: {} } },
    {},
    {},
    /whole: the chances add up to 1.1/,
  ],
  [{ ...userChain, states: { whole: { whole: -0.1 } } }, {}, {}, /must be at least 0/],
  [{ ...userChain, states: { whole: { whale: 1 } } }, {}, {}, /unknown state "whale"; did you mean "whole"/],
  [{ ...userChain, start: 'new' }, {}, {}, /start: unknown state/],
  [{ kind: 'tree-ram', leaves: 8 }, {}, {}, /leaves: must be a power of 4/],
  [{ kind: 'tree-ram', leaves: 16 }, { treeRam: { addressBits: 4 } }, {}, /at least 4 bits/],
  [{ kind: 'tree-ram' }, { treeRam: { addressBits: 21 } }, {}, /addressBits/],
  [{ kind: 'tree-ram' }, { faultTable: [1] }, {}, /remove the table/],
  [{ kind: 'ram' }, { scale: 1e6 }, {}, /above the limit/],
  [{ kind: 'ram' }, { pairs: 'adjacent' }, { estimator: 'exact' }, /exact only for pairs: random/],
  [{ kind: 'ram' }, {}, { metrics: ['cost'] }, /cost applies to none/],
])('bad settings are refused, %#', async (scheme, params, rest, message) => {
  await expect(run(campaign([scheme], params, rest))).rejects.toThrow(message);
});
