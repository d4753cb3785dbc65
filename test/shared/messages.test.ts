import { expect, test } from 'vitest';
import { requireName } from '../../dist/shared/campaign/names.js';
import { run } from '../support/in-process.js';

test.each([
  ['spareCols', ['spareRows', 'spareColumns'], 'did you mean "spareColumns"?'],
  ['dram', ['raim', 'dram-field'], 'did you mean "dram-field"?'],
  ['yaers', ['years'], 'did you mean "years"?'],
  ['code', ['nodes'], 'expected one of'],
  ['temperatureC', ['temperatureK'], 'expected one of'],
  ['ddr4', ['ddr5'], 'expected one of'],
  ['minVoltageMv', ['maxVoltageMv'], 'expected one of'],
])('a suggestion for %s keeps its meaning', (given, known, message) => {
  expect(() => requireName('key', given, known)).toThrow(message);
});

const messageOf = (campaign) => run(campaign).catch(({ message }) => message);

test('mistakes are reported together, each once', async () => {
  const message = await messageOf({ model: 'dram-field', params: { yeers: 5, nodse: 3, scale: -1, dimms: 'two' } });
  expect(
    message
      .split('\n')
      .map((line) => line.split(':')[0])
      .sort(),
  ).toEqual(['params.dimms', 'params.nodse', 'params.scale', 'params.yeers']);
});

test('a missing kind is said in our own words', async () => {
  expect(await messageOf({ model: 'soc-yield', schemes: [{ name: 'a' }] })).toMatch(
    /kind: is missing; give one of tree, ms/,
  );
});

test('params and every scheme are judged at once, and a misplaced key is told where it belongs', async () => {
  const schemes = [
    { name: 'a', years: 3 },
    { name: 'b', code: 'chipkil-18' },
  ];
  const message = await messageOf({ model: 'dram-field', params: { code: 'none' }, schemes });
  expect(message.split('\n')).toEqual([
    expect.stringMatching(/^params.code: .*belongs in a scheme/),
    expect.stringMatching(/years: .*belongs under params/),
    expect.stringContaining('did you mean "chipkill-18"?'),
  ]);
});
