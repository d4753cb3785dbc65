import { readFile } from 'node:fs/promises';
import type { Command } from 'commander';

export function addInit(program: Command): void {
  program
    .command('init')
    .description('print a commented campaign that runs')
    .argument('<model>', 'see: faultline models')
    .action(async (id: string) => {
      const model = await (await import('../models/catalog.js')).catalog.load(id);
      process.stdout.write(await readFile(new URL(`../../examples/${model.id}.yaml`, import.meta.url)));
    });
}
