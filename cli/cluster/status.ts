import { Option, type Command } from 'commander';
import { alignColumns, formatCount, formatSeconds, printable } from '../../report/text.js';
import type { CampaignStatus, ClusterStatus, WorkerStatus } from '../../runtime/cluster/status.js';
import { withClientFlags } from './options.js';
import { usingClient } from './using-client.js';

export function addStatus(program: Command): void {
  const command = program.command('status').description("list a cluster's campaigns and workers");
  withClientFlags(command)
    .addOption(new Option('--format <format>', 'how to print').choices(['table', 'json']).default('table'))
    .action(({ format }: { format: string }) =>
      usingClient(command, async (client) => {
        const status = await client.list();
        process.stdout.write(`${format === 'json' ? JSON.stringify(status, null, 2) : linesOf(status).join('\n')}\n`);
      }),
    );
}

function linesOf({ campaigns, workers, warnings }: ClusterStatus): string[] {
  const hasPriorities = campaigns.some(({ priority }) => priority !== 0);
  const campaignRows = [
    ['campaign', 'name', 'model', 'state', ...(hasPriorities ? ['priority'] : []), 'points', 'trials', 'left'],
    ...campaigns.map((campaign) => campaignRow(campaign, hasPriorities)),
  ];
  const workerRows = [['worker', 'threads', 'shards', 'oldest', 'version', 'health'], ...workers.map(workerRow)];
  return [
    ...(campaigns.length > 0 ? alignColumns(campaignRows) : ['No campaigns; add one with: faultline submit FILE']),
    ...campaigns.flatMap(({ id, reason }) => (reason ? [printable(`${id}: ${reason}`)] : [])),
    '',
    ...(workers.length > 0 ? alignColumns(workerRows) : ['No workers; start one with: faultline worker']),
    ...workers.flatMap(({ name, reason }) => (reason ? [printable(`${name}: ${reason}`)] : [])),
    ...(warnings.length > 0 ? ['', ...warnings.map(printable)] : []),
  ];
}

function campaignRow(campaign: CampaignStatus, withPriority: boolean): string[] {
  const { id, name, model, state, priority, points, finishedPoints, trials, secondsLeft } = campaign;
  const left =
    secondsLeft === null ? '' : secondsLeft === 0 && finishedPoints === points ? 'audits' : formatSeconds(secondsLeft);
  const rank = withPriority ? [String(priority)] : [];
  return [id, name, model, state, ...rank, `${finishedPoints}/${points}`, formatCount(trials), left];
}

function workerRow({
  name,
  threads,
  shards,
  oldestShardSeconds,
  version,
  nodeVersion,
  health,
}: WorkerStatus): string[] {
  const oldest = oldestShardSeconds === null ? '' : formatSeconds(oldestShardSeconds);
  return [name, String(threads), String(shards), oldest, version && `${version} on Node ${nodeVersion}`, health];
}
