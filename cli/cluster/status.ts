import { Option, type Command } from 'commander';
import { alignColumns, formatCount, formatSeconds, printable } from '../../report/text.js';
import type { CampaignStatus, ClusterStatus } from '../../runtime/cluster/status.js';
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

function linesOf({ campaigns, workers, queueReady }: ClusterStatus): string[] {
  const workerRows = workers.map(({ name, threads, shards }) => [name, String(threads), String(shards)]);
  return [
    ...(campaigns.length > 0
      ? alignColumns([['campaign', 'name', 'model', 'state', 'points', 'trials', 'left'], ...campaigns.map(rowOf)])
      : ['No campaigns; add one with: faultline submit FILE']),
    ...campaigns.flatMap(({ id, reason }) => (reason ? [printable(`${id}: ${reason}`)] : [])),
    '',
    ...(workers.length > 0
      ? alignColumns([['worker', 'threads', 'shards'], ...workerRows])
      : ['No workers; start one with: faultline worker']),
    ...(queueReady ? [] : ['', 'The coordinator cannot reach NATS, so no shards are handed out.']),
  ];
}

function rowOf({ id, name, model, state, points, finishedPoints, trials, secondsLeft }: CampaignStatus): string[] {
  const left = secondsLeft === null ? '' : formatSeconds(secondsLeft);
  return [id, name, model, state, `${finishedPoints}/${points}`, formatCount(trials), left];
}
