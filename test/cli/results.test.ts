import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { faultline, MAIN, scratch } from '../support/cli.js';

const CAMPAIGN = {
  model: 'dram-field',
  schemes: [
    { name: 'secded', code: 'secded-72' },
    { name: '=chipkill', code: 'chipkill-18' },
  ],
  metrics: ['ueProbability', 'due'],
  stop: { until: 'decided' },
};
const RUN = ['run', 'c.json', '--threads', 1, '--format', 'json'];

test('run --out, resume and report write the same report; compare reads the runs', async () => {
  const cwd = scratch({ 'c.json': CAMPAIGN });
  const page = join(cwd, 'a/report.html');
  expect((await faultline([...RUN, '--out', 'a'], { cwd })).stderr).toContain(join('a', 'report.html'));
  const first = readFileSync(page, 'utf8');
  for (const command of [
    ['report', 'a'],
    ['resume', 'a', '--threads', 1],
  ]) {
    rmSync(page);
    expect((await faultline(command, { cwd })).status).toBe(0);
    expect(readFileSync(page, 'utf8')).toBe(first);
  }

  await faultline([...RUN, '--out', 'b', '--seed', 2, '--no-report'], { cwd });
  expect(existsSync(join(cwd, 'b/report.html'))).toBe(false);
  const compare = (...args) => faultline(['compare', ...args], { cwd });
  expect((await compare('a')).stdout).toMatch(/=chipkill is [\d.]+ times lower than secded in chance .*, 95% interval/);
  const json = JSON.parse(
    (await compare('a', 'b', '--baseline', 'b:=chipkill', '--metric', 'due', '--format', 'json')).stdout,
  );
  expect(json.points[0].comparisons.map(({ scheme, paired, verdict }) => [scheme, paired, verdict])).toEqual([
    ['b:secded', true, 'higher'],
    ['a:secded', false, 'higher'],
    ['a:=chipkill', false, 'undecided'],
  ]);
  const rows = parse((await compare('a', '--format', 'csv')).stdout, { columns: true });
  expect(rows[0]).toMatchObject({ scheme: "'=chipkill", test: 'paired', verdict: 'better' });
  expect(await compare('a', './a')).toMatchObject({ status: 2, stderr: expect.stringContaining('named twice') });
  expect(await compare('none')).toMatchObject({ status: 2, stderr: expect.stringContaining('holds no run') });
});

test('a report that cannot be written costs a run nothing', async () => {
  const cwd = scratch({ 'c.json': CAMPAIGN, plots: 'a file where the folder would go' });
  const { status, stdout, stderr } = await faultline([...RUN, '--out', '.'], { cwd });
  expect([status, JSON.parse(stdout).status]).toEqual([0, 'complete']);
  expect(stderr).toMatch(/cannot write the report.*faultline report \./s);
  expect((await faultline(['report', '.'], { cwd })).status).toBe(1);
  expect((await faultline(['report', '.', '--out', 'elsewhere'], { cwd })).status).toBe(0);
});

test('only a run with --out loads the plotting library', async () => {
  const cwd = scratch({ 'c.json': CAMPAIGN });
  const hook =
    "export const resolve = (name, context, next) => (name === 'vega' && Promise.reject(new Error('vega was asked for'))) || next(name, context);";
  writeFileSync(join(cwd, 'hook.mjs'), hook);
  writeFileSync(
    join(cwd, 'watch.mjs'),
    "import { register } from 'node:module'; register('./hook.mjs', import.meta.url);",
  );
  const options = { cwd, command: [process.execPath, '--import', './watch.mjs', MAIN] };
  expect(await faultline(RUN, options)).toMatchObject({ status: 0, stderr: expect.not.stringContaining('vega') });
  expect((await faultline([...RUN, '--out', 'a'], options)).stderr).toContain('vega was asked for');
});
