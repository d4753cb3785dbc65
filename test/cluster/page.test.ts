import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { serve } from '../../dist/coordinator/cluster/serve.js';
import { connectCluster } from '../../dist/runtime/cluster/connect.js';
import { launchBrowser } from '../support/browser.js';
import { TestCluster, until } from '../support/cluster.js';
import { reservePort } from '../support/ports.js';

const TOKEN = 'a-token-for-this-test';
const HOSTILE = '<img src=x onerror=alert(1)>&amp;';
const PHONE = { width: 390, height: 800 };
const { SCREENSHOTS } = process.env;
let cluster, browser, port;

beforeAll(async () => {
  port = await reservePort();
  cluster = await TestCluster.create({
    FAULTLINE_TOKEN: TOKEN,
    FAULTLINE_HTTP: `127.0.0.1:${port}`,
    FAULTLINE_HTTP_NAME: 'head.example',
  });
  cluster.client.close();
  cluster.client = await connectCluster({ coordinator: cluster.address, token: TOKEN, wait: 150 });
  await cluster.startNats();
  cluster.startCoordinator();
  cluster.start(['worker', '--name', HOSTILE]);
  browser = await launchBrowser();
  expect(await cluster.coordinator.logs('listening')).toMatchObject({ page: `http://127.0.0.1:${port}/` });
});
afterAll(() => Promise.all([browser?.close(), cluster.close()]));

/** `fetch` may not set a Host. */
function statusOf(path, headers = {}, method = 'GET') {
  return new Promise((resolve, reject) =>
    request({ host: '127.0.0.1', port, path, headers, method }, (response) => resolve(response.resume().statusCode))
      .on('error', reject)
      .end(),
  );
}

test('the page wants the token and a host name of its own, and changes nothing', async () => {
  const authorization = `Bearer ${TOKEN}`;
  for (const path of ['/', '/live/workers', '/campaigns/c0/result.json']) {
    expect(await statusOf(path)).toBe(401);
    expect(await statusOf(path, { authorization: 'Bearer wrong', cookie: `faultline-${port}=${TOKEN}` })).toBe(401);
    for (const host of ['other.example', `localhost.example:${port}`])
      expect(await statusOf(path, { authorization, host })).toBe(403);
  }
  for (const host of ['localhost:9', `[::1]:${port}`, 'HEAD.example'])
    expect(await statusOf('/', { authorization, host })).toBe(200);
  for (const path of ['/nothing', '/campaigns/c0/', '/campaigns/c0/result.json'])
    expect(await statusOf(path, { authorization })).toBe(404);
  expect(await statusOf('/', { authorization }, 'DELETE')).toBe(404);
  await expect(serve({ listen: '127.0.0.1:0', http: '0.0.0.0:0' }, {})).rejects.toThrow(/would let anyone/);
});

test('a browser signs in, follows a campaign through a restart, and gets its report and result', async () => {
  const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
  page.setDefaultTimeout(150_000);
  await page.addInitScript(() => {
    const wait = setTimeout;
    globalThis.setTimeout = (then, milliseconds) => wait(then, milliseconds / 8);
  });
  const [troubles, origins] = [[], new Set()];
  page.on('dialog', () => troubles.push('a dialog')).on('pageerror', (error) => troubles.push(error));
  page.on('console', (message) => /Content Security/.test(message.text()) && troubles.push(message.text()));
  page.on('request', (sent) => origins.add(new URL(sent.url()).origin));
  const look = async (name) => {
    const desktop = page.viewportSize();
    for (const size of [PHONE, desktop]) {
      await page.setViewportSize(size);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(size.width);
      if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, `${name}-${size.width}.png`), fullPage: true });
    }
    expect(await page.locator('img').count()).toBe(0);
  };
  const signIn = async (token) => {
    await page.getByLabel('FAULTLINE_TOKEN').fill(token);
    await page.keyboard.press('Enter');
  };
  const trialsShown = async () =>
    Number(/([\d,]+) trials/.exec(await page.innerText('.campaign'))![1].replaceAll(',', ''));

  await page.goto(`http://127.0.0.1:${port}/`);
  await signIn('wrong');
  await page.getByText("not this coordinator's token").waitFor();
  await signIn(TOKEN);
  await page.getByText('None yet').waitFor();
  const id = await cluster.submit({
    ...{ name: HOSTILE, model: 'probe', params: { pace: 30 }, stop: { trials: 1e6 } },
    schemes: [
      { name: HOSTILE, margin: 0.25 },
      { name: 'wide', margin: 0.5 },
    ],
    sweep: { 'params.load': [1, 2, 3] },
  });
  await page.getByRole('row').filter({ hasText: HOSTILE }).getByText('healthy').waitFor();
  await page.locator('.trend').waitFor();
  await look('overview');

  await page.getByRole('link', { name: HOSTILE }).click();
  await page.getByRole('row', { name: /^3 3 0\.\d+ ±[\d.]+% 0\.\d+ ±/ }).waitFor();
  await page.locator('figure svg').getByText('wide').first().waitFor();
  expect(await page.innerText('h1')).toBe(HOSTILE);
  await look('campaign');

  await cluster.coordinator.kill();
  await page.getByText('The coordinator does not answer').waitFor();
  const before = await trialsShown();
  cluster.startCoordinator();
  await page.getByText('The coordinator does not answer').waitFor({ state: 'hidden' });
  await until(async () => (await trialsShown()) > before);

  await cluster.client.extend(id, { trials: 1000 });
  await page.getByText('Final, from 3,000 trials').waitFor();
  await page.getByRole('columnheader', { name: '95% interval' }).first().waitFor();
  await look('finished');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: 'JSON' }).click(),
  ]);
  expect(JSON.parse(readFileSync(await download.path(), 'utf8'))).toEqual(await cluster.client.results(id));
  await page.getByRole('link', { name: 'Full report' }).click();
  await page.getByRole('link', { name: 'SVG' }).first().click();
  await page.waitForURL(/plots\/01-.*\.svg$/);
  expect(await page.evaluate(() => document.documentElement.tagName)).toBe('svg');
  expect(troubles).toEqual([]);
  expect([...origins].filter((origin) => origin !== 'null')).toEqual([`http://127.0.0.1:${port}`]);
}, 600_000);
