import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import type { LocalClusterOptions } from '../../runtime/cluster/local-cluster.js';
import { usableCores } from '../../runtime/local/cores.js';
import { InputError } from '../../shared/errors.js';
import { DEFAULT_PAGE } from '../../shared/wire/address.js';
import { positiveWhole } from '../options.js';
import { memoryOption, option, tlsCaOption, withNatsFlags, withServingFlags } from './options.js';
import { runService } from './service.js';

const MAIN = fileURLToPath(new URL('../main.js', import.meta.url));
const MOST_WORKERS = 256;

interface ClusterFlags extends Omit<LocalClusterOptions, 'workerCommand'> {
  threads?: number;
  memory?: number;
  tlsCa?: string;
}

export function addCluster(program: Command): void {
  const command = program
    .command('cluster')
    .description('start NATS, a coordinator and workers on this machine')
    .addOption(option('--workers <count>', 'worker processes').argParser(positiveWhole).default(1))
    .addOption(
      option('--threads <count>', 'for each worker; default: an equal share of the cores').argParser(positiveWhole),
    )
    .addOption(memoryOption());
  withNatsFlags(
    withServingFlags(command, `${DEFAULT_PAGE}, or else a free port`).addOption(tlsCaOption()),
    'start a server',
  ).action(async () => {
    const isRead = process.stderr.isTTY && command.optsWithGlobals().logLevel === undefined;
    await runService<ClusterFlags>(
      command,
      async (flags, { logger, signal }) => {
        if (flags.workers > MOST_WORKERS)
          throw new InputError(`--workers must be at most ${MOST_WORKERS}; give each more --threads`);
        const { runLocalCluster } = await import('../../runtime/cluster/local-cluster.js');
        // The coordinator tells of all that matters in its workers' logs.
        const workerLog = isRead ? 'silent' : logger.level;
        await runLocalCluster({ ...flags, workerCommand: workerCommand(flags, workerLog) }, logger, signal);
      },
      isRead ? (await import('./readable-log.js')).readableLog(process.stderr) : undefined,
    );
  });
}

function workerCommand(flags: ClusterFlags, logLevel: string): string[] {
  const passed = {
    '--log-level': logLevel,
    '--threads': flags.threads ?? Math.max(1, Math.floor(usableCores() / flags.workers)),
    '--memory': flags.memory,
    '--tls-ca': flags.tlsCa,
    '--nats-creds': flags.natsCreds,
    '--nats-ca': flags.natsCa,
    '--nats-cert': flags.natsCert,
    '--nats-key': flags.natsKey,
  };
  return [
    ...[MAIN, 'worker', ...(flags.tlsCert ? ['--tls'] : []), ...(flags.acceptPlugins ? ['--accept-plugins'] : [])],
    ...Object.entries(passed).flatMap(([flag, value]) => (value === undefined ? [] : [flag, String(value)])),
    ...(flags.plugin ?? []).flatMap((file) => ['--plugin', file]),
  ];
}
