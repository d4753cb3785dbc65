import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { faultline, ROOT, scratch } from '../support/cli.js';

test.each(readdirSync(join(ROOT, 'templates')))('the plugin that `new %s` writes runs at once', async (kind) => {
  const cwd = scratch();
  const { stdout: advice } = await faultline(['new', kind, 'mine'], { cwd });
  const command = advice.trim().split('faultline ')[1].split(' ');
  const { status, stdout, stderr } = await faultline([...command, '--format', 'json', '--threads', 1], { cwd });
  expect(status, stderr).toBe(0);
  const { plugins, points, warnings } = JSON.parse(stdout);
  expect(plugins.map(({ file }) => file)).toEqual(['plugin.ts']);
  expect(points[0].comparisons.length).toBeGreaterThan(0);
  expect(warnings).toBeUndefined();
});

test('`new` overwrites nothing', async () => {
  const cwd = scratch({ 'plugin.ts': 'my work' });
  const { status, stderr } = await faultline(['new', 'model', '.'], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining('plugin.ts exists already')]);
  expect([readdirSync(cwd), readFileSync(join(cwd, 'plugin.ts'), 'utf8')]).toEqual([['plugin.ts'], 'my work']);
});
