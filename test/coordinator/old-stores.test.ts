/** Stored runs of released formats. The fixtures stay as they are: a change that breaks them needs a migration. */
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { expect, test } from 'vitest';
import { CampaignRun } from '../../dist/coordinator/campaign-run.js';
import { RunFolder, usingFolder } from '../../dist/runtime/folder/run-folder.js';
import { faultline, ROOT, scratch } from '../support/cli.js';

function copyOf(fixture) {
  const folder = scratch();
  cpSync(join(ROOT, 'test/fixtures', fixture), folder, { recursive: true });
  return folder;
}

test('a run of format 1 opens whole, with the result that it printed then', async () => {
  const folder = copyOf('format-1');
  const result = await usingFolder(new RunFolder(folder, 'read'), (run) =>
    new CampaignRun(run.record().job, run.store).result(),
  );
  expect(result).toMatchObject(JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8')));
  for (const command of ['resume', 'compare']) expect(await faultline([command, folder])).toMatchObject({ status: 0 });
});

test('a store of a later format is refused with advice', () => {
  const folder = copyOf('format-1');
  const database = new Database(join(folder, 'run.sqlite'));
  database.exec('PRAGMA user_version = 999');
  database.close();
  expect(() => new RunFolder(folder, 'read')).toThrow(/has format 999.*upgrade Faultline/);
});
