import { basename, resolve } from 'node:path';
import type { Command } from 'commander';
import type { Format } from '../report/formats.js';
import { InputError } from '../shared/errors.js';
import { formatOption } from './options.js';

interface CompareFlags {
  baseline?: string;
  metric?: string[];
  format: Format;
}

export function addCompare(program: Command): void {
  program
    .command('compare')
    .description('compare the schemes of stored runs')
    .argument('<folders...>', 'one or more run folders')
    .option('--baseline <name>', 'SCHEME, or RUN:SCHEME; default: the first scheme of the first run')
    .option('--metric <name>', 'only this metric; may be repeated', (name, all: string[] = []) => [...all, name])
    .addOption(formatOption())
    .action(compare);
}

async function compare(folders: string[], { baseline, metric, format }: CompareFlags): Promise<void> {
  const paths = folders.map((folder) => resolve(folder));
  const repeated = folders.find((_, index) => paths.indexOf(paths[index]) < index);
  if (repeated !== undefined) throw new InputError(`${repeated} is named twice; name each run once`);
  const [{ readRun }, { compareRuns }, { formatComparison }] = await Promise.all([
    import('../runtime/folder/stored-run.js'),
    import('../coordinator/run-comparison.js'),
    import('../report/comparison.js'),
  ]);
  const short = paths.map((path) => basename(path));
  const names = new Set(short).size === short.length ? short : folders;
  const runs = await Promise.all(folders.map(async (folder, at) => ({ name: names[at], run: await readRun(folder) })));
  process.stdout.write(formatComparison(compareRuns(runs, { baseline, metrics: metric }), format));
}
