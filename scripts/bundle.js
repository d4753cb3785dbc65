// Bundles the command and its threads into dist/chunks/, as the functions that runtime/bundled.ts loads.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, relative, sep } from 'node:path';
import { build } from 'esbuild';

const ENTRY_POINTS = [
  'cli/program.ts',
  'runtime/local/answer-task.ts',
  'runtime/cluster/analyst-calls.ts',
  'runtime/web/drawing-thread.ts',
];
const FOLDER = 'dist/chunks';

/** Small and pure JavaScript. All other packages are loaded from node_modules, when a command needs them. */
const INLINED = /^(@stdlib\/|zod|yaml|commander|fastest-levenshtein|seedrandom|csv-)/;

const ownCode = {
  name: 'own code',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[^./]/ }, ({ path, importer, kind }) => {
      const inlined = kind === 'entry-point' || importer.includes('node_modules') || INLINED.test(path);
      return inlined && !path.startsWith('node:') ? undefined : { external: true };
    });
    // Bundled code still finds files from where its own module is.
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const url = `new URL('${relative('.', path).replaceAll(sep, '/')}', $link.dist)`;
      return { contents: readFileSync(path, 'utf8').replaceAll(/(?<!')import\.meta\.url/g, url), loader: 'ts' };
    });
  },
};

/** Gives the files that went into the chunks. */
export async function writeChunks(options) {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: ENTRY_POINTS,
    outdir: FOLDER,
    entryNames: '[name]',
    splitting: true,
    write: false,
    metafile: true,
    plugins: [ownCode],
  });
  mkdirSync(FOLDER);
  for (const { path, text } of outputFiles) {
    const code = asAscii(asFunction(text, metafile.outputs[`${FOLDER}/${basename(path)}`].imports));
    writeFileSync(path, `${code}\n// ${createHash('sha256').update(code).digest('hex').slice(0, 16)}`);
  }
  return Object.keys(metafile.inputs);
}

/**
 * Turns one of esbuild's ES modules into a function that returns its exports. Imports become copies, which is sound
 * while the source has no import cycle and exports no variable. A package that is only an ES module needs `import()`.
 */
function asFunction(module, imports) {
  const found = [];
  let exported = '';
  let dynamic = 0;
  const body = module
    .replace(/\bimport(?:\*as)? ?(\w+)?(?:\{([^}]*)\})?(?: ?from)?"([^"]+)";/g, (_, whole, names, from) => {
      const pattern = whole ?? `{${names?.replaceAll(' as ', ':') ?? ''}}`;
      found.push(`const ${pattern}=${from.startsWith('./') ? '$link.chunk' : 'require'}("${from}");`);
      return '';
    })
    .replace(/\bimport\((?=["`])/g, (_, at, text) => {
      if (text[at + 'import('.length] === '"') dynamic++;
      return '$link.import(';
    })
    .replace(/\bexport\{([^}]*)\};\n$/, (_, names) => {
      exported = names.replace(/([\w$]+) as ([\w$]+)/g, '$2:$1');
      return '';
    });
  const count = (kind) => imports.filter((each) => each.kind === kind).length;
  if (found.length !== count('import-statement') || dynamic !== count('dynamic-import'))
    throw new Error(`the imports of a chunk were not told from its text: ${JSON.stringify(imports)}`);
  return `(function($link){"use strict";const{require}=$link;${found.join('')}${body};return{${exported}}})`;
}

/** ASCII is read several times faster, and esbuild escapes nothing in regular expressions and tagged templates. */
function asAscii(code) {
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
