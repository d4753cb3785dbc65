import type { Command } from 'commander';
import { printable } from '../../report/text.js';
import { describeState } from './describe.js';
import { campaignCommand, usingClient } from './using-client.js';

export function addCancel(program: Command): void {
  const command = campaignCommand(program, 'cancel', 'stop a campaign, keeping its trials');
  command.action((id: string) =>
    usingClient(command, async (client) => {
      process.stderr.write(`${printable(describeState(await client.cancel(id)))}\n`);
    }),
  );
}
