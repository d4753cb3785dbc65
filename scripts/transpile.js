// Writes the JavaScript of dist/, with no check of types. Each source file becomes one module; the command and its
// threads are also bundled, and so are the special functions, whose hundreds of files the library would load.
import { readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { writeChunks } from './bundle.js';

const common = { outdir: 'dist', outbase: '.', format: 'esm', platform: 'node', target: 'node20', logLevel: 'error' };

// Names are kept, for stack traces and profiles.
const bundling = { ...common, bundle: true, minifyWhitespace: true, legalComments: 'none' };

/** Each licence text of the inlined packages once, under the names of those that it covers. */
function licencesOf(inputs) {
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const texts = new Map();
  for (const folder of folders) {
    const { name } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const text = files.map((file) => readFileSync(`${folder}/${file}`, 'utf8')).join('\n');
    texts.set(text, [...(texts.get(text) ?? []), name]);
  }
  return [...texts].map(([text, names]) => `${names.sort().join('\n')}\n\n${text}`).join(`\n${'='.repeat(80)}\n`);
}

const started = new Date();
const { include } = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
rmSync('dist', { recursive: true, force: true });
await build({
  ...common,
  entryPoints: include.map((entry) => (entry.endsWith('.ts') ? entry : `${entry}/**/*.ts`)),
  sourcemap: true,
  sourcesContent: false,
});
await build({
  ...bundling,
  entryPoints: ['shared/numerics/special.ts'],
  // Their code is CommonJS, and asks for Node's own modules with require.
  banner: { js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);" },
});
await build({
  ...bundling,
  entryPoints: ['runtime/thread.ts'],
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  define: { 'import.meta.url': '$url' },
  banner: { js: "'use strict'; const $url = require('node:url').pathToFileURL(__filename);" },
});
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licencesOf(await writeChunks(bundling)));
// Tests judge by this file's time whether dist/ is stale, and a source may have been saved during the build.
utimesSync('dist/THIRD-PARTY-LICENSES.txt', started, started);
