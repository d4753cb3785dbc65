import { mkdirSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import type { SweepPart } from '../coordinator/part.js';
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
  part?: SweepPart;
}

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('run a campaign on this machine')
    .argument('<file>', 'a campaign, in YAML or JSON')
    .option('--out <folder>', `where to store the run and its report; default: a new folder under ${RUNS_FOLDER}/`)
    .option('--part <K/N>', "run only this share of the sweep's points, for a job array; see merge", parsePart);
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
      result: await runJob(loaded, pool, folder, { ...options, part: flags.part }),
    };
  });
}

function parsePart(text: string): SweepPart {
  const [number, of] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (number >= 1 && number <= of) return { number, of };
  throw new InvalidArgumentError('Give K/N with K from 1 to N, such as 2/8.');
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
