import type { Command } from 'commander';
import { printable } from '../../report/text.js';
import { stopOf, withStopFlags, type StopFlags } from '../options.js';
import { describeState } from './describe.js';
import { campaignCommand, usingClient } from './using-client.js';

export function addExtend(program: Command): void {
  const command = campaignCommand(program, 'extend', 'top a campaign up, or go on with a failed or cancelled one');
  withStopFlags(command).action((id: string, flags: StopFlags) =>
    usingClient(command, async (client) => {
      const { stop, metrics } = await client.status(id);
      process.stderr.write(`${printable(describeState(await client.extend(id, stopOf(flags, stop, metrics))))}\n`);
    }),
  );
}
