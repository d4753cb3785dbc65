import type { Command } from 'commander';
import { formatSeconds, printable } from '../report/text.js';
import { usableCores } from '../runtime/local/cores.js';
import type { LoadedJob } from '../runtime/local/load-job.js';
import type { LoadedPlugins } from '../runtime/plugins/load.js';
import { overridesOf, pluginOption, withCampaignFlags, type CampaignFlags } from './options.js';

interface ValidateFlags extends CampaignFlags {
  estimate?: boolean;
  plugin?: string[];
}

export function addValidate(program: Command): void {
  const command = program
    .command('validate')
    .description('check a campaign without running it')
    .argument('<file>', 'a campaign, in YAML or JSON')
    .option('--estimate', 'predict the CPU time from a short pilot')
    .addOption(pluginOption());
  withCampaignFlags(command).action(async (file: string, flags: ValidateFlags) => {
    const [{ loadJob }, { loadPlugins }] = await Promise.all([
      import('../runtime/local/load-job.js'),
      import('../runtime/plugins/load.js'),
    ]);
    const plugins = await loadPlugins(flags.plugin);
    const loaded = await loadJob(file, await overridesOf(flags), plugins);
    const { campaign, points } = loaded.job;
    const estimate = flags.estimate ? await describeCost(loaded, plugins) : '';
    const size = `${counted(campaign.schemes.length, 'scheme')}, ${counted(points.length, 'point')}`;
    process.stdout.write(`${printable(file)} is valid: ${campaign.model}, ${size}\n${estimate}`);
  });
}

async function describeCost(loaded: LoadedJob, { bundles }: LoadedPlugins): Promise<string> {
  const [{ forecast }, { startPool }] = await Promise.all([
    import('../runtime/local/pilot.js'),
    import('../runtime/local/pool.js'),
  ]);
  const pool = startPool(1, { plugins: bundles });
  const { cpuSeconds, atLeast } = await forecast(loaded, pool).finally(() => pool.close());
  if (atLeast) return `Estimated CPU time: more than ${formatSeconds(cpuSeconds)}; the pilot itself did not finish\n`;
  const cores = usableCores();
  return `Estimated CPU time: about ${formatSeconds(cpuSeconds)}, or ${formatSeconds(cpuSeconds / cores)} on the ${counted(cores, 'core')} here\n`;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
