/** Runs a bundled plugin's code, and traces its errors back to its own files. */
import { SourceMap, type SourceMapPayload } from 'node:module';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../../shared/errors.js';

/** Plain data, so that it can be handed to a thread or sent to a worker. */
export interface PluginBundle {
  readonly file: string;
  /** Of the file and all that it imports. For a file that imports nothing, that of the file. */
  readonly sha256: string;
  /** Of the file alone, which is what runs in store format 1 may know it by. */
  readonly entryHash: string;
  readonly path: string;
  /** From the file's folder. */
  readonly imports: readonly string[];
  readonly code: string;
  readonly map: string;
}

const SOURCES_OF_CHANCE = [
  'Math.random',
  'crypto.getRandomValues',
  'crypto.randomUUID',
  'performance.now',
  'process.hrtime',
  'process.uptime',
];

/** What the bundler puts in the place of each global that would make a run unrepeatable. */
export const GUARDED: Record<string, string> = Object.fromEntries(
  [...SOURCES_OF_CHANCE, 'Date'].map((name) => [name, `faultlineGuards.${name.replace('.', '_')}`]),
);

function refuse(name: string): never {
  throw new Error(
    `${name} would give other results on every run; draw from the random stream that Faultline passes in`,
  );
}

const guards = {
  ...Object.fromEntries(
    SOURCES_OF_CHANCE.map((name) => {
      const guard = (): never => refuse(name);
      return [name.replace('.', '_'), Object.assign(guard, { bigint: guard })];
    }),
  ),
  Date: new Proxy(Date, {
    apply: () => refuse('The clock'),
    construct: (date, given) => (given.length === 0 ? refuse('The clock') : (Reflect.construct(date, given) as Date)),
    get: (date, key): unknown => (key === 'now' ? () => refuse('The clock') : Reflect.get(date, key)),
  }),
};

const evaluated = new Map<string, PluginBundle>();

export async function evaluateBundle(bundle: PluginBundle): Promise<{ default?: unknown }> {
  const { code, path, sha256 } = bundle;
  evaluated.set(sha256, bundle);
  Object.assign(globalThis, { [Symbol.for('faultline.guards')]: guards });
  const library = JSON.stringify(new URL('../../index.js', import.meta.url).href);
  // One line, which `placeInPlugin` takes off again.
  const preamble =
    "import { createRequire as faultlineRequire } from 'node:module';" +
    `const require = faultlineRequire(${JSON.stringify(pathToFileURL(path).href)});` +
    "const faultlineGuards = globalThis[Symbol.for('faultline.guards')];";
  const linked = code.replace(
    /^(import [^;]*from |import )"faultline";$/gm,
    (_, start: string) => `${start}${library};`,
  );
  const source = `${preamble}\n${linked}\n//# sourceURL=faultline-plugin-${sha256}`;
  return (await import(`data:text/javascript;base64,${Buffer.from(source).toString('base64')}`)) as object;
}

/** The error's message after the plugin's file and line, or undefined when no plugin's code led to it. */
export function describePluginError(error: unknown): string | undefined {
  const frames = error instanceof Error ? (error.stack ?? '').matchAll(/faultline-plugin-(\w{64}):(\d+):(\d+)/g) : [];
  const places = [...frames].flatMap(([, sha256, line, column]) => placeInPlugin(sha256, +line, +column) ?? []);
  const place = places.find((each) => !each.includes('node_modules')) ?? places.at(0);
  return place && `${place}: ${messageOf(error)}`;
}

function placeInPlugin(sha256: string, line: number, column: number): string | undefined {
  const bundle = evaluated.get(sha256);
  if (!bundle) return undefined;
  const entry = new SourceMap(JSON.parse(bundle.map) as SourceMapPayload).findEntry(line - 2, column - 1);
  return 'originalSource' in entry ? `${entry.originalSource}:${entry.originalLine + 1}` : basename(bundle.path);
}
