import type { Command } from 'commander';
import { formatCount, printable } from '../../report/text.js';
import { countOf } from './describe.js';
import { campaignCommand, usingClient } from './using-client.js';

export function addDelete(program: Command): void {
  const command = campaignCommand(program, 'delete', 'forget a campaign that has ended, and free unused uploads');
  command.action((id: string) =>
    usingClient(command, async (client) => {
      const { files, bytes } = await client.delete(id);
      const freed = files > 0 ? `, with ${countOf(files, 'unused upload')} of ${formatCount(bytes)} bytes` : '';
      process.stderr.write(`campaign ${printable(id)} is deleted${freed}\n`);
    }),
  );
}
