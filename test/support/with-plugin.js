import { activatePlugins } from '../../dist/runtime/plugins/load.js';
import { hashOf } from '../../dist/shared/json.js';
import { run } from './in-process.js';

const plugins = (globalThis.testPlugins ??= []);

/** The catalog that the real loader makes of a plugin function, without a file or the bundler. */
export async function catalogWith(plugin) {
  const code = `export default globalThis.testPlugins[${plugins.push(plugin) - 1}];`;
  const map = JSON.stringify({ version: 3, sources: [], names: [], mappings: '' });
  const sha256 = hashOf(code);
  return (await activatePlugins([{ file: 'p.js', path: '/p.js', sha256, entryHash: sha256, imports: [], code, map }]))
    .catalog;
}

export async function runPlugin(plugin, campaign) {
  return run(campaign, { catalog: await catalogWith(plugin) });
}
