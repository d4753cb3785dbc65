import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import type { InputFiles } from '../shared/campaign/inputs.js';
import { codeOf, InputError, messageOf } from '../shared/errors.js';
import type { FileReference } from '../shared/model.js';

const CHUNK_BYTES = 1 << 20;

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
    const named = resolve(this.folder, file);
    // A run folder may have moved since: its file is then looked for inside it, and in the current folder.
    const known = expected ? [this.paths[expected], resolve(this.folder, 'inputs', expected)] : [];
    const places = [...known, named, ...(known[0] ? [resolve(file)] : [])].filter(Boolean);
    const path = places.find((place) => existsSync(place)) ?? (known[0] || named);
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
