/**
 * Loads the chunks that `scripts/bundle.js` writes, and keeps V8's compiled code beside them, as Python keeps its own.
 * Node.js 20 cannot do that for ES modules, and finding and compiling those took longer than a short campaign.
 */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { replaceFile } from './folder/replace-file.js';

const DIST = new URL('../', import.meta.url);
const CHUNKS = fileURLToPath(new URL('chunks/', DIST));
const DIGEST_BYTES = 32;

/** What a chunk has in the place of `import`, which code from a cache cannot use. */
const linker = {
  dist: DIST,
  require: createRequire(import.meta.url),
  chunk: loadChunk,
  import: (name: string): Promise<unknown> =>
    name.startsWith('./') ? Promise.resolve(name).then(loadChunk) : import(name),
};

const loaded = new Map<string, unknown>();
const uncached = new Map<string, Script>();

/** `module` is a path under dist/, which the build has as an entry point. */
export async function loadBundled<Exports>(module: string): Promise<Exports> {
  // A stack trace is of use only if it names the modules.
  if (process.env.FAULTLINE_TRACE) return (await import(new URL(module, DIST).href)) as Exports;
  return loadChunk(module.replace(/.*\//, './')) as Exports;
}

/** Only functions that have run are kept, so call this after some work. */
export function keepCompiledCode(): void {
  try {
    for (const [stem, script] of uncached) {
      const code = script.createCachedData();
      replaceFile(cacheFileOf(stem), Buffer.concat([digestOf(code), code]));
    }
  } catch {
    // An installation that cannot be written to only starts more slowly.
  }
  uncached.clear();
}

function loadChunk(name: string): unknown {
  if (loaded.has(name)) return loaded.get(name);
  const filename = CHUNKS + name.slice(2);
  const source = readFileSync(filename, 'latin1');
  // V8 takes cached code for any source of the same length, so the name holds the hash that ends the chunk.
  const stem = `${filename}.${source.slice(-16)}`;
  const cachedData = readIfIntact(cacheFileOf(stem));
  const script = new Script(source, { filename, cachedData });
  if (!cachedData || script.cachedDataRejected) uncached.set(stem, script);
  const exports = (script.runInThisContext() as (link: typeof linker) => unknown)(linker);
  loaded.set(name, exports);
  return exports;
}

/** The command and its threads run different functions of a chunk. The tag covers V8's version and its current flags. */
function cacheFileOf(stem: string): string {
  return `${stem}-${isMainThread ? 'main' : 'thread'}-${process.arch}-${cachedDataVersionTag()}.cache`;
}

/** V8 checks only the length of cached code, and would run what a crash or a bad disk has left of it. */
function readIfIntact(file: string): Buffer | undefined {
  try {
    const kept = readFileSync(file);
    const code = kept.subarray(DIGEST_BYTES);
    return digestOf(code).equals(kept.subarray(0, DIGEST_BYTES)) ? code : undefined;
  } catch {
    return undefined;
  }
}

function digestOf(code: Buffer): Buffer {
  return createHash('sha256').update(code).digest();
}
