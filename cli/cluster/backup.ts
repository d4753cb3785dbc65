import type { Command } from 'commander';
import { printable, shellWord } from '../../report/text.js';
import { countOf } from './describe.js';
import { dataOption } from './options.js';

export function addBackup(program: Command): void {
  program
    .command('backup')
    .description("copy a coordinator's data folder, even while it runs")
    .argument('<folder>', 'a new folder for the copy')
    .addOption(dataOption())
    .action(async (out: string, { data }: { data: string }) => {
      const { campaigns, files } = await (await import('../../runtime/cluster/backup.js')).backUp(data, out);
      const copied = `${countOf(campaigns, 'campaign')} and ${countOf(files, 'upload')}`;
      process.stderr.write(
        `Copied ${copied}. To use them: faultline coordinator --data ${printable(shellWord(out))}\n`,
      );
    });
}
