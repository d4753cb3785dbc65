import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir, readdir, rename, rm, stat, utimes } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { codeOf, InputError, messageOf, RunError } from '../errors.js';
import { WIRE_LIMITS } from './limits.js';

const HASH = /^[\da-f]{64}$/;
const PARTIAL = '.partial';
const ABANDONED_MILLISECONDS = 3_600_000;

/** This machine's disk is at fault, and not the file or whoever sent it. */
export class DiskError extends RunError {}

/** Files named by their content hash: a coordinator's uploads, or a worker's cache. Processes may share one. */
export class ContentFolder {
  private readonly folder: string;
  private readonly verified = new Set<string>();

  constructor(folder: string) {
    this.folder = resolve(folder);
  }

  /** A hash is the only thing from outside that ever becomes part of a path. */
  pathOf(sha256: string): string {
    if (!HASH.test(sha256)) throw new InputError('a content hash is 64 hexadecimal digits');
    return join(this.folder, sha256);
  }

  /** Whether the file is here and intact. Its content is checked once in a process's life. */
  async has(sha256: string): Promise<boolean> {
    const status = await stat(this.pathOf(sha256)).catch(() => undefined);
    if (!status?.isFile()) return false;
    if (this.verified.has(sha256)) return true;
    const hash = createHash('sha256');
    for await (const chunk of this.read(sha256)) hash.update(chunk);
    if (hash.digest('hex') === sha256) this.verified.add(sha256);
    return this.verified.has(sha256);
  }

  read(sha256: string): AsyncIterable<Uint8Array> {
    return createReadStream(this.pathOf(sha256), { highWaterMark: WIRE_LIMITS.chunkBytes });
  }

  /** The file appears under its name only when it is whole and has that hash. */
  async put(sha256: string, chunks: AsyncIterable<Uint8Array>, mostBytes = Infinity): Promise<void> {
    const path = this.pathOf(sha256);
    const partial = `${path}.${randomUUID()}${PARTIAL}`;
    try {
      await mkdir(this.folder, { recursive: true });
      await this.removeAbandoned();
      await pipeline(checked(chunks, sha256, mostBytes), createWriteStream(partial, { flush: true }));
      await rename(partial, path);
      this.verified.add(sha256);
    } catch (error) {
      await rm(partial, { force: true }).catch(() => undefined);
      throw /^E[A-Z]+$/.test(codeOf(error))
        ? new DiskError(`cannot write to ${this.folder}: ${messageOf(error)}`)
        : error;
    }
  }

  /** The whole files, the one that was touched the longest ago first. */
  async list(): Promise<{ sha256: string; bytes: number }[]> {
    const names = await readdir(this.folder).catch(() => []);
    const files = [];
    for (const sha256 of names.filter((name) => HASH.test(name))) {
      const status = await stat(this.pathOf(sha256)).catch(() => undefined);
      if (status) files.push({ sha256, bytes: status.size, touched: status.mtimeMs });
    }
    return files.sort((a, b) => a.touched - b.touched);
  }

  /** Marks the file as lately used, where that is allowed. */
  async touch(sha256: string): Promise<void> {
    await utimes(this.pathOf(sha256), new Date(), new Date()).catch(() => undefined);
  }

  async remove(sha256: string): Promise<void> {
    this.verified.delete(sha256);
    await rm(this.pathOf(sha256), { force: true }).catch((error: unknown) => {
      throw new DiskError(`cannot remove a file from ${this.folder}: ${messageOf(error)}`);
    });
  }

  /** What killed processes left half written. */
  private async removeAbandoned(): Promise<void> {
    for (const name of (await readdir(this.folder)).filter((name) => name.endsWith(PARTIAL))) {
      const status = await stat(join(this.folder, name)).catch(() => undefined);
      if (status && Date.now() - status.mtimeMs > ABANDONED_MILLISECONDS)
        await rm(join(this.folder, name), { force: true });
    }
  }
}

async function* checked(
  chunks: AsyncIterable<Uint8Array>,
  sha256: string,
  mostBytes: number,
): AsyncGenerator<Uint8Array> {
  const hash = createHash('sha256');
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    if (bytes > mostBytes) {
      throw new InputError(
        `the file is larger than the limit of ${mostBytes} bytes; raise the coordinator's --max-upload`,
      );
    }
    hash.update(chunk);
    yield chunk;
  }
  if (hash.digest('hex') !== sha256)
    throw new RunError(`the file that arrived does not have the content hash ${sha256}`);
}
