/** A plugin as one file, which a client uploads with its submission. */
import { readFileSync } from 'node:fs';
import { sep } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../shared/errors.js';
import type { PluginBundle } from './evaluate.js';
import { sourceFilesOf } from './sources.js';

export interface Parcel {
  readonly bundle: PluginBundle;
  /** Its own files in Base64, by their paths from the folder that holds them all, for a downloaded run. */
  readonly sources: Readonly<Record<string, string>>;
}

const hash = z.string().regex(/^[\da-f]{64}$/);
/** It becomes a path on the machine that downloads the run, and must stay inside that run's folder. */
const place = z.string().refine((path) => path.split('/').every((step) => /^(?!\.\.?$)[^\\:\0]+$/.test(step)));
const text = z.string();
const parcelSchema = z.object({
  bundle: z.object({
    file: text,
    sha256: hash,
    entryHash: hash,
    path: text,
    imports: z.array(text),
    code: text,
    map: text,
  }),
  sources: z.record(place, text),
});

export function packParcel(bundle: PluginBundle): Buffer {
  const sources = [...sourceFilesOf(bundle)].map(([place, file]) => [
    place.replaceAll(sep, '/'),
    readFileSync(file).toString('base64'),
  ]);
  return Buffer.from(JSON.stringify({ bundle, sources: Object.fromEntries(sources) as Parcel['sources'] }));
}

/** Runs none of its code. */
export function openParcel(json: string): Parcel {
  try {
    return parcelSchema.parse(JSON.parse(json));
  } catch {
    throw new InputError('a plugin that was uploaded is malformed; send it with `faultline submit --plugin FILE`');
  }
}
