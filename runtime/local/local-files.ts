import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import type { InputFiles } from '../../shared/campaign/inputs.js';
import { codeOf, InputError, messageOf } from '../../shared/errors.js';
import type { FileReference } from '../../shared/model.js';

const CHUNK_BYTES = 1 << 20;

/** Where a run folder that came from a cluster keeps its input files, named by content hash. */
export const DOWNLOADED_INPUTS = 'inputs';

/** A trace of gigabytes is hashed once, however many sweep points name it. */
const hashes = new Map<string, string>();

/** Input files on this machine's disk. */
export class LocalFiles implements InputFiles {
  /** `paths` maps a content hash to where the file is; `identify` adds to it. */
  constructor(
    private readonly folder = '.',
    readonly paths: Record<string, string> = {},
  ) {}

  async identify({ file, sha256: expected }: FileReference): Promise<Required<FileReference>> {
    const places = this.placesOf(file, expected);
    const path = places.find((place) => existsSync(place)) ?? places[0];
    const sha256 = await hashFile(path);
    if (expected && sha256 !== expected) {
      throw new InputError(
        `${path} has changed: its content hash is no longer ${expected}; restore it, or start a new run`,
      );
    }
    this.paths[sha256] = path;
    return { file: basename(file), sha256 };
  }

  read(sha256: string): AsyncIterable<Uint8Array> {
    return createReadStream(this.paths[sha256], { highWaterMark: CHUNK_BYTES });
  }

  /** A run may have moved since it stored a path: its file is then looked for in its folder, and in the current one. */
  private placesOf(file: string, sha256: string | undefined): string[] {
    const named = resolve(this.folder, file);
    if (!sha256) return [named];
    const stored = this.paths[sha256];
    const downloaded = resolve(this.folder, DOWNLOADED_INPUTS, sha256);
    if (stored) return [stored, downloaded, named, resolve(file)];
    return existsSync(downloaded) ? [downloaded] : [named];
  }
}

export async function hashFile(path: string): Promise<string> {
  try {
    const status = await stat(path);
    if (!status.isFile()) throw new Error('it is not a regular file');
    const version = `${path} ${status.size} ${status.ctimeMs}`;
    const known = hashes.get(version);
    if (known) return known;
    const hash = createHash('sha256');
    for await (const chunk of createReadStream(path, { highWaterMark: CHUNK_BYTES })) hash.update(chunk as Buffer);
    const sha256 = hash.digest('hex');
    hashes.set(version, sha256);
    return sha256;
  } catch (error) {
    throw unreadable(path, error);
  }
}

export function unreadable(path: string, error: unknown): InputError {
  const reasons: Record<string, string | undefined> = {
    ENOENT: 'there is no such file; check the path',
    EISDIR: 'it is a folder',
    EACCES: 'permission is denied',
  };
  return new InputError(`cannot read ${path}: ${reasons[codeOf(error)] ?? messageOf(error)}`);
}
