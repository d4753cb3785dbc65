import { parse as parseCsv } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { formatResult } from '../../dist/report/formats.js';
import { headlineOf } from '../../dist/report/headline.js';
import { quantity, shortNames } from '../../dist/report/names.js';
import { run } from '../support/in-process.js';
import { rivalCampaign, rivals } from '../support/rivals.js';

/** A scheme's life is `top` less the square of the voltage's distance from `best`. */
const hills = (better = 'higher') => ({
  id: 'hills',
  version: 1,
  summary: '',
  params: z.strictObject({ voltageMv: z.number().default(0).meta({ unit: 'mV' }), tag: z.any().default('a') }),
  scheme: z.strictObject({ best: z.number().default(0), top: z.number().default(100) }),
  metrics: { life: { label: 'life', unit: 'years', better } },
  defaultMetrics: ['life'],
  prepare: ({ params, schemes }) => ({
    evaluate: () => ({
      schemes: schemes.map(({ best, top }) => ({
        metrics: { life: { kind: 'exact', value: top - (params.voltageMv - best) ** 2 } },
      })),
    }),
  }),
});
const solve = (campaign, better?) => run({ model: 'hills', ...campaign }, { model: hills(better) });
const byTop = (...tops) => tops.map((top) => ({ name: `s${top}`, top }));

test.each([
  ['higher', 'Life: s9 is best, with 9 years against 5 years for s5.'],
  ['lower', 'Life: s2 is best, with 2 years against 5 years for s5.'],
  ['neither', 'Life: s9 is highest, with 9 years against 5 years for s5.'],
])('where %s is better, the headline names the best of several winners', async (better, headline) => {
  expect(headlineOf(await solve({ schemes: byTop(5, 7, 9, 2, 3) }, better))).toBe(headline);
});

test('schemes that sampling has not told apart share the lead', async () => {
  const result = await run(rivalCampaign([0.5, 0.1, 0.101], { stop: { trials: 2000 } }), { model: rivals });
  const [, second, third] = result.campaign.schemes;
  expect(headlineOf(result)).toContain(`${second.name} and ${third.name} share the lead`);
});

test("a sweep's headline says who leads where, and where the peak is", async () => {
  const schemes = [
    { name: 'low', best: 1 },
    { name: 'high', best: 4, top: 101 },
  ];
  const expected =
    'Life: low is best at voltage 0 to 2 mV; high is best at voltage 3 to 6 mV. The peak is 101 years, for high at voltage 4 mV';
  expect(headlineOf(await solve({ schemes, sweep: { voltageMv: [6, 0, 1, 2, 3, 4, 5] } }))).toBe(`${expected}.`);
  const twoKeys = await solve({
    schemes,
    sweep: { voltageMv: [0, 2, 3, 4, 6], tag: [{ kind: 'x', n: 1 }, { kind: 'y' }] },
  });
  expect(headlineOf(twoKeys)).toBe(`${expected}, tag "x".`);
});

test("an unfinished sweep's headline says what it leaves out", async () => {
  const result = await solve({ schemes: byTop(5), sweep: { voltageMv: [1, 2] } });
  result.points[0].schemes.s5 = {};
  expect(headlineOf(result)).toMatch(/throughout\. That leaves out 1 of the 2 points, for lack of a value\.$/);
});

test('a value is named by what tells it from the others', () => {
  const zipf = (exponent) => ({ kind: 'zipf', exponent, lines: 64 });
  expect(shortNames([zipf(1), zipf(2), { kind: 'repeat', line: 0 }])).toEqual([
    'zipf (exponent 1)',
    'zipf (exponent 2)',
    'repeat',
  ]);
  expect(shortNames([{ file: 'a.csv', sha256: '0' }, 1e-5, 0.1 + 0.2])).toEqual(['a.csv', '1e-5', '0.3']);
});

test.each([
  ['1', 'years', '', '1 year'],
  ['1.00', 'years', '', '1.00 years'],
  ['1', 'entries', '', '1 entry'],
  ['1', 'months of 30 days', '', '1 month of 30 days'],
  ['1', 'ms', '', '1 ms'],
  ['2', 'events per year', '', '2 per year'],
  ['2', 'events per year', 'errors per year', '2'],
  ['2', 'percent', '', '2%'],
])('%s %s of "%s" is said as %s', (number, unit, label, said) => {
  expect(quantity(number, unit, label)).toBe(said);
});

test('a sweep is one table at the terminal, a row for each point', async () => {
  const text = await formatResult(await solve({ schemes: byTop(5, 7), sweep: { voltageMv: [0, 1] } }), 'table');
  expect(text).toContain('  voltage (mV)  s5  s7\n  0             5   7 (+)\n  1             4   6 (+)\n');
});

test('every column of the CSV holds the field that it names', async () => {
  const result = await run(rivalCampaign([0.5, 0.1], { stop: { trials: 500 } }), { model: rivals });
  const [{ schemes, comparisons }] = result.points;
  const { scheme, metric, difference, ratio, pValue, verdict } = comparisons[0];
  const { value, stderr, low, high } = schemes[scheme][metric];
  const rows = parseCsv(await formatResult(result, 'csv'), { columns: true, cast: true });
  expect(rows.find((row) => row.scheme === scheme && row.metric === metric)).toMatchObject({
    ...{ value, stderr, low, high, pValue, verdict, trials: 500 },
    ...{ difference: difference.value, differenceLow: difference.low, differenceHigh: difference.high },
    ...{ ratio: ratio.value, ratioLow: ratio.low, ratioHigh: ratio.high },
  });
});

test('names stay text in LaTeX and Markdown, and numbers are typeset', async () => {
  const schemes = [
    { name: '[a]_1 & 50% \\input{x} $^~#', top: 1.5e-7 },
    { name: '|*b*| <i> 1e-5', top: -2 },
  ];
  const result = await solve({ schemes });
  const latex = await formatResult(result, 'latex');
  expect(latex).toContain(
    '{[}a]\\_1 \\& 50\\% \\textbackslash{}input\\{x\\} \\$\\textasciicircum{}\\textasciitilde{}\\# & $1.50000{\\times}10^{-7}$ &',
  );
  expect(latex).toContain('\\textbar{}{*}b{*}\\textbar{} \\textless{}i\\textgreater{} 1e-5 & $-2$ &');
  expect(await formatResult(result, 'markdown')).toContain('\n| \\|\\*b\\*\\| \\<i\\> 1e-5 | -2 |');
});

test('LaTeX sets Greek and signs as mathematics, and keeps a wide table on the page', async () => {
  const narrow = await formatResult(
    await solve({ schemes: [{ name: 'λ≥2' }, { name: 'b' }], sweep: { voltageMv: [0, 1] } }),
    'latex',
  );
  expect(narrow).toContain('\\ensuremath{\\lambda}\\ensuremath{\\ge}2');
  expect(narrow).toContain('\\begin{table}');
  const schemes = Array.from({ length: 9 }, (_, top) => ({ name: `a scheme with ${top} spares`, top }));
  const wide = await formatResult(await solve({ schemes, sweep: { voltageMv: [0, 1] } }), 'latex');
  expect(wide).toContain('\\begin{table*}');
  expect(wide.match(/begin\{tabular\}/g)).toHaveLength(2);
  expect(wide.match(/shortstack\[r\]\{a scheme \\\\ with \d \\\\ spares\}/g)).toHaveLength(9);
});
