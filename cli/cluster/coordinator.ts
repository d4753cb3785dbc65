import type { Command } from 'commander';
import type { CoordinatorOptions } from '../../coordinator/cluster/serve.js';
import { withNatsFlags, withServingFlags } from './options.js';
import { openService } from './service.js';

export function addCoordinator(program: Command): void {
  const command = program.command('coordinator').description("plan a cluster's campaigns and keep their results");
  withNatsFlags(withServingFlags(command)).action(async () => {
    const { flags, ...context } = await openService<CoordinatorOptions>(command);
    await (await import('../../runtime/cluster/run-coordinator.js')).runCoordinator(flags, context);
  });
}
