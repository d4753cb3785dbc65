// Writes the JavaScript of dist/. It checks no types, and so takes a fraction of a second.
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';

const { include } = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
const common = { outdir: 'dist', outbase: '.', format: 'esm', platform: 'node', target: 'node20', logLevel: 'error' };

await build({ ...common, entryPoints: include.map((entry) => (entry.endsWith('.ts') ? entry : `${entry}/**/*.ts`)) });
await build({
  ...common,
  entryPoints: ['shared/numerics/special.ts'],
  bundle: true,
  minify: true,
  // The bundled code is CommonJS, and asks for Node's own modules with require.
  banner: { js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);" },
});
