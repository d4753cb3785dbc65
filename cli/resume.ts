import type { Command } from 'commander';
import { runLocally } from './local-run.js';
import { stopOf, withExecutionFlags, withStopFlags, type ExecutionFlags, type StopFlags } from './options.js';

export function addResume(program: Command): void {
  const command = program
    .command('resume')
    .description('go on with a stored run, or top it up')
    .argument('<folder>', "the run's folder");
  withExecutionFlags(withStopFlags(command)).action(async (folder: string) => {
    const flags = command.optsWithGlobals<StopFlags & ExecutionFlags>();
    await runLocally(flags, async (pool, { bundles }, options) => {
      const { resumeJob } = await import('../runtime/local/run-job.js');
      return {
        folder,
        report: flags.report,
        result: await resumeJob(folder, (stop, metrics) => stopOf(flags, stop, metrics), bundles, pool, options),
      };
    });
  });
}
