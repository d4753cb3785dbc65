/** A coordinator from start to stop. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Logger } from '../../shared/log.js';
import { formatAddress, parseAddress, type Address } from '../../shared/wire/address.js';
import { ContentFolder } from '../../shared/wire/content-folder.js';
import type { Build } from '../../shared/wire/generated/messages.js';
import { natsSettings, type NatsOptions } from '../../shared/wire/nats.js';
import { CAMPAIGNS, HEALTH, WORKERS } from '../../shared/wire/schema.js';
import { lockFolder } from '../folder-lock.js';
import { Store } from '../store.js';
import type { Analyst } from './analyst.js';
import { campaignService } from './campaign-service.js';
import { Campaigns } from './campaigns.js';
import { Dispatcher } from './dispatcher.js';
import { Gate } from './gate.js';
import { GroupCommit } from './group-commit.js';
import { healthService } from './health-service.js';
import { Metrics } from './metrics.js';
import type { Parts } from './parts.js';
import { Roster } from './roster.js';
import { listenError, RpcServer, type TlsFiles } from './rpc-server.js';
import { ShardBoard } from './shard-board.js';
import { ShardQueue } from './shard-queue.js';
import { workerService } from './worker-service.js';

export interface CoordinatorOptions extends NatsOptions, TlsFiles {
  /** HOST:PORT for gRPC, and for Prometheus. */
  listen: string;
  metrics?: string;
  /** The folder of the store and the uploads. */
  data: string;
  token?: string;
  insecure?: boolean;
  /** In seconds: the silence after which a shard goes to another worker, and the work to aim for in a shard. */
  ackWait: number;
  shardTime: number;
  /** In bytes, for one file. */
  maxUpload: number;
}

export interface CoordinatorContext {
  analyst: Analyst;
  build: Build;
  logger: Logger;
  signal: AbortSignal;
  onListening?(address: string): void;
}

export function uploadsFolder(data: string): string {
  return join(data, 'inputs');
}

/** Resolves after an abort, with everything saved. */
export async function serve(options: CoordinatorOptions, context: CoordinatorContext): Promise<void> {
  const gate = new Gate(options.token, options.insecure ?? false);
  const listen = parseAddress(options.listen);
  const metricsAddress = options.metrics ? parseAddress(options.metrics) : undefined;
  gate.checkListener(listen);
  if (metricsAddress) gate.checkListener(metricsAddress);
  const nats = natsSettings(options);

  const { logger, signal } = context;
  const stopper = new AbortController();
  const failures: unknown[] = [];
  const halt = (error: unknown): void => {
    failures.push(error);
    stopper.abort();
  };
  signal.addEventListener('abort', () => stopper.abort());
  const cleanups = [lockFolder(options.data)];
  try {
    const store = new Store(join(options.data, 'coordinator.sqlite'));
    cleanups.push(() => store.close());
    const metrics = new Metrics();
    const parts = assemble(options, store, metrics, { ...context, halt, stopping: stopper.signal });
    const server = new RpcServer(gate, parts.queue.ackWaitMilliseconds, logger);
    cleanups.push(() => {
      stopper.abort();
      parts.commits.flush();
      server.close();
    });
    server.add(CAMPAIGNS, campaignService(parts, options.maxUpload));
    server.add(WORKERS, workerService(parts));
    server.add(HEALTH, healthService(parts.queue));
    const address = await server.listen(listen, options);
    const endpoint = metricsAddress && metrics.server(gate);
    cleanups.push(() => endpoint?.close().closeAllConnections());
    logger.info({ address, metrics: endpoint && (await bind(endpoint, metricsAddress)) }, 'listening');
    context.onListening?.(address);
    if (!signal.aborted) await parts.queue.maintain(nats, stopper.signal);
  } finally {
    for (const cleanup of cleanups.reverse()) cleanup();
  }
  if (failures.length > 0) throw failures[0];
}

function assemble(
  options: CoordinatorOptions,
  store: Store,
  metrics: Metrics,
  given: Pick<Parts, 'analyst' | 'build' | 'logger' | 'halt' | 'stopping'>,
): Parts {
  const { build, logger, halt } = given;
  const campaigns = new Campaigns(store, build, logger);
  const roster = new Roster();
  const queue = new ShardQueue(clusterId(options.data), Math.round(1000 * options.ackWait), logger);
  const board = new ShardBoard(campaigns, roster, queue, options.shardTime);
  const commits = new GroupCommit(() => {
    const observe = metrics.saves.startTimer();
    campaigns.save();
    observe();
  }, halt);
  metrics.gauge('workers', 'Workers that have joined.', () => roster.members.size);
  metrics.gauge('threads', 'Their threads.', () => roster.threads);
  metrics.gauge('free_threads', 'Threads with no shard.', () => roster.freeThreads);
  metrics.gauge('open_shards', 'Shards that are queued or with a worker.', () => board.size);
  metrics.gauge('running_campaigns', 'Campaigns that are running.', () => campaigns.count('RUNNING'));
  metrics.gauge('failed_campaigns', 'Campaigns that have failed.', () => campaigns.count('FAILED'));
  metrics.gauge('queue_ready', '1 while NATS is in reach.', () => Number(queue.ready));
  const dispatcher = new Dispatcher(campaigns, roster, board, metrics, logger);
  return {
    ...given,
    campaigns,
    roster,
    queue,
    dispatcher,
    commits,
    uploads: new ContentFolder(uploadsFolder(options.data)),
  };
}

/** Names this data folder's queue, so that a restart replaces the old one and leaves nothing behind in NATS. */
function clusterId(data: string): string {
  const file = join(data, 'cluster-id');
  const stored = existsSync(file) ? readFileSync(file, 'utf8') : '';
  if (/^[\da-f]{12}$/.test(stored)) return stored;
  const id = randomBytes(6).toString('hex');
  writeFileSync(file, id);
  return id;
}

async function bind(server: Server, address: Address): Promise<string> {
  await once(server.listen(address.port, address.host), 'listening').catch((error: unknown) => {
    throw listenError(address, error);
  });
  return formatAddress({ ...address, port: (server.address() as AddressInfo).port });
}
