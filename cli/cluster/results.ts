import type { Command } from 'commander';
import { formatResult, type Format } from '../../report/formats.js';
import { printable } from '../../report/text.js';
import { formatOption } from '../options.js';
import { describeState } from './describe.js';
import { campaignCommand, usingClient } from './using-client.js';

export function addResults(program: Command): void {
  const command = campaignCommand(program, 'results', "print a campaign's result so far");
  command
    .addOption(formatOption())
    .option('--out <folder>', 'also write a run folder, for report, compare, replay and resume')
    .action((id: string, { format, out }: { format: Format; out?: string }) =>
      usingClient(command, async (client) => {
        if (out !== undefined) await client.download(id, out);
        const result = await client.results(id);
        process.stdout.write(await formatResult(result, format));
        if (result.status !== 'complete')
          process.stderr.write(
            `This result is not final, and not fully audited: ${printable(describeState(await client.status(id)))}\n`,
          );
      }),
    );
}
