import type { Command } from 'commander';
import { COMPARISON_FORMATS, type ComparisonFormat } from '../report/formats.js';
import { formatOption } from './options.js';
import { readNamedRuns } from './stored-runs.js';

interface CompareFlags {
  baseline?: string;
  metric?: string[];
  format: ComparisonFormat;
}

export function addCompare(program: Command): void {
  program
    .command('compare')
    .description('compare the schemes of stored runs')
    .argument('<folders...>', 'one or more run folders')
    .option('--baseline <name>', 'SCHEME, or RUN:SCHEME; default: the first scheme of the first run')
    .option('--metric <name>', 'only this metric; may be repeated', (name, all: string[] = []) => [...all, name])
    .addOption(formatOption().choices(COMPARISON_FORMATS))
    .action(compare);
}

async function compare(folders: string[], { baseline, metric, format }: CompareFlags): Promise<void> {
  const [runs, { compareRuns }, { formatComparison }] = await Promise.all([
    readNamedRuns(folders),
    import('../coordinator/run-comparison.js'),
    import('../report/comparison.js'),
  ]);
  process.stdout.write(formatComparison(compareRuns(runs, { baseline, metrics: metric }), format));
}
