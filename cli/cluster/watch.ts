import type { Command } from 'commander';
import { formatResult, type Format } from '../../report/formats.js';
import type { ClusterClient } from '../../runtime/cluster/client.js';
import type { CampaignStatus } from '../../runtime/cluster/status.js';
import { RunError } from '../../shared/errors.js';
import { EXIT } from '../exit.js';
import { formatOption } from '../options.js';
import { ProgressDisplay } from '../progress.js';
import { describeState } from './describe.js';
import { campaignCommand, usingClient } from './using-client.js';

export function addWatch(program: Command): void {
  const command = campaignCommand(program, 'watch', "follow a campaign's estimates, and print its result when it ends");
  command
    .addOption(formatOption())
    .option('--quiet', 'show no progress')
    .action((id: string, { format, quiet }: { format: Format; quiet?: boolean }) =>
      usingClient(command, async (client) => {
        process.on('SIGINT', () => process.exit(EXIT.interrupted));
        const last = await follow(client, id, quiet ? undefined : new ProgressDisplay());
        if (last && last.state !== 'complete') throw new RunError(describeState(last));
        process.stdout.write(await formatResult(await client.results(id), format));
      }),
    );
}

async function follow(
  client: ClusterClient,
  id: string,
  display?: ProgressDisplay,
): Promise<CampaignStatus | undefined> {
  let last: CampaignStatus | undefined;
  const onDisconnect = (): void => display?.note('Lost the coordinator; waiting for it to come back.');
  try {
    for await (last of client.watch(id, { onDisconnect })) if (last.state === 'running') display?.show(last);
  } finally {
    display?.clear();
  }
  return last;
}
