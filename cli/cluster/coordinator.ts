import { setFlagsFromString } from 'node:v8';
import type { Command } from 'commander';
import type { CoordinatorSetup } from '../../runtime/cluster/run-coordinator.js';
import { withNatsFlags, withServingFlags } from './options.js';
import { runService } from './service.js';

export function addCoordinator(program: Command): void {
  const command = program.command('coordinator').description("plan a cluster's campaigns and keep their results");
  withNatsFlags(withServingFlags(command)).action(() =>
    runService<CoordinatorSetup>(command, async (flags, context) => {
      // Reports live until the next save, and so reach the old heap. Collecting it half as often saves a sixth of the CPU.
      setFlagsFromString('--heap-growing-percent=300');
      // Each report is copied twice, and the default pool of 8 KiB would be replaced for every other one.
      Buffer.poolSize = Math.max(Buffer.poolSize, 64 << 10);
      await (await import('../../runtime/cluster/run-coordinator.js')).runCoordinator(flags, context);
    }),
  );
}
