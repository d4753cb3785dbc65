import fc from 'fast-check';
import { expect, test } from 'vitest';
import { importTree } from '../../../../dist/models/yield/soc-yield/tree/formats.js';
import { parseTree } from '../../../../dist/models/yield/soc-yield/tree/parse.js';
import { TreeChip } from '../../../../dist/models/yield/soc-yield/tree/tree-chip.js';
import { InputError } from '../../../../dist/shared/errors.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';
import { scratch } from '../../../support/cli.js';
import { run } from '../../../support/in-process.js';

const refuse = (line, message) => new InputError(`${line}: ${message}`);
const parse = async (text) =>
  parseTree((await importTree(text, refuse))?.statements ?? text, { lethalShare: 0.5, ageingLaws: [] }, refuse);
const resultOf = (text, metrics, params = {}, rest = {}) =>
  run(
    {
      model: 'soc-yield',
      params: { defects: { mean: 0 }, years: 2, ...params },
      schemes: [{ name: 'a', kind: 'tree', treeFile: 't' }],
      metrics,
      ...rest,
    },
    { folder: scratch({ t: text }) },
  );
const model = (formula, events) => `<?xml version="1.0"?>\n<!DOCTYPE opsa-mef SYSTEM "mef.dtd">\n<opsa-mef>
  <define-fault-tree name="T"><define-gate name="top"><label>Down</label>${formula}</define-gate></define-fault-tree>
  <model-data>${events}</model-data></opsa-mef>`;
const event = (name, law) => `<define-basic-event name="${name}">${law}</define-basic-event>`;
const float = (value) => `<float value="${value}"/>`;
const [A, B, C] = ['a', 'b', 'c'].map((name) => `<basic-event name="${name}"/>`);

const GALILEO = `/* A memory */ // and its bus
toplevel "Down";
"Down" or "The bus" Banks;
Banks 2of3 "B0" "B1"
  "B2";
"The bus" prob = 0.1;
${range(3)
  .map((bank) => `"B${bank}" lambda=2e-5 dorm=0.5;`)
  .join('\n')}`;

test('a Galileo tree gives its closed form, solved and sampled', async () => {
  const up = Math.exp(-2e-5 * 2 * 8760);
  const expected = 0.9 * (3 * up ** 2 - 2 * up ** 3);
  const solved = await resultOf(GALILEO, ['reliability', 'yield']);
  expect(solved.points[0].schemes.a).toMatchObject({
    reliability: { value: expect.closeTo(expected, 8) },
    yield: { value: expect.closeTo(0.9, 8) },
  });
  expect(solved.inputs[0].readings[0]).toMatchObject({ used: { components: 4, gates: 2 } });
  const sampled = await resultOf(GALILEO, ['reliability'], { solver: 'none' }, { stop: { trials: 20_000 } });
  const { value, stderr } = sampled.points[0].schemes.a.reliability;
  expect(Math.abs(value - expected)).toBeLessThan(4 * stderr);
});

test('an Open-PSA tree takes parameters, units, laws and house events', async () => {
  const time = '<system-mission-time/>';
  const text = model(
    `<or>${A}<and>${B}<event name="T.c"/><house-event name="on"/></and><constant value="false"/></or>`,
    event('a', `<mul>${float(0.5)}<uniform-deviate>${float(0)}${float(0.04)}</uniform-deviate></mul>`) +
      event('b', `<exponential><parameter name="rate"/>${time}</exponential>`) +
      event('c', `<Weibull>${float(8760 * 4)}${float(2)}${float(0)}${time}</Weibull>`) +
      `<define-parameter name="rate" unit="years-1">${float(0.1)}</define-parameter>` +
      '<define-house-event name="on"><constant value="true"/></define-house-event>',
  );
  const { value } = (await resultOf(text, ['reliability'])).points[0].schemes.a.reliability;
  expect(value).toBeCloseTo(0.99 * (1 - Math.expm1(-0.2) * Math.expm1(-0.25)), 8);
});

test.each(['robdd', 'robdd-unwindowed', 'compounding', 'romdd', 'none'])(
  "%s joins events' own probabilities with defects, in a tree that is not monotone",
  async (solver) => {
    const text = model(`<xor>${A}${B}</xor>`, event('a', float(0.1)) + event('b', float(0.7)));
    const params = { solver, tolerance: 1e-7, defects: { mean: 1, clustering: { kind: 'none' } } };
    const result = await resultOf(text, ['yieldLoss'], params, { stop: { trials: 20_000 } });
    // Poisson defects hit the two independently, each with the mean 1/4.
    const [a, b] = [0.9, 0.3].map((sound) => sound * Math.exp(-0.25));
    const { value, stderr } = result.points[0].schemes.a.yieldLoss;
    expect(Math.abs(value - (a + b - 2 * a * b))).toBeLessThan(1e-6 + 4 * (stderr ?? 0));
    expect(result.warnings.join()).toContain('defects: { mean: 0 }');
  },
);

test('a random tree means the same in both formats as in a direct evaluation', async () => {
  const gates = fc.array(fc.tuple(fc.uniqueArray(fc.nat(20), { minLength: 1, maxLength: 4 }), fc.nat()), {
    minLength: 1,
    maxLength: 6,
  });
  const property = fc.asyncProperty(gates, async (drawn) => {
    const tree = drawn.map(([picks, count], index) => {
      const inputs = [...new Set([3 + index, ...picks.map((pick) => pick % (4 + index))])];
      return { name: `n${4 + index}`, inputs, least: 1 + (count % inputs.length) };
    });
    const leaves = range(4).map((index) => `n${index}`);
    const galileo = [
      `toplevel "${tree.at(-1)!.name}"`,
      ...leaves.map((name) => `"${name}" lambda=1`),
      ...tree.map(
        ({ name, inputs, least }) => `"${name}" ${least}of${inputs.length} ${inputs.map((at) => `"n${at}"`).join(' ')}`,
      ),
    ].join(';\n');
    const definitions = tree.map(
      ({ name, inputs, least }) =>
        `<define-gate name="${name}"><atleast min="${least}">${inputs.map((at) => `<event name="n${at}"/>`).join('')}</atleast></define-gate>`,
    );
    const xml = `<opsa-mef>${definitions.join('')}${leaves.map((name) => event(name, float(0.5))).join('')}</opsa-mef>`;
    for (const text of [galileo, xml]) {
      const chip = new TreeChip((await parse(text)).tree);
      for (const failed of range(16)) {
        const values = range(4).map((leaf) => ((failed >> leaf) & 1) === 1);
        chip.reset();
        values.forEach((isFailed, leaf) => isFailed && chip.fail(leaf));
        for (const { inputs, least } of tree) values.push(inputs.filter((at) => values[at]).length >= least);
        expect(chip.isDown()).toBe(values.at(-1));
      }
    }
  });
  await fc.assert(property, { seed: 22, numRuns: 50 });
});

test('any damage gives a tree or an InputError', async () => {
  const xml = model(
    `<nand>${A}<imply>${B}${C}</imply></nand>`,
    event('a', `<exponential>${float(1)}<int value="2"/></exponential>`),
  );
  const insert = fc.constantFrom('', '"', ';', '=', '<', '/', '&a;', ' ', '9', 'or', '/*');
  const property = fc.asyncProperty(
    fc.constantFrom(GALILEO, xml),
    fc.nat(),
    fc.nat(12),
    insert,
    async (text, place, cut, put) => {
      const at = place % text.length;
      await parse(text.slice(0, at) + put + text.slice(at + cut)).catch((error) =>
        expect(error).toBeInstanceOf(InputError),
      );
    },
  );
  await fc.assert(property, { seed: 22, numRuns: 500 });
});

const parameter = (name, value) => `<define-parameter name="${name}">${value}</define-parameter>`;
test.each([
  [GALILEO.replace('2of3', 'pand'), /4: "Banks" is a dynamic gate \(pand: priority-and\)/],
  [GALILEO.replace('2of3', 'wsp'), /wsp: spare/],
  [`${GALILEO}\n"F" fdep "B0" "B1";`, /functional dependency/],
  [GALILEO.replace('2of3', '2of4'), /cannot have 3 inputs/],
  [GALILEO.replace('dorm=0.5', 'repair=0.1'), /"repair=0.1" is not supported/],
  ['<!DOCTYPE a [<!ENTITY x SYSTEM "other.xml">]><opsa-mef>&x;</opsa-mef>', /entities are never expanded/],
  [model(`${'<or>'.repeat(300)}${A}${'</or>'.repeat(300)}`, ''), /deeper than the limit of 200/],
  [model(A, '<define-CCF-group name="g"/>'), /<define-CCF-group> is not supported/],
  [model(A, event('a', '<parameter name="p"/>') + parameter('p', '<parameter name="p"/>')), /cycle/],
  [model(A, event('a', float(2))), /from 0 to 1/],
])('refusal %#', (text, message) => expect(parse(text)).rejects.toThrow(message));
