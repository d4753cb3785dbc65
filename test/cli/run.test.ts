import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parse } from 'csv-parse/sync';
import Database from 'libsql';
import { expect, test } from 'vitest';
import { runCampaign } from '../../dist/index.js';
import { RunFolder } from '../../dist/runtime/folder/run-folder.js';
import { faultline, MAIN, scratch, start } from '../support/cli.js';
import { run } from '../support/in-process.js';

const campaign = {
  name: 'codes',
  model: 'dram-field',
  params: { rates: 'jaguar', dimms: 2 },
  schemes: [
    { name: 'secded', code: 'secded-72' },
    { name: 'chipkill', scrub: '24h' },
  ],
  metrics: ['ueProbability', 'sdc'],
  stop: { relativeError: 0.005 },
};
const JSON_FORMAT = ['--format', 'json'];
const ENDLESS = ['--trials', '1e13'];
const folderWith = (changes = {}) => scratch({ 'c.json': { ...campaign, ...changes } });
const jsonOf = async (changes = {}) => `${JSON.stringify(await run({ ...campaign, ...changes }), null, 2)}\n`;
const storedFolder = (cwd) => join(cwd, 'faultline-runs', readdirSync(join(cwd, 'faultline-runs'))[0]);
const SAVED = /[1-9][\d,]* trials, /;

test('the JSON is the same on 1, 2 and 5 threads, and from the library', async () => {
  const [cwd, expected] = [folderWith(), await jsonOf()];
  for (const threads of [1, 2, 5]) {
    expect(await faultline(['run', 'c.json', '--threads', threads, ...JSON_FORMAT], { cwd })).toMatchObject({
      status: 0,
      stdout: expected,
    });
  }
  expect(await runCampaign(JSON.parse(expected).campaign, { threads: 2 })).toEqual(JSON.parse(expected));
});

test('1e6 trials topped up to 3e6 equal 3e6 at once, even through kills', async () => {
  const cwd = folderWith();
  await faultline(['run', 'c.json', '--trials', '1e6'], { cwd });
  const folder = storedFolder(cwd);
  for (const delay of [0, 200, 520]) {
    // With no end in sight, each kill lands in the middle of the work.
    const { child, says, done } = start(['resume', folder, ...ENDLESS, '--log-level', 'info', '--threads', 1], { cwd });
    await says(/run started/);
    await setTimeout(delay);
    child.kill('SIGKILL');
    expect((await done).signal).toBe('SIGKILL');
  }
  const { stdout } = await faultline(['resume', folder, '--trials', '3e6', ...JSON_FORMAT], { cwd });
  expect(stdout).toBe(await jsonOf({ stop: { trials: 3e6 } }));
});

test.each(['SIGINT', 'SIGTERM'])('%s saves, prints the partial result and says how to go on', async (signal: any) => {
  const cwd = folderWith();
  const { child, says, done } = start(['run', 'c.json', ...ENDLESS, '--threads', 1, ...JSON_FORMAT], { cwd });
  await says(/trials, about .* left/);
  child.kill(signal);
  const { status, stdout, stderr } = await done;
  expect([status, JSON.parse(stdout).status]).toEqual([130, 'partial']);
  expect(stderr).toMatch(/To go on: faultline resume faultline-runs\/codes-/);
  const again = await faultline(['resume', storedFolder(cwd), '--max-time', '1ms', ...JSON_FORMAT], { cwd });
  expect(again).toMatchObject({ status: 130, stdout });
});

test('a second process, or another campaign, is refused and harms nothing', async () => {
  const cwd = folderWith();
  const first = start(['run', 'c.json', ...ENDLESS, '--threads', 1], { cwd });
  await first.says(SAVED);
  const folder = storedFolder(cwd);
  expect(await faultline(['resume', folder], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/in use by another/),
  });
  first.child.kill('SIGINT');
  expect((await first.done).status).toBe(130);

  const before = readFileSync(join(folder, 'run.sqlite'));
  const other = await faultline(['run', 'c.json', '--seed', 2, '--out', folder], { cwd });
  expect(other).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/holds another campaign, "codes": they differ in "seed"/),
  });
  expect(readFileSync(join(folder, 'run.sqlite')).equals(before)).toBe(true);
});

test('a full disk stops the run with a message, and it resumes to the same result', async () => {
  const sweep = { years: Array.from({ length: 24 }, (_, index) => index + 1) };
  const changes = { sweep, stop: { trials: 2000 } };
  const cwd = folderWith(changes);
  // A limit on the size of files fails writes as a full disk does.
  const command = ['bash', '-c', 'trap "" XFSZ; ulimit -f 48; exec "$@"', 'bash', process.execPath, MAIN];
  const full = await faultline(['run', 'c.json', '--quiet'], { cwd, command });
  expect(full).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/the disk is full or failing.*free some space and resume\n$/),
  });
  expect((await faultline(['resume', storedFolder(cwd), ...JSON_FORMAT], { cwd })).stdout).toBe(await jsonOf(changes));
});

test('a damaged store is refused and left as it is', async () => {
  const out = scratch();
  await runCampaign({ ...campaign, stop: { trials: 1000 } }, { out, threads: 1 });
  const file = join(out, 'run.sqlite');
  const sound = readFileSync(file);
  const flipped = Buffer.from(sound);
  const database = new Database(file);
  const [[tally]] = database.prepare('SELECT body FROM segments').raw().all() as any;
  database.close();
  flipped[sound.indexOf(Buffer.from(tally).subarray(0, 200)) + 150] ^= 0x10;
  for (const damaged of [
    sound.subarray(0, 10_000),
    Buffer.from('not a database, but long enough to be read'.repeat(9)),
    flipped,
  ]) {
    writeFileSync(file, damaged);
    const { status, stderr } = await faultline(['resume', out]);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/^faultline: .*run\.sqlite is damaged .* restore it from a copy.*\n$/),
    ]);
    expect(readFileSync(file).equals(damaged)).toBe(true);
  }
});

test('a run follows its input file into the run folder, and refuses one that has changed', async () => {
  const rates = 'mode,transient,permanent\nbank,1,20\n';
  const [cwd, out] = [scratch({ 'rates.csv': rates }), scratch()];
  const params = { rates: { file: join(cwd, 'rates.csv') } };
  await runCampaign({ ...campaign, params, stop: { trials: 100 } }, { out, threads: 1 });
  writeFileSync(join(cwd, 'rates.csv'), rates.replace('20', '21'));
  expect(await faultline(['resume', out, '--trials', 200])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/has changed/),
  });
  rmSync(join(cwd, 'rates.csv'));
  writeFileSync(join(out, 'rates.csv'), rates);
  expect((await faultline(['resume', out, '--trials', 200, '--no-report'])).stdout).toContain('200 trials');
});

test('a machine with another canary adds no trials', async () => {
  const out = scratch();
  await runCampaign({ ...campaign, stop: { trials: 1000 } }, { out, threads: 1 });
  const folder = new RunFolder(out, 'write');
  const { key } = folder.record().job.points[0].spec;
  folder.store.savePoints([{ key, plan: { ...folder.store.loadPlan(key), canary: 'elsewhere' }, segments: [] }]);
  folder.close();
  await expect(runCampaign({ ...campaign, stop: { trials: 2000 } }, { out, threads: 1 })).rejects.toThrow(
    /computes other numbers/,
  );
});

test.each([
  [['run', 'missing.yaml'], /cannot read missing\.yaml: there is no such file/],
  [['run', 'c.json', '--set', 'params.yeers=5'], /--set params\.yeers=5: .*did you mean "years"/],
  [
    ['run', 'c.json', '--set', 'estimator=exact'],
    /ueProbability of scheme "secded" has no exact value .*use estimator: auto/,
  ],
  [
    ['run', 'c.json', '--set', 'params.yeers=5', '--set', 'params.scael=2'],
    /^faultline: --set params\.yeers=5: .*\nfaultline: --set params\.scael=2: .*\n$/,
  ],
  [['run', 'c.json', '--threads', '0'], /whole number of at least 1/],
  [['run', 'c.json', '--out', 'c.json/run'], /choose a folder that you may write to/],
  [['resume', 'nowhere'], /nowhere holds no run/],
  [['init', 'dram'], /unknown model "dram"/],
])('%j ends with status 2 and no stack trace', async (args, message) => {
  const { status, stdout, stderr } = await faultline(args, { cwd: folderWith() });
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("users' names stay text in the table, the CSV and the folder's name", async () => {
  const name = '=cmd|"x",\u001b[2J';
  const cwd = folderWith({ name: '../../up', schemes: [{ name }, { name: '__proto__' }], stop: { trials: 100 } });
  const table = await faultline(['run', 'c.json'], { cwd });
  expect(table.stdout).toContain('=cmd|"x",\\u001b[2J');
  expect(storedFolder(cwd)).toMatch(/faultline-runs\/up-\d/);
  const rows = parse<any>((await faultline(['run', 'c.json', '--format', 'csv'], { cwd })).stdout, { columns: true });
  expect([...new Set(rows.map((row) => row.scheme))]).toEqual(['\'=cmd|"x",\\u001b[2J', '__proto__']);
});
