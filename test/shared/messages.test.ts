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

test.each([
  [
    {
      metric: ['due'],
      stop: { trails: 4 },
      confidence: 95,
      params: { years: -1 },
      schemes: [{ name: 'a', scrub: 'x' }],
    },
    ['confidence', 'metric', 'params.years', 'schemes[0].scrub', 'stop.trails'],
  ],
  [
    { metrics: ['nope', 'due', 'nix'], params: { nodse: 1 }, sweep: { years: [-1, 2, 'x'], scal: [1, 2] } },
    ['metrics[0]', 'metrics[2]', 'params.nodse', 'sweep.scal[0]', 'sweep.years[0]', 'sweep.years[2]'],
  ],
  [{ model: 'dram', sed: 1 }, ['model', 'sed']],
  [{ params: { years: -1, dimms: 0 }, sweep: { years: [1, -2] } }, ['params.dimms', 'sweep.years[1]']],
  // What follows from a misspelt key is no further mistake.
  [{ model: 'soc-yield', scheme: [{ name: 'a', kind: 'ms' }], sweep: { 'schemes.a.n': [1, 2] } }, ['scheme']],
])('the mistakes of %j are %j', async (campaign, places) => {
  const message = await messageOf({ model: 'dram-field', ...campaign });
  expect(
    message
      .split('\n')
      .map((line) => line.split(':')[0])
      .sort(),
  ).toEqual(places);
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

test.each([
  [[], /^params.rates.classes: its length must be at least 1/],
  [
    [{ name: 'c', variants: [{ share: 0.7 }, { share: 0.7 }] }],
    /^params.rates.classes\[0\].variants: the shares must add up/,
  ],
  [[{ name: 'c', permanent: -1 }], /^params.rates.classes\[0\].permanent: must be at least 0/],
])('a mistake in one of several mappings is not called an unknown key: %j', async (classes, message) => {
  expect(await messageOf({ model: 'dram-field', params: { rates: { classes } } })).toMatch(message);
});
