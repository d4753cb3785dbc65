/** A worker from start to stop. */
import { once, setMaxListeners } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import type { Logger } from '../../shared/log.js';
import { Connection, type ConnectionOptions } from '../../shared/wire/connection.js';
import { ContentFolder } from '../../shared/wire/content-folder.js';
import type { Build } from '../../shared/wire/generated/messages.js';
import { connectNats, natsSettings, type NatsOptions } from '../../shared/wire/nats.js';
import { WORKERS } from '../../shared/wire/schema.js';
import { CoordinatorLink } from './coordinator-link.js';
import { PointCache } from './point-cache.js';
import { ShardSource } from './shard-source.js';
import { ShardWorker, type Runner } from './shard-worker.js';

/** How long a farewell may take when the other side is down. */
const LEAVE_MILLISECONDS = 2000;

export interface WorkerOptions extends ConnectionOptions, NatsOptions {
  name: string;
  /** The folder for input files. */
  cache: string;
}

export interface WorkerContext {
  runner: Runner;
  build: Build;
  logger: Logger;
  signal: AbortSignal;
}

/** Resolves after an abort, with its shards handed back; the caller then ends the threads. Rejects when turned away. */
export async function work(options: WorkerOptions, { runner, build, logger, signal }: WorkerContext): Promise<void> {
  const settings = natsSettings(options);
  const connection = new Connection(WORKERS, options);
  const nats = await connectNats(settings, logger, signal);
  if (!nats) return;

  const stopper = new AbortController();
  setMaxListeners(0, stopper.signal);
  const failures: unknown[] = [];
  const halt = (error: unknown): void => {
    if (!stopper.signal.aborted) failures.push(error);
    stopper.abort();
  };
  signal.addEventListener('abort', () => stopper.abort());
  const source = new ShardSource(nats);
  const link: CoordinatorLink = new CoordinatorLink(
    connection,
    {
      hello: () => ({ name: options.name, threads: runner.threads, build, running: shards.runningIds() }),
      onQueue: (queue) => source.use(queue),
      onRevoke: (id) => shards.revoke(id),
    },
    logger,
  );
  const points = new PointCache(connection, new ContentFolder(options.cache), logger, stopper.signal);
  const shards = new ShardWorker(link, points, runner, logger, halt);
  const feedThread = async (): Promise<void> => {
    while (!stopper.signal.aborted) await shards.handle(await source.next());
  };
  const staying = link.stay().catch(halt);
  for (let thread = 0; thread < runner.threads; thread++) feedThread().catch(halt);

  await once(stopper.signal, 'abort');
  link.leave(LEAVE_MILLISECONDS);
  source.close();
  const flushed = Promise.race([
    nats.flush().catch(() => undefined),
    setTimeout(LEAVE_MILLISECONDS, undefined, { ref: false }),
  ]);
  await Promise.all([staying, flushed]);
  await nats.close();
  connection.close();
  if (failures.length > 0) throw failures[0];
  logger.info('left');
}
