import type { Command } from 'commander';
import { printable } from '../report/text.js';

export function addReport(program: Command): void {
  program
    .command('report')
    .description("write a stored run's report.html, with each plot as SVG and CSV")
    .argument('<folder>', "the run's folder")
    .option('--out <folder>', "where to write; default: the run's folder")
    .action(async (folder: string, { out = folder }: { out?: string }) => {
      const result = (await (await import('../runtime/folder/stored-run.js')).readRun(folder)).result();
      const { writeReport } = await import('../runtime/folder/write-report.js');
      process.stdout.write(`${printable(await writeReport(result, out))}\n`);
    });
}
