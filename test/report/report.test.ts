import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse as parseCsv } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { chooseFigures, MOST_FIGURES } from '../../dist/report/figures/choose.js';
import { buildReport } from '../../dist/report/report.js';
import { writeReport } from '../../dist/runtime/folder/write-report.js';
import { launchBrowser } from '../support/browser.js';
import { scratch } from '../support/cli.js';
import { open, run } from '../support/in-process.js';
import { rivalCampaign, rivals } from '../support/rivals.js';
import { shapes } from '../support/shapes.js';

let browser;
beforeAll(async () => (browser = await launchBrowser()) && undefined);
afterAll(() => browser?.close());

const solve = (campaign) => run({ model: 'shapes', ...campaign }, { model: shapes });
const counting = (length) => Array.from({ length }, (_, index) => index + 1);

/** Opens a result's report, and checks what must hold for every one. */
async function view(result) {
  const folder = scratch();
  const url = pathToFileURL(await writeReport(result, folder)).href;
  const page = await browser.newPage({ viewport: { width: 1100, height: 900 }, offline: true });
  const events: unknown[] = [];
  page.on('request', (request) => events.push(request.url().startsWith('data:') ? [] : request.url()));
  for (const kind of ['console', 'pageerror', 'dialog']) page.on(kind, (event) => events.push(`${kind}: ${event}`));
  await page.goto(url);
  expect(events.flat()).toEqual([url]);
  expect(await page.innerHTML('body')).not.toMatch(/NaN|Infinity|\[object/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(1100);
  const links = await page.$$eval('a', (all) => all.map((link) => link.getAttribute('href')));
  for (const link of links)
    expect(link.startsWith('#') ? (await page.locator(link).count()) === 1 : existsSync(join(folder, link))).toBe(true);
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const svgs = links.filter((link) => link.endsWith('.svg')).map(read);
  const malformed = await page.evaluate(
    (texts) =>
      texts.filter((text) => new DOMParser().parseFromString(text, 'image/svg+xml').querySelector('parsererror')),
    svgs,
  );
  expect(malformed).toEqual([]);
  return { page, folder, read, texts: (selector) => page.locator(selector).allTextContents() };
}

test('a DRAM campaign gets the verdict first, then every kind of plot, and a campaign that reproduces it', async () => {
  const result = await run({
    model: 'dram-field',
    schemes: [
      { name: 'none', code: 'none' },
      { name: 'chipkill', code: 'chipkill-18' },
    ],
    metrics: ['ueProbability'],
    sweep: { scale: [1, 10, 100] },
    stop: { trials: 3000 },
  });
  const { page, read, texts } = await view(result);
  expect(await page.$$eval('section', (all) => all.map(({ id }) => id))).toEqual([
    ...['verdict', 'sweeps', 'curves', 'causes', 'storage'],
    ...['numbers', 'assumptions', 'method', 'campaign'],
  ]);
  expect((await texts('.lead'))[0]).toMatch(/chipkill is best at every point/);
  expect(await texts('#assumptions li')).toEqual(result.assumptions);
  expect(await run(parseYaml((await texts('#campaign pre'))[0]))).toEqual(result);

  const rows = parseCsv(read(await page.getAttribute('#sweeps a[href$=".csv"]', 'href')), {
    columns: true,
    cast: true,
  });
  const { value, low, high } = result.points[1].schemes.chipkill.ueProbability;
  expect(rows).toHaveLength(6);
  expect(rows[4]).toMatchObject({ scale: 10, scheme: 'chipkill', value, low, high });
  expect(await page.locator('#sweeps .mark-area path').count()).toBe(2);
});

test.each([
  { values: [1e-6, 1e-4, 1e-2], axis: 'log' },
  { values: [0.1, 0.2, 0.3], axis: 'linear' },
])('values $values are evenly spaced on a $axis axis', async ({ values }) => {
  const { page } = await view(await solve({ schemes: values.map((value) => ({ name: `${value}`, value })) }));
  const [a, b, c] = await page
    .locator('#schemes figure')
    .first()
    .locator('.values_marks path')
    .evaluateAll((all) => all.map((mark) => mark.getBoundingClientRect().x));
  expect(b - a).toBeGreaterThan(100);
  expect(c - b).toBeCloseTo(b - a, 1);
});

test('a scheme with no failure is drawn as a bound, and not as a point', async () => {
  const { page, texts } = await view(await run(rivalCampaign([0.1, 0], { stop: { trials: 1000 } }), { model: rivals }));
  const figure = page.locator('#schemes figure').first();
  expect(await figure.locator('.upper_bounds_marks path').count()).toBe(1);
  expect(await figure.locator('.values_marks path').count()).toBe(1);
  // 1 - 0.025^(1/1000)
  expect(await texts('#schemes text')).toContain('< 0.00368');
});

test("users' names stay text", async () => {
  const names = [
    '<script>alert(1)</script>',
    '"><img src=x>&amp;',
    '=1+1',
    '../up',
    'constructor',
    "'] + datum",
    'a\u0007\uffff',
  ];
  const result = await solve({
    name: '</title><b>bold',
    schemes: names.map((name, index) => ({ name, value: 1 + index, overhead: index / 10 })),
    sweep: { tag: ['</pre><i>', '@sum'] },
  });
  const { page, folder, read, texts } = await view(result);
  expect(await page.locator('script, img, i, h1 b').count()).toBe(0);
  expect(await page.title()).toContain('</title><b>bold');
  expect(await texts('#sweeps text')).toEqual(expect.arrayContaining([...names.slice(0, -1), '</pre><i>']));
  expect(parseYaml((await texts('#campaign pre'))[0])).toEqual(result.campaign);
  expect(readdirSync(folder).sort()).toEqual(['plots', 'report.html']);
  for (const file of readdirSync(join(folder, 'plots')).filter((name) => name.endsWith('.csv'))) {
    const cells = parseCsv(read(`plots/${file}`)).flat();
    expect(cells).toContain("'=1+1");
    expect(cells.filter((cell) => /^[=@]/.test(cell))).toEqual([]);
  }
});

test('null, zero, negative and bounded values are drawn or accounted for', async () => {
  const schemes = [
    { name: 'base', value: 1 },
    { name: 'null', value: null },
    { name: 'zero', value: 0 },
    { name: 'least', value: 1e3, kind: 'lower-bound' },
  ];
  const { page, texts } = await view(await solve({ schemes, sweep: { size: [0, 1, 10, 100] } }));
  expect((await texts('#sweeps figcaption'))[0]).toMatch(/is a bound.*log axis: 4 of.*not drawn: 4 of/);
  expect(await page.locator('#sweeps .lower_bounds_marks path').count()).toBe(4);
  expect((await texts('#details pre'))[0]).toContain('lower-bound');
  const mixed = await view(await solve({ schemes: [-2, 3].map((value) => ({ name: `${value}`, value })) }));
  expect(await mixed.page.locator('#schemes figure').first().locator('.values_marks path').count()).toBe(2);
  expect(await (await view(await solve({ schemes: [schemes[1]] }))).texts('.lead')).toEqual([
    'Chance of loss: undefined.',
  ]);
});

test('a run that has not started says so', async () => {
  const { planner } = await open(rivalCampaign([0.1, 0.2], { sweep: { scale: [1, 2] } }), { model: rivals });
  const { texts } = await view(planner.result());
  expect((await texts('.warning, .lead')).join()).toMatch(/not complete.*no result yet/);
});

test('a huge campaign gets a bounded number of plots, with every metric among them', async () => {
  const metrics = ['loss', ...counting(9).map((index) => `extra${index}`)];
  const schemes = counting(20).map((value) => ({ name: `s${value}`, value }));
  const result = await solve({ schemes, metrics, sweep: { size: counting(6), depth: counting(4), tag: ['a', 'b'] } });
  const { figures, leftOut } = chooseFigures(result);
  expect(figures).toHaveLength(MOST_FIGURES);
  for (const kind of ['map', 'sweep'])
    expect(figures.map(({ name }) => name)).toEqual(expect.arrayContaining(metrics.map((name) => `${name}-${kind}`)));
  expect(leftOut[0]).toMatch(/36 of \d+ possible plots/);
});

test('a report is the same each time, and replaces the plots of an earlier one but no other file', async () => {
  const [swept, plain] = [await solve({ sweep: { size: [1, 2] } }), await solve({})];
  const files = await buildReport(plain);
  const folder = scratch();
  await writeReport(swept, folder);
  writeFileSync(join(folder, 'plots/mine.svg'), '');
  await writeReport(plain, folder);
  const plots = readdirSync(join(folder, 'plots')).map((name) => `plots/${name}`);
  expect([...plots, 'report.html'].sort()).toEqual([...files.keys(), 'plots/mine.svg'].sort());
  expect(readFileSync(join(folder, 'report.html'), 'utf8')).toBe(files.get('report.html'));
});
