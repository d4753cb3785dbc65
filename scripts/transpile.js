// Writes the JavaScript of dist/, with no check of types. Each source file becomes one module; then the few that every
// run must load are replaced by bundles, since loading their hundreds of files took longer than a short campaign.
import { readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import { build } from 'esbuild';

/** Small and pure JavaScript. All other packages are loaded from node_modules, when a command needs them. */
const INLINED = /^(@stdlib\/|zod|yaml|commander|fastest-levenshtein)/;

const common = {
  outdir: 'dist',
  outbase: '.',
  format: 'esm',
  platform: 'node',
  target: 'node20',
  logLevel: 'error',
  sourcemap: true,
  sourcesContent: false,
};

const ownCode = {
  name: 'own code',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[^./]/ }, ({ path, importer, kind }) => {
      const inlined = kind === 'entry-point' || importer.includes('node_modules') || INLINED.test(path);
      return inlined ? undefined : { external: true };
    });
    // Bundled code still finds files from where its own module is. Every chunk is one folder below dist/.
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const module = posix.join('..', ...relative('.', path).split(sep));
      const contents = readFileSync(path, 'utf8').replaceAll(
        /(?<!')import\.meta\.url/g,
        `new URL('${module}', import.meta.url)`,
      );
      return { contents, loader: 'ts' };
    });
  },
};

function bundle(entryPoints, options) {
  return build({
    ...common,
    ...options,
    entryPoints,
    bundle: true,
    metafile: true,
    // Names are kept, for stack traces and profiles.
    minifyWhitespace: true,
    legalComments: 'none',
    plugins: [ownCode],
    // Some of the inlined code is CommonJS, and asks for Node's own modules with require.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  });
}

/** Each licence text of the inlined packages once, under the names of those that it covers. */
function licencesOf({ inputs }) {
  const folders = new Set(
    Object.keys(inputs).flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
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
await build({ ...common, entryPoints: include.map((entry) => (entry.endsWith('.ts') ? entry : `${entry}/**/*.ts`)) });
await bundle(['shared/numerics/special.ts']);
const { metafile } = await bundle(['cli/main.ts', 'runtime/local/thread.ts'], {
  splitting: true,
  chunkNames: 'chunks/[name]-[hash]',
});
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licencesOf(metafile));
// Tests judge by this file's time whether dist/ is stale, and a source may have been saved during the build.
utimesSync('dist/THIRD-PARTY-LICENSES.txt', started, started);
