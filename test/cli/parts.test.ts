import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RunFolder, usingFolder } from '../../dist/runtime/folder/run-folder.js';
import { faultline, ROOT, scratch } from '../support/cli.js';

const PLUGIN = ['--plugin', join(ROOT, 'templates/model/plugin.ts')];
const campaign = { model: 'via-yield', sweep: { vias: [100, 200, 300, 400, 500] }, stop: { trials: 20_000 } };
const QUICK = ['--format', 'json', '--no-report'];

function commandsIn(cwd) {
  const run = (out, ...flags) =>
    faultline(['run', 'c.json', '--out', out, '--threads', 1, ...QUICK, ...PLUGIN, ...flags], { cwd });
  return { run, merge: (out, ...folders) => faultline(['merge', ...folders, '--out', out, ...QUICK], { cwd }) };
}

/** Makes the store hold one more working stack than the trials gave. */
function tamper(path) {
  return usingFolder(new RunFolder(path, 'write'), ({ store }) => {
    const { key } = store.loadRecord().job.points[0].spec;
    const [segment] = store.loadSegments(key);
    segment.tally.layers[0][0] += 1;
    store.savePoints([{ key, segments: [segment] }]);
  });
}

test('parts merge to the bytes of one run, in any order and with repeats, and missing ones are named', async () => {
  const cwd = scratch({ 'c.json': campaign });
  const { run, merge } = commandsIn(cwd);
  const whole = await run('whole');
  for (const part of [1, 2, 3])
    expect(await run(`p${part}`, '--part', `${part}/3`)).toMatchObject({ status: 0, stdout: '' });
  expect((await faultline(['resume', 'p2', ...PLUGIN], { cwd })).stderr).toContain('Part 2/3 is done');

  const some = await merge('all', 'p2', 'lost');
  expect([some.status, some.stderr]).toEqual([
    1,
    expect.stringMatching(/lost holds no run.*unfinished: 1\/3, 3\/3\./s),
  ]);
  expect(JSON.parse(some.stdout).points.map(({ trials }) => trials)).toEqual([0, 20_000, 0, 0, 20_000]);
  expect(await merge('all', 'p3', 'p1', 'p3', 'all')).toMatchObject({ status: 0, stdout: whole.stdout });
  expect((await faultline(['verify', 'all', '--all', '--trust-plugins'], { cwd })).stdout).toBe(
    'Agrees: 5 of 5 points and 100,000 of 100,000 trials were computed again.\n',
  );

  await run('other', '--part', '1/3', '--seed', 2);
  expect((await merge('mixed', 'other', 'p2')).stderr).toContain('they differ in "seed"');
  await tamper(join(cwd, 'p1'));
  expect((await merge('again', 'whole', 'p1')).stderr).toContain('p1 has other numbers');
  expect((await run('p6', '--part', '1/6')).stderr).toMatch(/5 points.*6 parts.*faultline cluster/);
});

test('verify finds an edited result and an edited store, and loads no code unasked', async () => {
  const cwd = scratch({ 'c.json': { ...campaign, sweep: {}, stop: { trials: 1000 } } });
  await commandsIn(cwd).run('run');
  const verify = (...flags) => faultline(['verify', 'run', ...flags], { cwd });
  expect(await verify()).toMatchObject({ status: 2, stderr: expect.stringContaining('--trust-plugins') });
  expect((await verify(...PLUGIN)).status).toBe(0);
  const file = join(cwd, 'run/result.json');
  writeFileSync(file, readFileSync(file, 'utf8').replace('"value": 0.', '"value": 0.9'));
  expect(await verify(...PLUGIN)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('result.json is not what'),
  });
  await tamper(join(cwd, 'run'));
  expect((await verify(...PLUGIN)).stdout).toContain('point 1, stratum 0: trials 0 to 999 differ');
});

test('verify judges a run of 0.1.0 by its numbers, and says when it cannot', async () => {
  const cwd = scratch();
  for (const name of ['format-1', 'run-0.1.0-node-26'])
    cpSync(join(ROOT, 'test/fixtures', name), join(cwd, name), { recursive: true });
  const command = (...args) => faultline(args, { cwd });
  expect(await command('verify', 'format-1')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('made by version 1 of dram-field'),
  });
  expect((await command('verify', 'run-0.1.0-node-26', '--all')).stdout).toMatch(/^Agrees: /);
  expect((await command('resume', 'run-0.1.0-node-26', '--trials', 300)).stderr).toContain('Node.js 24 or later');
});
