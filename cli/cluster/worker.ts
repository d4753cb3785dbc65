import type { Command } from 'commander';
import type { WorkerSetup } from '../../runtime/cluster/run-worker.js';
import { bytesOf } from '../../shared/campaign/quantities.js';
import { threadsOption } from '../options.js';
import {
  acceptPluginsOption,
  memoryOption,
  option,
  pluginsOption,
  secondsBetween,
  withCoordinatorAddress,
  withNatsFlags,
} from './options.js';
import { runService } from './service.js';

export function addWorker(program: Command): void {
  const command = program.command('worker').description("lend this machine's cores to a cluster");
  withNatsFlags(withCoordinatorAddress(command))
    .addOption(threadsOption())
    .addOption(memoryOption())
    .addOption(option('--cache <folder>', 'where input files are kept; default: ~/.cache/faultline/inputs'))
    .addOption(option('--cache-size <size>', 'evict unused input files beyond this, such as 50GiB').argParser(bytesOf))
    .addOption(
      option('--exit-when-idle <time>', 'leave after this long with no shard, such as 10min').argParser(
        secondsBetween(0.1, 31_536_000),
      ),
    )
    .addOption(option('--name <name>', 'for status and logs; default: HOST:PID'))
    .addOption(pluginsOption())
    .addOption(acceptPluginsOption())
    .action(() =>
      runService<WorkerSetup>(command, async (flags, context) => {
        await (await import('../../runtime/cluster/run-worker.js')).runWorker(flags, context);
      }),
    );
}
