import type { Command } from 'commander';
import { formatResult, type Format } from '../report/formats.js';
import { formatOption } from './options.js';
import { readNamedRuns } from './stored-runs.js';

export function addShow(program: Command): void {
  program
    .command('show')
    .description("print a stored run's result, without running anything")
    .argument('<folder>', "the run's folder")
    .addOption(formatOption())
    .action(async (folder: string, { format }: { format: Format }) => {
      const [{ run }] = await readNamedRuns([folder]);
      process.stdout.write(await formatResult(run.result(), format));
    });
}
