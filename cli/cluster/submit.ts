import type { Command } from 'commander';
import { overridesOf, withCampaignFlags, type CampaignFlags } from '../options.js';
import { pluginsOption, withClientFlags } from './options.js';
import { usingClient } from './using-client.js';

export function addSubmit(program: Command): void {
  const command = program
    .command('submit')
    .description('send a campaign to a cluster, and print its id')
    .argument('<file>', 'a campaign, in YAML or JSON');
  withClientFlags(withCampaignFlags(command))
    .addOption(pluginsOption())
    .action((file: string, flags: CampaignFlags & { plugin?: string[] }) =>
      usingClient(command, async (client) => {
        const id = await client.submit(file, { plugins: flags.plugin, overrides: await overridesOf(flags) });
        process.stdout.write(`${id}\n`);
      }),
    );
}
