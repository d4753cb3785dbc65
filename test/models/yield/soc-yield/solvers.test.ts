import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { run } from '../../../support/in-process.js';
import { expectNear, expectRelative } from '../../../support/reference.js';

const solve = async (scheme, params = {}, rest = {}) =>
  run({ model: 'soc-yield', params, schemes: [{ name: 'a', ...scheme }], metrics: ['yield'], ...rest });
const estimate = async (scheme, params = {}, rest: any = {}) =>
  (await solve(scheme, params, rest)).points[0].schemes.a[rest.metrics?.[0] ?? 'yield'];
const tree = (text) => ({ kind: 'tree', tree: text });
const ms2 = { kind: 'ms', clusters: 2 };
const names = (count) => Array.from({ length: count }, (_, index) => `c${index}`);

/** Random circuits with shared gates, unused components and components that are never hit. */
const circuits = (operators) =>
  fc
    .record({
      weights: fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 2, maxLength: 10 }),
      gates: fc.array(
        fc.record({
          operator: fc.constantFrom(...operators),
          picks: fc.array(fc.nat(99), { minLength: 2, maxLength: 5 }),
          count: fc.nat(9),
        }),
        { minLength: 2, maxLength: 8 },
      ),
    })
    .filter(({ weights }) => weights.some((weight) => weight > 0))
    .map(({ weights, gates }) => {
      const wired = gates.map(({ operator, picks, count }, index) => {
        const chosen = [weights.length + index - 1, ...picks.map((pick) => pick % (weights.length + index))];
        const inputs = [...new Set(chosen)].slice(0, operator === 'not' ? 1 : 9);
        return { operator, inputs, count: 1 + (count % inputs.length) };
      });
      const lines = [
        ...weights.map((weight, index) => `component c${index} probability=${weight / 100} wear=${index % 3}`),
        ...wired.map(({ operator, inputs, count }, index) => {
          const listed = [...(operator === 'atleast' ? [count] : []), ...inputs.map((input) => `c${input}`)];
          return `c${weights.length + index} = ${operator}(${listed})`;
        }),
      ];
      const isDown = (failed) => {
        const values = weights.map((_, index) => (failed >> index) & 1);
        for (const { operator, inputs, count } of wired) {
          const ones = inputs.filter((input) => values[input]).length;
          const outputs = {
            and: ones === inputs.length,
            or: ones > 0,
            xor: ones % 2,
            not: !ones,
            atleast: ones >= count,
          };
          values.push(Number(outputs[operator]));
        }
        return values.at(-1);
      };
      const table = Array.from({ length: 2 ** weights.length }, (_, failed) => isDown(failed));
      return { text: lines.join('\n'), probabilities: weights.map((weight) => weight / 100), table };
    });

/** The chance of exactly each failed set, by inclusion and exclusion, summed over the sets that work. */
function enumerate({ probabilities, table }, mean, alpha, survivalOf: (component: number) => number = () => 1) {
  const chances = table.map((_, set) => {
    const outside = [...probabilities.keys()].filter((component) => !((set >> component) & 1));
    const unhit = (1 + (mean * outside.reduce((total, at) => total + probabilities[at], 0)) / alpha) ** -alpha;
    return outside.reduce((product, at) => product * survivalOf(at), unhit);
  });
  for (let bit = 1; bit < table.length; bit *= 2)
    for (let set = 0; set < table.length; set++) if (set & bit) chances[set] -= chances[set ^ bit];
  return chances.reduce((total, chance, set) => total + (table[set] ? 0 : chance), 0);
}

const SOLVERS = ['robdd', 'robdd-unwindowed', 'compounding', 'romdd'];
const ALL_GATES = ['and', 'or', 'xor', 'not', 'atleast'];
const ageing = { kind: 'exponential', mttfHours: 87_600 };

describe('on random trees', () => {
  test('every solver is within its error of enumeration in any order, and sampling agrees', async () => {
    const property = fc.asyncProperty(circuits(ALL_GATES), fc.constantFrom(0.5, 3), async (circuit, alpha) => {
      const defects = { mean: 1.5, clustering: { alpha } };
      if (new Set(circuit.table).size === 1) {
        await expect(solve(tree(circuit.text))).rejects.toThrow(/is the same whichever components fail/);
        return;
      }
      const truth = enumerate(circuit, 1.5, alpha);
      const reversed = `${circuit.text}\norder ${names(circuit.probabilities.length).reverse().join(' ')}`;
      for (const solver of SOLVERS) {
        const tolerance = solver === 'romdd' ? 1e-2 : 1e-6;
        for (const text of [circuit.text, reversed]) {
          const { value, high, method } = await estimate(tree(text), { defects, solver, tolerance });
          const inexact = solver === 'romdd' ? 'bound' : 'approximate';
          expect(method).toBe(solver === 'compounding' || high - value > 1e-4 * value ? inexact : 'exact');
          expect(high - value).toBeLessThanOrEqual(tolerance);
          expect(Math.abs(value - truth)).toBeLessThanOrEqual(high - value + 1e-12);
          if (solver === 'romdd') expect(value).toBeLessThanOrEqual(truth + 1e-12);
        }
      }
      for (const estimator of ['plain', 'auto']) {
        const sampled = await estimate(
          tree(circuit.text),
          { defects, solver: 'none' },
          { estimator, stop: { trials: 4000 } },
        );
        expect(Math.abs(sampled.value - truth)).toBeLessThanOrEqual(
          4 * Math.sqrt((truth * (1 - truth)) / 4000) + 1e-12,
        );
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  test('reliability matches enumeration, and yield falls with the faults', async () => {
    const property = fc.asyncProperty(circuits(['and', 'or', 'atleast']), async (circuit) => {
      const truth = enumerate(circuit, 2, 3, (component) => Math.exp(-0.2 * (component % 3)));
      for (const solver of SOLVERS) {
        const params = { ageing, years: 2, curvePoints: 2, solver, tolerance: 1e-7 };
        const [point] = (await solve(tree(circuit.text), params, { metrics: ['reliability', 'yield'] })).points;
        expect(Math.abs(point.schemes.a.reliability.value - truth)).toBeLessThanOrEqual(1e-7);
        expect(point.curves.at(-1).points[0].value).toBe(point.schemes.a.yield.value);
        for (const { points } of point.curves)
          points.slice(1).forEach(({ value }, at) => expect(value).toBeLessThanOrEqual(points[at].value + 1e-7));
      }
    });
    await fc.assert(property, { seed: 2, numRuns: 15 });
  });
});

describe('yield', () => {
  test('of a series system is the chance of no fault, at any depth', async () => {
    const chain = names(20_000).map((name, at) => `g${at} = or(${name}${at > 0 ? `, g${at - 1}` : ''})`);
    const text = [`component ${names(20_000).join(' ')}`, ...chain].join('\n');
    expect((await estimate(tree(text))).value).toBeCloseTo((1 + 1 / 3) ** -3, 8);
  });

  test('depends on the lethal mean alone, falls with it, and is Poisson for a large alpha', async () => {
    const at = async (defects, lethalShare = 0.5) => (await estimate({ ...ms2, lethalShare }, { defects })).value;
    expect(await at({ mean: 4 }, 0.25)).toBeCloseTo(await at({ mean: 2 }), 12);
    expect(await at({ mean: 4 })).toBeLessThan(await at({ mean: 2 }));
    expect(await at({ clustering: { alpha: 1e8 } })).toBeCloseTo(await at({ clustering: { kind: 'none' } }), 7);
    expect(await at({ mean: 0 })).toBe(1);
  });

  test('with many faults stays within a loose tolerance of the closed form for a mesh', async () => {
    // Given the multiplier, each of 4 bands of 16 tiles works with s^16 + 16 s^15 (1 - s); expand in powers of s.
    const truth = [1, 4, 6, 4, 1].reduce(
      (total, ways, at) => total + ways * 16 ** at * (-15) ** (4 - at) * (1 + (20 * (64 - at)) / 64 / 3) ** -3,
      0,
    );
    for (const tolerance of [1e-2, 1e-5, 1e-10]) {
      const { value } = await estimate({ kind: 'mesh', side: 8, groups: 4 }, { defects: { mean: 40 }, tolerance });
      expect(Math.abs(value - truth)).toBeLessThanOrEqual(tolerance);
    }
  });

  test('a rare loss is sampled to a few percent, where plain sampling would see none', async () => {
    const triple = tree('component a b c probability=0.001\ndown = and(a, b, c)');
    const params = { defects: { mean: 1, clustering: { kind: 'none' } }, solver: 'none' };
    const loss = await estimate(triple, params, { metrics: ['yieldLoss'], stop: { trials: 20_000 } });
    expectNear(loss, (-Math.expm1(-0.001)) ** 3);
    expect(loss.stderr / loss.value).toBeLessThan(0.02);
  });
});

describe('a solver at its budget', () => {
  test.each(SOLVERS)('%s falls back to sampling and says so', async (solver) => {
    const result = await solve(ms2, { solver, maxNodes: 20 }, { stop: { trials: 20_000 } });
    expect(result.assumptions.join()).toContain(
      `the ${solver} solver reached its budget of 20 nodes, so its values are sampled`,
    );
    expect(result.points[0].trials).toBe(20_000);
    expect(result.points[0].schemes.a.yield.exact).toBeUndefined();
    expectNear(result.points[0].schemes.a.yield, 0.943713);
  });

  test('gives up on too many steps or faults as well', async () => {
    const said = async (params) => (await solve(ms2, params, { stop: { trials: 10 } })).assumptions.join();
    expect(await said({ maxNodes: 400, defects: { mean: 2000 } })).toMatch(/used up the \d+ steps/);
    expect(await said({ defects: { mean: 1e5 } })).toMatch(/more than 65536 faults/);
  });

  test('is an error that points to Monte Carlo when only an exact value will do', async () => {
    await expect(solve(ms2, { maxNodes: 20 }, { estimator: 'exact' })).rejects.toThrow(/maxNodes.*Monte Carlo/);
  });
});

describe('ageing', () => {
  const reliability = (coverage, params = {}, rest = {}) =>
    estimate({ ...ms2, coverage }, { ageing, years: 1, ...params }, { metrics: ['reliability'], ...rest });
  const sampled = { estimator: 'plain', stop: { trials: 40_000 } };

  test('with no coverage any failure is fatal', async () => {
    // The weights of MS2 add up to 5.2.
    expect((await reliability(0)).value).toBeCloseTo(0.943713 * Math.exp(-0.52), 6);
  });

  test('dead components that do not age cannot fail uncovered', async () => {
    const pair = { ...tree('component a b probability=0.5\ndown = and(a, b)'), coverage: 0 };
    const params = { ageing, years: 10, defects: { table: [0, 1] }, deadComponentsAge: false };
    const found = await estimate(pair, params, { metrics: ['reliability'], stop: sampled.stop });
    expect(found.exact).toBeUndefined();
    expectNear(found, Math.exp(-1));
  });

  test('named Weibull and table laws agree between the solver, the sampler and a formula', async () => {
    const text =
      'component a ageing=worn wear=2\ncomponent b ageing=measured\ncomponent c wear=0\ndown = or(and(a, b), c)';
    const points = [
      { hours: 8760, survival: 0.9 },
      { hours: 26_280, survival: 0.4 },
    ];
    const ageingLaws = { worn: { kind: 'weibull', shape: 2, scaleHours: 35_040 }, measured: { kind: 'table', points } };
    const params = { ageingLaws, years: 2, defects: { mean: 0 } };
    const result = await solve(tree(text), params, { metrics: ['shippedReliability'], ...sampled });
    const found = result.points[0].schemes.a.shippedReliability;
    expectRelative(found.exact, 1 - (1 - Math.exp(-0.5)) * (1 - 0.6), 1e-8);
    expectNear(found, found.exact);
    const [bySampling, solved] = ['sampledReliability', 'reliability'].map(
      (name) => result.points[0].curves.find((curve) => curve.name === name).points,
    );
    solved.forEach(({ value }, at) => expectNear({ value: bySampling[at].value, stderr: 0.5 / 200 }, value));
  });

  test('the mean life of a pair is that of its last survivor', async () => {
    const params = { ageing, defects: { table: [0.5, 0, 0.5] } };
    const pair = tree('component a b probability=0.5\ndown = and(a, b)');
    const metrics = ['mttfHours', 'shippedMttfHours', 'faults'];
    const { a } = (await solve(pair, params, { metrics, ...sampled })).points[0].schemes;
    // Half the chips have both, a quarter one, and a quarter neither.
    expectNear(a.mttfHours, 87_600 * (0.5 * 1.5 + 0.25));
    expectNear(a.shippedMttfHours, 87_600 / 0.75);
    expectNear(a.faults, 1);
  });

  test.each([
    [tree('component a b\ndown = xor(a, b)'), { ageing }, 'reliability', /without not and xor/],
    [ms2, {}, 'reliability', /params.ageing: .*need an ageing law/],
    [tree('component a\ncomponent b wear=0\ndown = and(a, b)'), { ageing }, 'mttfHours', /can work for ever/],
    [ms2, { solver: 'compounding', defects: { table: [1] } }, 'yield', /not a table/],
  ])('settings that have no answer are refused, %#', async (scheme, params, metric, message) => {
    await expect(solve(scheme, params, { metrics: [metric] })).rejects.toThrow(message);
  });
});

test('designs on the same components see the same hits, whatever else is listed', async () => {
  const design = (name, needed) => ({ name, ...tree(`component a b c d\ndown = atleast(${needed}, a, b, c, d)`) });
  const sample = async (schemes) =>
    (await run({ model: 'soc-yield', schemes, estimator: 'plain', stop: { trials: 20_000 } })).points[0];
  const together = await sample([{ name: 'ms', ...ms2 }, design('first', 2), design('twin', 2)]);
  expect(together.schemes.twin).toEqual(together.schemes.first);
  expect((await sample([design('first', 2)])).schemes.first).toEqual(together.schemes.first);
});
