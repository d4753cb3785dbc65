import type { Command } from 'commander';
import { formatResult, type Format } from '../report/formats.js';
import { printable } from '../report/text.js';
import { RunError } from '../shared/errors.js';
import { tryReport } from './local-run.js';
import { formatOption } from './options.js';

export function addMerge(program: Command): void {
  program
    .command('merge')
    .description('join the folders of `run --part`, and print the result')
    .argument('<folders...>', "the parts' folders, in any order")
    .requiredOption('--out <folder>', 'where to store the whole run')
    .addOption(formatOption())
    .option('--no-report', 'do not write report.html into that folder')
    .action(async (folders: string[], flags: { out: string; format: Format; report: boolean }) => {
      const { result, missing, empty } = await (
        await import('../runtime/folder/merge.js')
      ).mergeRuns(folders, flags.out);
      for (const folder of empty) process.stderr.write(`${printable(folder)} holds no run, and is left out.\n`);
      process.stdout.write(await formatResult(result, flags.format));
      if (missing.length > 0)
        throw new RunError(
          `these parts are missing or unfinished: ${missing.join(', ')}. The rest is saved; run them, and merge again`,
        );
      if (flags.report) await tryReport({ result, folder: flags.out });
    });
}
