import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import Ajv from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { catalog } from '../../dist/models/catalog.js';
import { faultline, ROOT, scratch } from '../support/cli.js';

test('models lists every model, and describes one with units and defaults', async () => {
  const listed = JSON.parse((await faultline(['models', '--format', 'json'])).stdout);
  expect(listed.map(({ id }) => id)).toEqual(catalog.ids);
  const { stdout } = await faultline(['models', 'dram-field']);
  expect(stdout).toContain('years: number > 0; in years; default 6');
  expect(stdout).toContain('repair.maxWays (freefault, relaxfault): integer >= 1; default 1');
  expect(stdout).toMatch(/ueProbability \* +chance that a node .*lower is better/);
});

test('the JSON Schema takes every example, and finds mistakes', async () => {
  const schema = JSON.parse((await faultline(['schema'])).stdout);
  const accepts = new Ajv({ strict: false, validateFormats: false, code: { optimize: false } }).compile(schema);
  for (const file of readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.yaml'))) {
    accepts(parse(readFileSync(join(ROOT, 'examples', file), 'utf8'), { merge: true }));
    expect.soft(accepts.errors, file).toBeNull();
  }
  for (const mistake of [
    { params: { yeers: 1 } },
    { schemes: [{ name: 'a', code: 'nope' }] },
    { metrics: ['yield'] },
  ]) {
    expect(accepts({ model: 'dram-field', ...mistake })).toBe(false);
  }
});

test('the reference pages are current', async () => {
  await expect(
    promisify(execFile)(process.execPath, ['scripts/reference-docs.js', '--check'], { cwd: ROOT }),
  ).resolves.toMatchObject({ stderr: '' });
});

test('every link in the docs leads to a file', () => {
  const pages = readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.md'),
  );
  const broken = ['README.md', ...pages.map((page) => `docs/${page}`)].flatMap((page) =>
    [...readFileSync(join(ROOT, page), 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)]
      .filter(([, target]) => !existsSync(join(ROOT, dirname(page), target)))
      .map(([, target]) => `${page}: ${target}`),
  );
  expect(broken).toEqual([]);
});

test('validate --estimate predicts a time', async () => {
  const cwd = scratch({ 'c.json': { model: 'dram-field', sweep: { years: [1, 2] }, stop: { trials: 1e12 } } });
  const { status, stdout } = await faultline(['validate', 'c.json', '--estimate'], { cwd });
  // A trial takes at least 10 ns on any machine.
  expect([status, stdout]).toEqual([0, expect.stringMatching(/2 points\nEstimated CPU time: about [\d.]+ h/)]);
  expect(readdirSync(cwd)).toEqual(['c.json']);
});
