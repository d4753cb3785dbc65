import { join } from 'node:path';
import type { Command } from 'commander';
import { formatCount, printable } from '../report/text.js';
import { InputError } from '../shared/errors.js';
import { EXIT } from './exit.js';
import { pluginOption, threadsOption } from './options.js';

interface VerifyFlags {
  all?: boolean;
  plugin?: string[];
  trustPlugins?: boolean;
  threads?: number;
}

export function addVerify(program: Command): void {
  program
    .command('verify')
    .description("do a sample of a stored run's work again, and say whether it agrees")
    .argument('<folder>', "the run's folder")
    .option('--all', 'do all of its work again')
    .addOption(pluginOption())
    .option('--trust-plugins', "run the plugins' copies in the folder, with your own rights")
    .addOption(threadsOption())
    .action(verify);
}

async function verify(folder: string, { all = false, plugin = [], trustPlugins, threads }: VerifyFlags): Promise<void> {
  const [{ RunFolder, usingFolder }, { keptPlugin }, { loadPlugins }, { startPool }, { verifyRun }] = await Promise.all(
    [
      import('../runtime/folder/run-folder.js'),
      import('../runtime/folder/artifact.js'),
      import('../runtime/plugins/load.js'),
      import('../runtime/local/pool.js'),
      import('../runtime/local/verify-run.js'),
    ],
  );
  const { job } = await usingFolder(new RunFolder(folder, 'read'), (opened) => opened.record());
  const { plugins: needed, campaign, modelVersion } = job;
  if (needed.length > 0 && plugin.length === 0 && !trustPlugins) {
    throw new InputError(
      `this run needs the plugin ${needed[0].file}, and no code is loaded from a folder unasked. Give your own copy with ` +
        "--plugin, or read the one under the folder's plugins/ and pass --trust-plugins",
    );
  }
  const kept = trustPlugins ? needed.flatMap((each) => keptPlugin(folder, each) ?? []) : [];
  const { bundles, catalog } = await loadPlugins([...plugin, ...kept.map((file) => join(folder, file))]);
  const version = catalog.ids.includes(campaign.model) ? (await catalog.load(campaign.model)).version : modelVersion;
  if (version !== modelVersion) {
    throw new InputError(
      `this run was made by version ${modelVersion} of ${campaign.model}, and this Faultline has version ${version}; ` +
        'verify it with the Faultline that made it',
    );
  }
  const pool = startPool(threads, { plugins: bundles });
  const { points, trials, differences } = await verifyRun(folder, bundles, pool, all).finally(() => pool.close());
  if (points.stored === 0) throw new InputError(`${folder} holds no finished work to verify`);
  const share = ({ checked, stored }: typeof points): string => `${formatCount(checked)} of ${formatCount(stored)}`;
  const scope = `${share(points)} points${trials.stored > 0 ? ` and ${share(trials)} trials` : ''} were computed again`;
  const lines = [
    `${differences.length === 0 ? 'Agrees' : 'DOES NOT AGREE'}: ${scope}.`,
    ...differences.map((line) => `  ${line}`),
  ];
  process.stdout.write(`${lines.map(printable).join('\n')}\n`);
  if (differences.length > 0) process.exitCode = EXIT.failed;
}
