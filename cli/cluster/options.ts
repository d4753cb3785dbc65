/** Flags that the cluster's commands share. Each has an environment variable. */
import { delimiter } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { bytesOf, parseNumber } from '../../shared/campaign/quantities.js';
import { DEFAULT_COORDINATOR, DEFAULT_NATS } from '../../shared/wire/address.js';
import { WIRE_LIMITS } from '../../shared/wire/limits.js';
import { pluginOption, seconds } from '../options.js';

const LEAST_HEAP_BYTES = 32 * 2 ** 20;

/** `--ack-wait` is read from FAULTLINE_ACK_WAIT, and so on. */
export function option(flags: string, description: string): Option {
  const made = new Option(flags, description);
  return made.env(`FAULTLINE_${made.name().toUpperCase().replaceAll('-', '_')}`);
}

/** Commander takes any value of a switch's variable as "on", which would make FAULTLINE_INSECURE=0 insecure. */
function switchOption(flag: string, variable: string, description: string): Option {
  const on = /^(1|true|yes)$/i.test(process.env[variable] ?? '');
  return new Option(flag, `${description} (env: ${variable}=1)`).default(on || undefined);
}

export function secondsBetween(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = seconds(text);
    if (!(value >= least && value <= most)) throw new InvalidArgumentError(`Give from ${least} to ${most} seconds.`);
    return value;
  };
}

export function pluginsOption(): Option {
  const listed = process.env.FAULTLINE_PLUGIN?.split(delimiter).filter(Boolean);
  const made = pluginOption();
  made.description += ' (env: FAULTLINE_PLUGIN)';
  return made.default(listed);
}

export function acceptPluginsOption(): Option {
  const description = 'run the plugins that come with a submission: whoever can submit can then run any code here';
  return switchOption('--accept-plugins', 'FAULTLINE_ACCEPT_PLUGINS', description);
}

export function memoryOption(): Option {
  return option('--memory <size>', "each thread's heap, such as 2GiB; default: Node's own limit").argParser((text) => {
    if (bytesOf(text) < LEAST_HEAP_BYTES) throw new InvalidArgumentError('Give at least 32MiB.');
    return bytesOf(text);
  });
}

export function dataOption(): Option {
  return option('--data <folder>', 'where campaigns and uploads are kept').default('faultline-data');
}

function share(text: string): number {
  const value = text.endsWith('%') ? (parseNumber(text.slice(0, -1)) ?? NaN) / 100 : (parseNumber(text) ?? NaN);
  if (!(value >= 0 && value <= 1)) throw new InvalidArgumentError('Give a share from 0 to 1, such as 0.01 or 1%.');
  return value;
}

export function tlsCaOption(): Option {
  return option('--tls-ca <file>', 'reach the coordinator with TLS, trusting this authority');
}

export function withCoordinatorAddress(command: Command): Command {
  return command
    .addOption(
      option('--coordinator <host:port>', 'its token is read from FAULTLINE_TOKEN').default(DEFAULT_COORDINATOR),
    )
    .addOption(
      switchOption('--tls', 'FAULTLINE_TLS', "reach the coordinator with TLS, trusting the system's authorities"),
    )
    .addOption(tlsCaOption());
}

export function withNatsFlags(command: Command, otherwise = DEFAULT_NATS): Command {
  return command
    .addOption(option('--nats <url>', `nats:// or tls://, with any USER:PASSWORD@ or TOKEN@; default: ${otherwise}`))
    .addOption(option('--nats-creds <file>', 'a NATS credentials file'))
    .addOption(option('--nats-ca <file>', 'reach NATS with TLS, trusting this authority'))
    .addOption(option('--nats-cert <file>', 'a client certificate for NATS'))
    .addOption(option('--nats-key <file>', "that certificate's key"));
}

export function withServingFlags(command: Command, otherwisePage = 'off'): Command {
  return command
    .addOption(option('--listen <host:port>', 'beyond loopback, set FAULTLINE_TOKEN').default(DEFAULT_COORDINATOR))
    .addOption(dataOption())
    .addOption(option('--metrics <host:port>', 'serve Prometheus metrics at /metrics'))
    .addOption(option('--http <host:port>', `serve a read-only web page, or "off"; default: ${otherwisePage}`))
    .addOption(
      option('--http-name <names>', 'further host names that the page answers to, with commas').argParser((text) =>
        text.split(',').map((name) => name.trim()),
      ),
    )
    .addOption(switchOption('--insecure', 'FAULTLINE_INSECURE', 'listen beyond loopback with no token'))
    .addOption(option('--tls-cert <file>', 'serve gRPC and the page with TLS, with this certificate'))
    .addOption(option('--tls-key <file>', "that certificate's key"))
    .addOption(
      option('--ack-wait <time>', "a silent worker's shard goes to another after this long")
        .argParser(secondsBetween(0.5, 3600))
        .default(8, '8s'),
    )
    .addOption(
      option('--shard-time <time>', 'the work to aim for in a shard')
        .argParser(secondsBetween(0.01, 3600))
        .default(1, '1s'),
    )
    .addOption(
      option('--audit <share>', 'of the shards, for a second worker to repeat; 0 turns audits off')
        .argParser(share)
        .default(0.01, '1%'),
    )
    .addOption(
      option('--max-upload <size>', 'the largest input file')
        .argParser(bytesOf)
        .default(WIRE_LIMITS.uploadBytes, '64GiB'),
    )
    .addOption(pluginsOption())
    .addOption(acceptPluginsOption());
}

export function withClientFlags(command: Command): Command {
  return withCoordinatorAddress(command).addOption(
    option('--wait <time>', 'how long to wait for a coordinator that is not up; default: 10s').argParser(
      secondsBetween(0.1, 86_400),
    ),
  );
}
