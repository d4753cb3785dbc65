import type { Command } from 'commander';
import { parseNumber } from '../../shared/campaign/quantities.js';
import { overridesOf, withCampaignFlags, type CampaignFlags } from '../options.js';
import { option, pluginsOption, withClientFlags } from './options.js';
import { usingClient } from './using-client.js';

export function addSubmit(program: Command): void {
  const command = program
    .command('submit')
    .description('send a campaign to a cluster, and print its id')
    .argument('<file>', 'a campaign, in YAML or JSON');
  withClientFlags(withCampaignFlags(command))
    .addOption(pluginsOption())
    .option('--resume <id>', 'go on with this campaign instead, if the file differs from it in nothing but its stop')
    .addOption(
      option('--priority <number>', 'from -1000 to 1000: free threads go to the highest first; default: 0').argParser(
        (text) => parseNumber(text) ?? NaN,
      ),
    )
    .action((file: string, flags: CampaignFlags & { plugin?: string[]; priority?: number; resume?: string }) =>
      usingClient(command, async (client) => {
        const id = await client.submit(file, {
          plugins: flags.plugin,
          priority: flags.priority,
          resume: flags.resume,
          overrides: await overridesOf(flags),
        });
        process.stdout.write(`${id}\n`);
      }),
    );
}
