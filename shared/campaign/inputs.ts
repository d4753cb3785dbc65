import { InputError, type CampaignPath } from '../errors.js';
import { isRecord } from '../json.js';
import type { FileReference } from '../model.js';

/** Where input files come from: the local disk, or a coordinator's uploads. */
export interface InputFiles {
  /** The file's name and content hash. Throws InputError when it is missing or is not the content named. */
  identify(reference: FileReference): Promise<Required<FileReference>>;
  read(sha256: string): AsyncIterable<Uint8Array>;
}

export function isFileReference(value: unknown): value is FileReference {
  return (
    isRecord(value) &&
    typeof value.file === 'string' &&
    Object.keys(value).every((key) => ['file', 'sha256', 'columns', 'ignore'].includes(key))
  );
}

/** A copy of parsed settings with every file reference replaced. */
export async function mapFiles<Value>(
  value: Value,
  replace: (reference: FileReference) => FileReference | Promise<FileReference>,
  path: CampaignPath = [],
): Promise<Value> {
  if (isFileReference(value)) {
    try {
      const { file, sha256, ...choices } = value;
      return { ...(await replace({ file, ...(sha256 !== undefined && { sha256 }) })), ...choices } as Value;
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, path) : error;
    }
  }
  if (typeof value !== 'object' || value === null) return value;
  const entries: [string, unknown][] = [];
  for (const [key, child] of Object.entries(value) as [string, unknown][]) {
    entries.push([key, await mapFiles(child, replace, [...path, Array.isArray(value) ? Number(key) : key])]);
  }
  return (Array.isArray(value) ? entries.map(([, child]) => child) : Object.fromEntries(entries)) as Value;
}
