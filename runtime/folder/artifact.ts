/** What makes a run folder complete in itself: the campaign, its result, its plugins and inputs, and how to repeat it. */
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, parse } from 'node:path';
import { stringify } from 'yaml';
import { shellWord } from '../../report/text.js';
import { mapFiles } from '../../shared/campaign/inputs.js';
import { messageOf, RunError } from '../../shared/errors.js';
import type { FileReference } from '../../shared/model.js';
import type { Result } from '../../shared/result.js';
import { DOWNLOADED_INPUTS } from '../local/local-files.js';
import type { PluginBundle } from '../plugins/evaluate.js';
import { sourceFilesOf } from '../plugins/sources.js';
import { replaceFile } from './replace-file.js';

/** A larger input, such as a trace, is named by its path and hash and left where it is. */
const MOST_COPIED_BYTES = 16 << 20;
export const KEPT_PLUGINS = 'plugins';
const MARK = '# Written by Faultline';

/** `paths` maps an input's hash to where it is. */
export async function writeArtifact(
  folder: string,
  result: Result,
  paths: Readonly<Record<string, string>>,
  plugins: readonly PluginBundle[],
): Promise<void> {
  try {
    const campaign = await mapFiles(result.campaign, ({ file, sha256 = '' }) => {
      return { file: keepInput(folder, sha256, paths[sha256]) ? file : (paths[sha256] ?? file), sha256 };
    });
    const [campaignFile, script] = [ownName(folder, 'campaign.yaml'), ownName(folder, 'repeat.sh')];
    const flags = result.plugins.flatMap(({ file, sha256 }) => {
      const bundle = plugins.find((each) => each.sha256 === sha256 || each.entryHash === sha256);
      return ['--plugin', bundle ? keepPlugin(folder, bundle) : (keptPlugin(folder, { file, sha256 }) ?? file)];
    });
    const command = ['faultline', 'run', campaignFile, ...flags].map(shellWord).join(' ');
    replaceFile(join(folder, campaignFile), `${MARK}.\n${stringify(campaign, { aliasDuplicateObjects: false })}`);
    replaceFile(
      join(folder, script),
      `${MARK}. Repeats this run into the folder "repeat", with version ${Number(result.model.version)} of its model.\ncd "$(dirname "$0")" && ${command} --out repeat "$@"\n`,
    );
    replaceFile(join(folder, resultFileIn(folder)), `${JSON.stringify(result, null, 2)}\n`);
  } catch (error) {
    throw new RunError(`the run is saved, but its result could not be written into ${folder} (${messageOf(error)})`);
  }
}

export function resultFileIn(folder: string): string {
  return ownName(folder, 'result.json', '{\n  "format":');
}

/** The path, from the folder, of a plugin's copy there. */
export function keptPlugin(folder: string, { file, sha256 = '' }: FileReference): string | undefined {
  const own = pluginFolder(sha256);
  const files = existsSync(join(folder, own))
    ? readdirSync(join(folder, own), { recursive: true, encoding: 'utf8' })
    : [];
  const [nearest] = files.filter((each) => basename(each) === file).sort((a, b) => a.length - b.length);
  return nearest && join(own, nearest);
}

/** A user may run into the folder that holds their own campaign.yaml, which must not be replaced. */
function ownName(folder: string, file: string, start = MARK): string {
  const text = existsSync(join(folder, file)) ? readFileSync(join(folder, file), 'utf8') : '';
  const { name, ext } = parse(file);
  return text === '' || text.startsWith(start) ? file : ownName(folder, `${name}-run${ext}`, start);
}

function keepInput(folder: string, sha256: string, path: string | undefined): boolean {
  const kept = join(folder, DOWNLOADED_INPUTS, sha256);
  if (existsSync(kept)) return true;
  if (!path || !existsSync(path) || statSync(path).size > MOST_COPIED_BYTES) return false;
  replaceFile(kept, readFileSync(path));
  return true;
}

/** The files keep their places relative to each other, and so their hash. Gives the entry's path from the folder. */
function keepPlugin(folder: string, bundle: PluginBundle): string {
  const files = sourceFilesOf(bundle);
  for (const [place, file] of files)
    if (existsSync(file)) keepPluginFile(folder, bundle.sha256, place, readFileSync(file));
  const [entry] = files.keys();
  return join(pluginFolder(bundle.sha256), entry);
}

/** A copy that is there already stays. */
export function keepPluginFile(folder: string, sha256: string, place: string, content: Buffer): void {
  const copy = join(folder, pluginFolder(sha256), place);
  if (!existsSync(copy)) replaceFile(copy, content);
}

function pluginFolder(sha256: string): string {
  return join(KEPT_PLUGINS, sha256.slice(0, 12));
}
