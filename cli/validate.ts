import type { Command } from 'commander';
import { printable } from '../report/text.js';
import { overridesOf, withCampaignFlags, type CampaignFlags } from './options.js';

export function addValidate(program: Command): void {
  const command = program
    .command('validate')
    .description('check a campaign without running it')
    .argument('<file>', 'a campaign, in YAML or JSON');
  withCampaignFlags(command).action(async (file: string, flags: CampaignFlags) => {
    const { loadJob } = await import('../runtime/load-job.js');
    const { campaign, points } = (await loadJob(file, await overridesOf(flags))).job;
    const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
    const size = `${counted(campaign.schemes.length, 'scheme')}, ${counted(points.length, 'point')}`;
    process.stdout.write(`${printable(file)} is valid: ${campaign.model}, ${size}\n`);
  });
}
