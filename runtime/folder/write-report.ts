import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildReport, PAGE_FILE, PLOT_FILE, PLOTS_FOLDER } from '../../report/report.js';
import { messageOf, RunError } from '../../shared/errors.js';
import type { Result } from '../../shared/result.js';
import { replaceFile } from './replace-file.js';

/** Replaces the report in `folder`, and gives the path of its page. */
export async function writeReport(result: Result, folder: string): Promise<string> {
  const files = await buildReport(result);
  const plots = join(folder, PLOTS_FOLDER);
  try {
    mkdirSync(plots, { recursive: true });
    // The plots of an earlier report would pass for this one's.
    const stale = (name: string): boolean => PLOT_FILE.test(name) && !files.has(`${PLOTS_FOLDER}/${name}`);
    for (const name of readdirSync(plots).filter(stale)) rmSync(join(plots, name));
    for (const [name, content] of files) replaceFile(join(folder, name), content);
  } catch (error) {
    throw new RunError(`cannot write the report in ${folder} (${messageOf(error)})`);
  }
  return join(folder, PAGE_FILE);
}
