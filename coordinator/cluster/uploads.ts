import { InputError } from '../../shared/errors.js';
import { ContentFolder } from '../../shared/wire/content-folder.js';
import type { Chunk, Deletion, UploadPart } from '../../shared/wire/generated/messages.js';

/** How long a file is kept for a submission that has yet to arrive, since its other files may take hours. */
const RESERVED_MILLISECONDS = 86_400_000;

/** The input files that clients have sent. */
export class Uploads {
  private readonly files: ContentFolder;
  /** When a client last sent or asked for each file that no submission has used since. */
  private readonly reserved = new Map<string, number>();

  constructor(
    folder: string,
    private readonly mostBytes: number,
  ) {
    this.files = new ContentFolder(folder);
  }

  async reserve(sha256: string): Promise<boolean> {
    const present = await this.files.has(sha256);
    if (present) this.reserved.set(sha256, Date.now());
    return present;
  }

  /** A campaign keeps these from now on. */
  release(hashes: readonly string[]): void {
    for (const sha256 of hashes) this.reserved.delete(sha256);
  }

  async receive(parts: AsyncIterable<UploadPart>): Promise<void> {
    const reader = parts[Symbol.asyncIterator]();
    const first = await reader.next();
    if (first.done) throw new InputError('the upload is empty');
    async function* bytes(): AsyncGenerator<Uint8Array> {
      for (let part = first; !part.done; part = await reader.next()) yield part.value.data;
    }
    await this.files.put(first.value.sha256, bytes(), this.mostBytes);
    this.reserved.set(first.value.sha256, Date.now());
  }

  async *send(sha256: string): AsyncGenerator<Chunk> {
    if (!(await this.files.has(sha256)))
      throw new InputError(
        `the coordinator has no intact file with the hash ${sha256}; submit the campaign again to upload it`,
      );
    for await (const data of this.files.read(sha256)) yield { data };
  }

  /** `isUsed` is asked at the last moment, since a campaign may be submitted meanwhile. */
  async removeUnused(isUsed: (sha256: string) => boolean): Promise<Deletion> {
    const removed = { files: 0, bytes: 0 };
    for (const { sha256, bytes } of await this.files.list()) {
      if (isUsed(sha256) || Date.now() - (this.reserved.get(sha256) ?? 0) < RESERVED_MILLISECONDS) continue;
      await this.files.remove(sha256);
      removed.files++;
      removed.bytes += bytes;
    }
    return removed;
  }
}
