import { InputError } from '../../shared/errors.js';
import type { ContentFolder } from '../../shared/wire/content-folder.js';
import type { Chunk, UploadPart } from '../../shared/wire/generated/messages.js';

export async function receiveInput(
  uploads: ContentFolder,
  parts: AsyncIterable<UploadPart>,
  mostBytes: number,
): Promise<void> {
  const reader = parts[Symbol.asyncIterator]();
  const first = await reader.next();
  if (first.done) throw new InputError('the upload is empty');
  async function* bytes(): AsyncGenerator<Uint8Array> {
    for (let part = first; !part.done; part = await reader.next()) yield part.value.data;
  }
  await uploads.put(first.value.sha256, bytes(), mostBytes);
}

export async function* sendInput(uploads: ContentFolder, sha256: string): AsyncGenerator<Chunk> {
  if (!(await uploads.has(sha256)))
    throw new InputError(
      `the coordinator has no intact file with the hash ${sha256}; submit the campaign again to upload it`,
    );
  for await (const data of uploads.read(sha256)) yield { data };
}
