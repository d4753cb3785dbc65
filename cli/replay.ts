import { Option, type Command } from 'commander';
import type { TrialChoice } from '../runtime/local/replay-run.js';
import { pluginOption, positiveWhole } from './options.js';

interface ReplayFlags extends TrialChoice {
  format: 'table' | 'json';
  plugin?: string[];
}

export function addReplay(program: Command): void {
  program
    .command('replay')
    .description("show one trial of a stored run event by event, with each scheme's verdict")
    .argument('<folder>', "the run's folder")
    .option('--trial <id>', "an id from the result's failingTrials; default: the first")
    .option('--point <number>', 'the sweep point, counted from 1', positiveWhole)
    .option('--scheme <name>', 'take a trial in which this scheme failed')
    .addOption(new Option('--format <format>', 'how to print').choices(['table', 'json']).default('table'))
    .addOption(pluginOption())
    .action(async (folder: string, flags: ReplayFlags) => {
      const [{ replayRun }, { loadPlugins }, { formatStory }] = await Promise.all([
        import('../runtime/local/replay-run.js'),
        import('../runtime/plugins/load.js'),
        import('../report/story.js'),
      ]);
      const story = await replayRun(folder, flags, await loadPlugins(flags.plugin));
      process.stdout.write(flags.format === 'json' ? `${JSON.stringify(story, null, 2)}\n` : formatStory(story));
    });
}
