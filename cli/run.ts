import { mkdirSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError, messageOf } from '../shared/errors.js';
import { runLocally } from './local-run.js';
import {
  overridesOf,
  withCampaignFlags,
  withExecutionFlags,
  type CampaignFlags,
  type ExecutionFlags,
} from './options.js';

const RUNS_FOLDER = 'faultline-runs';

interface RunFlags extends CampaignFlags, ExecutionFlags {
  out?: string;
}

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('run a campaign on this machine')
    .argument('<file>', 'a campaign, in YAML or JSON')
    .option('--out <folder>', `where to store the run and its report; default: a new folder under ${RUNS_FOLDER}/`);
  withExecutionFlags(withCampaignFlags(command)).action((file: string) =>
    run(file, command.optsWithGlobals<RunFlags>()),
  );
}

async function run(file: string, flags: RunFlags): Promise<void> {
  await runLocally(flags, async (pool, plugins, options) => {
    const [{ loadJob }, { runJob }] = await Promise.all([
      import('../runtime/local/load-job.js'),
      import('../runtime/local/run-job.js'),
    ]);
    const loaded = await loadJob(file, await overridesOf(flags), plugins);
    const folder = flags.out ?? newRunFolder(loaded.job.campaign.name);
    return {
      folder,
      report: flags.report && flags.out !== undefined,
      result: await runJob(loaded, pool, folder, options),
    };
  });
}

function newRunFolder(campaignName: string): string {
  const name =
    campaignName
      .replace(/[^\w]+/g, '-')
      .replace(/^-|-$/g, '')
      .slice(0, 60) || 'run';
  const time = new Date().toISOString().replace(/[-:]|\..*/g, '');
  try {
    mkdirSync(RUNS_FOLDER, { recursive: true });
    const folder = mkdtempSync(join(RUNS_FOLDER, `${name}-${time}-`));
    process.stderr.write(`Storing the run in ${folder}\n`);
    return folder;
  } catch (error) {
    throw new InputError(`cannot make a folder under ${RUNS_FOLDER} (${messageOf(error)}); name one with --out`);
  }
}
