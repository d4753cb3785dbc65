/** A coordinator from start to stop. */
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Logger } from '../../shared/log.js';
import { formatAddress, parseAddress, type Address } from '../../shared/wire/address.js';
import type { Build } from '../../shared/wire/generated/messages.js';
import { natsSettings, type NatsOptions } from '../../shared/wire/nats.js';
import { CAMPAIGNS, HEALTH, WORKERS } from '../../shared/wire/schema.js';
import { lockFolder } from '../folder-lock.js';
import type { Analyst } from './analyst.js';
import { campaignService } from './campaign-service.js';
import { ClusterStore } from './cluster-store.js';
import { clusterId, STORE_FILE, uploadsFolder } from './data-folder.js';
import { Gate } from './gate.js';
import { healthService } from './health-service.js';
import { assemble, type Parts } from './parts.js';
import { listenError, RpcServer, type TlsFiles } from './rpc-server.js';
import { ShardQueue } from './shard-queue.js';
import { Uploads } from './uploads.js';
import { workerService } from './worker-service.js';

export interface CoordinatorOptions extends NatsOptions, TlsFiles {
  /** HOST:PORT for gRPC, and for Prometheus. */
  listen: string;
  metrics?: string;
  /** HOST:PORT for the web page. */
  http?: string;
  /** The folder of the store and the uploads. */
  data: string;
  token?: string;
  insecure?: boolean;
  /** In seconds: the silence after which a shard goes to another worker, and the work to aim for in a shard. */
  ackWait: number;
  shardTime: number;
  /** The share of shards that a second worker repeats. */
  audit: number;
  /** In bytes, for one file. */
  maxUpload: number;
}

export interface OpenPage {
  readonly url: string;
  close(): Promise<void>;
}

export interface CoordinatorContext {
  analyst: Analyst;
  build: Build;
  logger: Logger;
  signal: AbortSignal;
  /** Given with `http`. The page draws reports, so it is made in a higher layer. */
  servePage?(parts: Parts, gate: Gate): Promise<OpenPage>;
  onListening?(address: string): void;
}

/** Resolves after an abort, with everything saved. */
export async function serve(options: CoordinatorOptions, context: CoordinatorContext): Promise<void> {
  const gate = new Gate(options.token, options.insecure ?? false);
  const listen = parseAddress(options.listen);
  const metricsAddress = options.metrics ? parseAddress(options.metrics) : undefined;
  gate.checkListener(listen);
  if (metricsAddress) gate.checkListener(metricsAddress);
  if (options.http) gate.checkListener(parseAddress(options.http));
  const nats = natsSettings(options);

  const { logger, signal } = context;
  const stopper = new AbortController();
  const failures: unknown[] = [];
  const halt = (error: unknown): void => {
    failures.push(error);
    stopper.abort();
  };
  signal.addEventListener('abort', () => stopper.abort());
  const cleanups: (() => unknown)[] = [lockFolder(options.data)];
  try {
    const store = new ClusterStore(join(options.data, STORE_FILE));
    cleanups.push(() => store.close());
    const queue = new ShardQueue(clusterId(options.data), Math.round(1000 * options.ackWait), logger);
    const uploads = new Uploads(uploadsFolder(options.data), options.maxUpload);
    const given = { ...context, store, queue, uploads, halt, stopping: stopper.signal };
    const parts = assemble(given, options.shardTime, options.audit);
    const server = new RpcServer(gate, queue.ackWaitMilliseconds, logger);
    cleanups.push(() => {
      stopper.abort();
      return parts.commits
        .close()
        .catch(halt)
        .finally(() => server.close());
    });
    server.add(CAMPAIGNS, campaignService(parts));
    server.add(WORKERS, workerService(parts));
    server.add(HEALTH, healthService(parts.queue));
    const address = await server.listen(listen, options);
    const endpoint = metricsAddress && parts.metrics.server(gate);
    cleanups.push(() => endpoint?.close().closeAllConnections());
    const page = await context.servePage?.(parts, gate);
    cleanups.push(() => page?.close());
    logger.info({ address, page: page?.url, metrics: endpoint && (await bind(endpoint, metricsAddress)) }, 'listening');
    context.onListening?.(address);
    if (!signal.aborted) await parts.queue.maintain(nats, stopper.signal);
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
  if (failures.length > 0) throw failures[0];
}

export async function bind(server: Server, address: Address): Promise<string> {
  await once(server.listen(address.port, address.host), 'listening').catch((error: unknown) => {
    throw listenError(address, error);
  });
  return formatAddress({ ...address, port: (server.address() as AddressInfo).port });
}
