import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseTree } from '../../../../dist/models/yield/soc-yield/tree/parse.js';
import { TreeChip } from '../../../../dist/models/yield/soc-yield/tree/tree-chip.js';
import { InputError } from '../../../../dist/shared/errors.js';
import { ROOT, scratch } from '../../../support/cli.js';
import { run } from '../../../support/in-process.js';

const LAYOUT = readFileSync(join(ROOT, 'examples/data/soc-layout.tree'), 'utf8');
const parse = (text) =>
  parseTree(text, { lethalShare: 0.5, ageingLaws: ['slow'] }, (line, message) => new InputError(`${line}: ${message}`));
const probabilitiesOf = (text) => parse(text).components.map(({ probability }) => Number(probability.toFixed(12)));
const campaign = (scheme) => ({ model: 'soc-yield', schemes: [{ name: 'a', kind: 'tree', ...scheme }] });

test('areas, weights and probabilities each give the chance of a hit', () => {
  expect(probabilitiesOf(LAYOUT)).toEqual([...Array(3).fill(0.0648), ...Array(5).fill(0.0672), 0.025]);
  expect(probabilitiesOf('component a weight=3\ncomponent b\nx = or(a, b)')).toEqual([0.375, 0.125]);
  expect(probabilitiesOf(' COMPONENT a, b\tProbability = 0,25 # both\nx = AND(a; b)')).toEqual([0.25, 0.25]);
});

test('components are ordered depth first with small inputs first, after any that are listed', () => {
  const text = 'component unused a b c d e\nx = or(and(a, b, c), e, and(d, a))';
  expect(parse(text).tree.order).toEqual([5, 4, 1, 2, 3, 0]);
  expect(parse(`${text}\norder c unused`).tree.order).toEqual([3, 0, 5, 4, 1, 2]);
});

test('top picks one of several gates, and leaves the others out', () => {
  const { tree } = parse('component a b\nx = xor(a, b)\ny = and(a, b)\ntop y');
  expect(tree.gates).toEqual([{ kind: 'atLeast', threshold: 2, inputs: [~0, ~1] }]);
});

test.each([
  ['component a\nx = or(a, y)\n\ny = and(a, x)', '4: the gates form a cycle, x -> y -> x'],
  ['component a\nx = or(a, x)', '2: the gates form a cycle, x -> x'],
  ['component cpu\nx = or(cpu,\n  cpy)', '3: unknown component or gate "cpy"; did you mean "cpu"?'],
  ['component cpu\nx = or(CPU)', '2: unknown component or gate "CPU"; did you mean "cpu"?'],
  ['component a probability=0.6\ncomponent b probability=0.5', '2: the probabilities add up to 1.1'],
  ['component a\nx = or(a, not(a))', '2: "x" is the same whichever components fail'],
  ['component a\ncomponent a\nx = a', '2: "a" is declared twice'],
  ['component a b\nx = or(a,\ny = and(a, b)', '2: "or(" is never closed'],
  ['component a b\nx = a or b', '2: unexpected "or"'],
  ['component a b\nx = nand(a, b)', '2: unknown gate "nand"'],
  ['component a b\nx = atleast(3, a, b)', '2: atleast must start with a count from 1 to 2'],
  ['component a b\nx = atleast(2, a, a, b)', '2: "a" is listed twice'],
  ['component a b\nx = a\ny = b', '3: no gate uses "x" or "y"'],
  ['component a probability=0.1\ncomponent b', '2: give a probability or area to every component'],
  ['component a probability=lots', '1: probability must be a number from 0 to 1'],
  ['component a weight=1,000', '1: weight "1,000" is ambiguous'],
  ['component a size=1', '1: unknown setting "size"'],
  ['component a ageing=fast', '1: unknown ageing law "fast"'],
  ['component a area=1', "1: an area needs the whole chip's"],
  ['chip area=9\ndefect short share=1\ncomponent a area=1', '3: add short=P'],
  ['component a\ndefect short share=0.5', '2: the shares of the defect types add up to 0.5'],
  ['component a weight=0\nx = a', '1: no component can be hit'],
  ['component a', '1: the tree has no gate'],
  ['', '1: the tree has no components'],
])('%j is refused with its line', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test('a mistake names its file, or its place in the campaign', async () => {
  const text = 'component a\r\nx = or(a, b)\r\n';
  const folder = scratch({ 'chip.tree': text });
  await expect(run(campaign({ treeFile: 'chip.tree' }), { folder })).rejects.toThrow(/^chip.tree:2: unknown component/);
  await expect(run(campaign({ tree: text }))).rejects.toThrow(/tree: line 2 of the tree: unknown component/);
  await expect(run(campaign({}))).rejects.toThrow(/give one of tree and treeFile/);
});

test('a file saved on Windows as UTF-16 gives what its text gives inline', async () => {
  const folder = scratch({ 'chip.tree': Buffer.from(`\ufeff${LAYOUT.replaceAll('\n', '\r\n')}`, 'utf16le') });
  const fromFile = await run(campaign({ treeFile: 'chip.tree' }), { folder });
  expect(fromFile.points).toEqual((await run(campaign({ tree: LAYOUT }))).points);
});

test('gates may nest deeper than the call stack', () => {
  const chip = new TreeChip(parse(`component a\nx = ${'not('.repeat(30_000)}a${')'.repeat(30_000)}`).tree);
  expect(chip.isDown()).toBe(false);
  chip.fail(0);
  expect(chip.isDown()).toBe(true);
});

test('any text gives a sound tree, or an InputError with one of its lines', () => {
  const pieces = fc.oneof(
    fc.constantFrom(...'( ) , = # \n \r \0 -1 0 1e999 1e-320 NaN __proto__ constructor é 😀'.split(' '), ' ', ''),
    fc.constantFrom('not(', 'xor(', 'atleast(', 'down', 'memory', 'cpu0', '\ntop ', '\norder ', '\nchip ', '\ndefect '),
    fc.constantFrom('\ncomponent ', ' weight=', ' probability=', ' wear=', ' coverage=', ' ageing='),
    fc.string({ unit: 'binary', maxLength: 5 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(9999), fc.nat(2), pieces), { minLength: 1, maxLength: 4 });
  const seeds = fc.constantFrom(
    LAYOUT,
    'component cpu0 b c weight=2\nmemory = xor(b, not(c))\ndown = and(cpu0, memory)',
    '',
  );
  const seen = { parsed: 0, refused: 0 };
  const property = fc.property(seeds, edits, (seed, changes) => {
    const words = seed.split(/\b/);
    for (const [at, removed, piece] of changes) words.splice(at % (words.length + 1), removed, piece);
    const text = words.join('');
    let parsed;
    try {
      parsed = parse(text);
    } catch (error: any) {
      expect(error).toBeInstanceOf(InputError);
      expect(parseInt(error.message)).toBeLessThanOrEqual(text.split(/[\r\n]/).length);
      return void seen.refused++;
    }
    const total = parsed.components.reduce((sum, { probability }) => sum + probability, 0);
    expect(total > 0 && total < 1 + 1e-12).toBe(true);
    expect([...parsed.tree.order].sort((a, b) => a - b)).toEqual([...parsed.components.keys()]);
    parsed.tree.gates.forEach(({ inputs }, gate) => expect(Math.max(...inputs)).toBeLessThan(gate));
    seen.parsed++;
  });
  fc.assert(property, { seed: 3, numRuns: 4000 });
  expect(Math.min(seen.parsed, seen.refused)).toBeGreaterThan(100);
});
