import { constants, copyFileSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { shellWord } from '../report/text.js';
import { InputError, messageOf } from '../shared/errors.js';

const TEMPLATES = fileURLToPath(new URL('../../templates/', import.meta.url));

export function addNew(program: Command): void {
  program
    .command('new')
    .description('write a plugin to start from, and a campaign that runs it')
    .argument('<kind>', 'what the plugin supplies')
    .argument('<folder>', 'where to write plugin.ts and campaign.yaml')
    .addHelpText('after', () => `\nKinds: ${readdirSync(TEMPLATES).join(', ')}`)
    .action(async (given: string, folder: string) => {
      const { requireName } = await import('../shared/campaign/names.js');
      const template = join(TEMPLATES, requireName('kind', given, readdirSync(TEMPLATES)));
      const files = readdirSync(template);
      const taken = files.map((file) => join(folder, file)).find((path) => existsSync(path));
      if (taken) throw new InputError(`${taken} exists already, and nothing was written; choose another folder`);
      try {
        mkdirSync(folder, { recursive: true });
        for (const file of files) copyFileSync(join(template, file), join(folder, file), constants.COPYFILE_EXCL);
      } catch (error) {
        throw new InputError(`cannot write into ${folder}: ${messageOf(error)}`);
      }
      const [campaign, plugin] = ['campaign.yaml', 'plugin.ts'].map((file) => shellWord(join(folder, file)));
      process.stdout.write(`Run it with: faultline run ${campaign} --plugin ${plugin}\n`);
    });
}
