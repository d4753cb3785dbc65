/** A worker from start to stop. */
import { randomBytes } from 'node:crypto';
import { once, setMaxListeners } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { RunError } from '../../shared/errors.js';
import type { Logger } from '../../shared/log.js';
import { Connection, type ConnectionOptions } from '../../shared/wire/connection.js';
import { ContentFolder } from '../../shared/wire/content-folder.js';
import type { Build, Queue } from '../../shared/wire/generated/messages.js';
import { keepConnected, natsSettings, type NatsOptions } from '../../shared/wire/nats.js';
import { PROTOCOL, WORKERS } from '../../shared/wire/schema.js';
import { CoordinatorLink } from './coordinator-link.js';
import { PointCache } from './point-cache.js';
import { ShardSource } from './shard-source.js';
import { ShardWorker, type Runner } from './shard-worker.js';

/** How long a farewell may take when the other side is down. */
const LEAVE_MILLISECONDS = 2000;
const IDLE_CHECK_MILLISECONDS = 200;

export interface WorkerOptions extends ConnectionOptions, NatsOptions {
  name: string;
  /** The folder for input files, and the bytes beyond which unused ones are evicted. */
  cache: string;
  cacheSize?: number;
  /** In seconds. */
  exitWhenIdle?: number;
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
  const stopper = new AbortController();
  setMaxListeners(0, stopper.signal);
  const stopped = once(stopper.signal, 'abort');
  const failures: unknown[] = [];
  const halt = (error: unknown): void => {
    if (!stopper.signal.aborted) failures.push(error);
    stopper.abort();
  };
  if (signal.aborted) stopper.abort();
  signal.addEventListener('abort', () => stopper.abort());

  let withheld = '';
  let trouble = '';
  const source = new ShardSource((isInReach) => {
    trouble = isInReach
      ? ''
      : `the NATS at ${String(settings.servers)} is down or lacks the coordinator's queue; give both the same --nats`;
    if (isInReach) logger.info('queue in reach');
    else logger.warn({ reason: trouble }, 'queue out of reach');
    link.tellQueueTrouble(trouble);
  });
  const onQueue = (queue: Queue): void => {
    if (queue.withheld && queue.withheld !== withheld)
      logger.error({ reason: queue.withheld }, 'the coordinator withholds shards');
    withheld = queue.withheld;
    source.use(queue);
  };
  const hello = { name: options.name, threads: runner.threads, instance: randomBytes(8).toString('hex') };
  const link: CoordinatorLink = new CoordinatorLink(
    connection,
    {
      hello: () => ({ ...hello, build, protocol: PROTOCOL, running: shards.runningIds() }),
      onQueue,
      onOffer: (shard) => source.offer(shard),
      onRevoke: (id) => shards.revoke(id),
    },
    logger,
  );
  const points = new PointCache(
    connection,
    new ContentFolder(options.cache),
    logger,
    stopper.signal,
    options.cacheSize,
  );
  const shards = new ShardWorker(link, points, runner, logger, halt);
  const feedThread = async (): Promise<void> => {
    while (!stopper.signal.aborted) await shards.handle(await source.next());
  };
  for (let thread = 0; thread < runner.threads; thread++) feedThread().catch(halt);

  const leaveIfIdle = (): void => {
    if (shards.idleSeconds < (options.exitWhenIdle ?? Infinity) || stopper.signal.aborted) return;
    logger.info({ seconds: options.exitWhenIdle }, 'idle for too long');
    if (withheld || trouble) halt(new RunError(`this worker was given no shards: ${withheld || trouble}`));
    stopper.abort();
  };
  const idleCheck = options.exitWhenIdle && setInterval(leaveIfIdle, IDLE_CHECK_MILLISECONDS);
  void stopped.then(() => {
    clearInterval(idleCheck);
    link.leave(LEAVE_MILLISECONDS);
    source.close();
  });

  let staying: Promise<void> | undefined;
  await keepConnected(settings, logger, stopper.signal, async (nats, over) => {
    source.attach(nats);
    staying ??= link.stay().catch(halt);
    await over;
    await Promise.race([
      nats.flush().catch(() => undefined),
      setTimeout(LEAVE_MILLISECONDS, undefined, { ref: false }),
    ]);
  }).catch(halt);
  await staying;
  connection.close();
  if (failures.length > 0) throw failures[0];
  logger.info('left');
}
