import { describe, expect, test } from 'vitest';
import { range } from '../../dist/shared/numerics/arrays.js';
import { run } from '../support/in-process.js';
import { expectNear } from '../support/reference.js';
import { meanOf } from '../support/sample.js';

const resultOf = (model, params, scheme, metrics?, rest = {}) =>
  run({ model, params, schemes: [{ name: 's', ...scheme }], metrics, stop: { trials: 2 }, ...rest });
const estimatesOf = async (...campaign: Parameters<typeof resultOf>) =>
  (await resultOf(...campaign)).points[0].schemes.s;

describe('a truncation that errs to one side', () => {
  test.each(['auto', 'exact'])("makes the ROMDD's loss an upper bound under %s", async (estimator) => {
    const params = { solver: 'romdd', tolerance: 0.005, defects: { mean: 1.5, clustering: { alpha: 2 } } };
    const found = await estimatesOf('soc-yield', params, { kind: 'ms', clusters: 3 }, ['yieldLoss', 'yield'], {
      estimator,
    });
    expect(found).toMatchObject({ yieldLoss: { method: 'bound', bound: 'upper' }, yield: { bound: 'lower' } });
    expect(found.yieldLoss.exact).toBeUndefined();
    expect(found.yieldLoss.high).toBeGreaterThan(0.028094);
    expect(found.yieldLoss.low).toBeGreaterThan(0.028094 - 0.005);
    expect(found.yieldLoss.low).toBeLessThan(0.028094);
  });

  test('makes a loss near the tolerance of a chain an upper bound', async () => {
    const params = { cells: { needed: 1, meanFaultsPerCell: 0.001 }, clustering: { kind: 'none' } };
    const result = await resultOf('markov-yield', params, { kind: 'm-of-n', spares: 2 }, ['yieldLoss']);
    const { method, low, high } = result.points[0].schemes.s.yieldLoss;
    const allThreeDead = (-Math.expm1(-0.001)) ** 3;
    expect([method, low <= allThreeDead, high >= allThreeDead]).toEqual(['bound', true, true]);
    expect(result.warnings.join()).toMatch(/lower tolerance/);
  });
});

describe('one minus a probability within rounding of 1', () => {
  test('bounds a loss above 0 where three cells of 1e-7 must die', async () => {
    const params = { cells: { needed: 1, meanFaultsPerCell: 1e-7 }, clustering: { kind: 'none' }, tolerance: 1e-15 };
    const { yieldLoss } = await estimatesOf('markov-yield', params, { kind: 'm-of-n', spares: 2 }, ['yieldLoss']);
    expect(yieldLoss).toMatchObject({ bound: 'upper', low: 0 });
    expect(yieldLoss.high).toBeGreaterThan(1e-21);
  });

  test('gives no lower bound on a loss from the error of an integral', async () => {
    const found = await estimatesOf('interconnect-yield', { density: 1e-9 }, { level: 'structural' }, ['yieldLoss']);
    expect(found.yieldLoss.closedForm).toMatchObject({ kind: 'lower-bound', value: 0 });
  });

  test('covers the yield given many faults, which is a power of the harmless share', async () => {
    const params = { solver: 'robdd-unwindowed', defects: { mean: 30, clustering: { kind: 'none' } } };
    const tree = 'component a probability=0.7\ncomponent b probability=0.3\ndown = or(a, and(a, b))';
    const { points } = await resultOf('soc-yield', params, { kind: 'tree', tree }, ['yield']);
    const rare = points[0].curves[0].points.filter(({ x }) => 0.3 ** x < 1e-9);
    expect(rare.length).toBeGreaterThan(3);
    for (const { x, low, high } of rare) expect([low <= 0.3 ** x, 0.3 ** x <= high]).toEqual([true, true]);
  });
});

describe('one drawn workload', () => {
  const degrading = [{ unitsPerBank: 1 }, { kind: 'none', degradation: 'graceful' }] as const;

  test('gives work that is not called exact, and is 374,000 hours over the draws', async () => {
    const hours = [];
    for (const seed of range(12)) {
      const metrics = ['workHours', 'mttfHours', 'remapBits'];
      const found = await estimatesOf('interleaved-memory', ...degrading, metrics, { estimator: 'exact', seed });
      expect(metrics.map((metric) => found[metric].method)).toEqual(['one-draw', 'exact', 'exact']);
      expect(found.workHours.note).toMatch(/does not cover/);
      hours.push(found.workHours.value);
    }
    expectNear(meanOf(hours), 374_000);
  });

  test.each(['runs', 'hotcold'])("is what workload.seed makes of %s, whatever the campaign's seed", async (kind) => {
    const resultAt = (own, seed) =>
      resultOf('stt-interface', { workload: { kind, seed: own, accesses: 1000 } }, { kind: 'dram' }, ['rowHitRate'], {
        seed,
      });
    const results = [await resultAt(1, 1), await resultAt(1, 2), await resultAt(2, 1)];
    const [first, reseeded, redrawn] = results.map(({ points }) => points[0].schemes.s.rowHitRate);
    expect(first).toMatchObject({ method: 'one-draw', exact: first.value });
    expect(reseeded).toEqual(first);
    expect(redrawn.value).not.toBe(first.value);
    expect(results[0].assumptions.filter((text) => /No interval covers other/.test(text))).toEqual([
      expect.stringContaining('workload.seed'),
    ]);
  });

  const workload = { kind: 'zipf', accesses: 1000 };
  test.each([
    ['embedded-ecc', { workload }, { kind: 'e3cc' }, ['activations', 'mttfHours'], ['one-draw', 'exact']],
    ['stt-interface', { workload }, { kind: 'dram' }, ['activations', 'selfRefreshMilliwatts'], ['one-draw', 'exact']],
    [
      'persist-ordering',
      { program: { kind: 'locktx', seed: 1 }, jitterCycles: 0 },
      { kind: 'none' },
      ['messages'],
      ['one-draw'],
    ],
    ['stt-ram', { workload }, {}, ['intervalFailure', 'checkBits'], ['one-draw', 'exact']],
    ['stt-register-file', { workload: { kind: 'regs' } }, {}, ['arrayWrites', 'relativeArea'], ['one-draw', 'exact']],
    [
      'nvm-cache',
      { sets: 4, cov: 0, workload: { kind: 'repeat', accesses: 99 } },
      {},
      ['firstFailureYears'],
      ['exact'],
    ],
  ])('marks only what it moves in %s', async (model, params, scheme, metrics, methods) => {
    const found = await estimatesOf(model, params, scheme, metrics, { estimator: 'exact' });
    expect(metrics.map((metric) => found[metric].method)).toEqual(methods);
  });
});

describe('a rare early death that outweighs all others', () => {
  /** One chip in 20,000 dies of its first fault, and two faults are 100,000 times rarer than one. */
  const tree = 'component a b probability=0.1\ncomponent fuse probability=1e-5\ndown = or(fuse, and(a, b))';
  const defects = { mean: 1e-4, clustering: { kind: 'none' } };
  const faults = {
    cell: 1e-4,
    chipKill: 1e-8,
    ...Object.fromEntries(
      ['twoCellsInRow', 'twoCellsInColumn', 'row', 'twoRows', 'column', 'twoColumns'].map((type) => [type, 0]),
    ),
  };

  test.each([
    ['soc-yield', { solver: 'none', defects }, { kind: 'tree', tree }, 1e-9 + 1e-10],
    ['markov-yield', { ram: { faults } }, { kind: 'ram', policy: 'optimal' }, 1e-8],
  ])('is within the interval of %s, seen or not', async (model, params, scheme, loss) => {
    let covered = 0;
    for (const seed of range(20)) {
      const { yieldLoss } = await estimatesOf(model, params, scheme, ['yieldLoss'], { seed, stop: { trials: 4000 } });
      covered += Number(yieldLoss.low <= loss && loss <= yieldLoss.high);
    }
    // A 95% interval misses five times in twenty with the chance 0.003.
    expect(covered).toBeGreaterThan(15);
  });

  test('costs no precision where single faults are harmless', async () => {
    const params = { solver: 'none', defects };
    const scheme = { kind: 'tree', tree: 'component a b probability=0.1\ndown = and(a, b)' };
    const found = await estimatesOf('soc-yield', params, scheme, ['yieldLoss', 'yield'], { stop: { trials: 8000 } });
    expectNear(found.yieldLoss, Math.expm1(-1e-5) ** 2);
    expect(found.yieldLoss.high).toBeLessThan(1.2e-10);
    expect(found.yield.value).toBeCloseTo(1 - found.yieldLoss.value, 14);
  });
});

test('units on which the search gave up widen their yield to the solved one', async () => {
  const params = { analysisUnits: 7, spareColumns: 2, spareColumnWidth: 4, maxNodes: 1 };
  const { unitYield } = await estimatesOf('repairable-matrix', params, { spareRows: 1 }, ['unitYield'], {
    stop: { trials: 200 },
  });
  expect(unitYield.value).toBeLessThan(unitYield.exact - 0.1);
  expect(unitYield.high).toBeGreaterThan(unitYield.exact);
});

test('a ratio that was the same in every trial allows for a trial that differs', async () => {
  // Nearly every die needs two spares, and one in a thousand has both faults in one line.
  const params = { rows: 2000, columns: 2000, faults: { cells: 2 } };
  const { sparesUsed } = await estimatesOf('array-repair', params, {}, ['sparesUsed'], { stop: { trials: 50 } });
  expect(sparesUsed.value).toBe(2);
  expect(sparesUsed.low).toBeLessThan(2 - 2 / 2001);
});

test('a sample of faulty nodes is called conditioned', async () => {
  const params = { llc: { sets: 64, ways: 4 }, workload: { kind: 'runs', accesses: 1000 } };
  const { coverage } = await estimatesOf('repair-cost', params, { repair: { kind: 'relaxfault' } }, ['coverage']);
  expect(coverage.method).toBe('conditioned');
});

const small = { workload: { kind: 'runs', accesses: 1000 }, sets: 16 };

test.each([
  ['die-yield', {}, { kind: 'poisson' }, /density 0.1963/, { alpha: 2 }, {}],
  [
    'soc-yield',
    {},
    { kind: 'ms' },
    /mean 2, clustering \{ alpha: 3/,
    {},
    { defects: { clustering: { kind: 'none', alpha: 1 } } },
  ],
  ['markov-yield', {}, { kind: 'ram' }, /clustering \{ alpha: 1/, {}, { grid: { size: 4 } }],
  ['array-repair', { faults: { meanCells: 3 } }, {}, /do not cluster/, { handOver: false }, {}],
  ['interleaved-memory', {}, { kind: 'none' }, /500 FIT/, {}, { minBanks: 2 }],
  ['interleaved-memory', {}, { kind: 'none' }, /500 FIT/, { coverage: 0.9 }, {}],
  ['interleaved-memory', {}, { kind: 'erftim', coverage: 0.9 }, /Coverage applies/, { spareUnits: 0 }, {}],
  ['interleaved-memory', {}, { kind: 'erftim', coldSpares: true }, /500 FIT/, { spareUnits: 0 }, {}],
  ['fault-alignment', {}, { kind: 'search' }, /maxLostPages 32/, { tries: 9 }, {}],
  ['weak-cells', {}, { kind: 'erasure', code: { kind: 'bch' } }, /missRate 0.01/, { promotion: {} }, {}],
  ['page-remapping', { capacityBytes: '256 MiB' }, {}, /criticalBytes/, {}, { groupPages: 2 }],
  ['data-dependent-ecc', {}, { kind: 'uniform' }, /chance 1e-13/, { sizing: 'interval' }, {}],
  ['nvm-cache', small, {}, /endurance 1e11/, {}, { distribution: 'weibull', negative: 'resample' }],
  ['memguard', small, { kind: 'ecc' }, /flips: 1/, {}, { allocatedBytes: '1 GiB' }],
  ['sram-cache', small, { kind: 'block-disable' }, /cell is C4/, { cell: 'C2' }, { cellFailure: 0.1 }],
  ['mlc-encoding', {}, {}, /programPicojoules/, {}, { readPicojoules: 5 }],
  ['stt-register-file', {}, {}, /endurance 4e12/, { kind: 'sram', splitBanks: true }, {}],
  ['persist-ordering', {}, { kind: 'none' }, /persistCycles 600/, {}, { timeoutCycles: 9 }],
])('%s names the defaults that matter, and warns of idle settings', async (model, params, scheme, named, ...idle) => {
  const { assumptions } = await resultOf(model, params, scheme);
  expect(assumptions.join('\n')).toMatch(named);
  expect(assumptions.join('\n')).not.toMatch(/no effect/);
  const { warnings } = await resultOf(model, { ...params, ...idle[1] }, { ...scheme, ...idle[0] });
  expect(warnings.join('\n')).toMatch(/no effect/);
});

test.each([
  ['soc-yield', { years: 3 }, { kind: 'ms', coverage: 0.5 }, 'yield', ['years', 'coverage']],
  ['raim', { llc: { sets: 16 } }, { kind: 'raim-5', gang: true }, 'due', ['llc', 'gang']],
  ['raim', { channelFit: 9, workload: small.workload }, { kind: 'none' }, 'memoryReads', ['channelFit']],
])('%s warns of settings that only other metrics use: %j', async (model, params, scheme, metric, keys) => {
  const { warnings } = await resultOf(model, params, scheme, [metric]);
  expect(warnings.filter((text) => text.includes('no effect')).map((text) => text.split(' ')[0])).toEqual(keys);
});

test('the global yield of a wired array comes with a warning', async () => {
  const { warnings } = await resultOf('interconnect-yield', {}, { level: 'global' });
  expect(warnings.join()).toMatch(/ignores the wiring, which limits a 21 x 20 array/);
});
