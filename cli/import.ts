import type { Command } from 'commander';

export function addImport(program: Command): void {
  program
    .command('import')
    .description("convert another simulator's configuration")
    .command('faultsim')
    .description("print the campaign for a FaultSim .ini file, and say how FaultSim's own answer differs")
    .argument('<file>', 'a DIMM configuration of FaultSim, or of its fork by Jaulmes')
    .option('--quirks', "reproduce FaultSim's numbers, mistakes included")
    .action(async (file: string, { quirks = false }: { quirks?: boolean }) => {
      const { readText } = await import('../runtime/local/read-text.js');
      const { importFaultSim } = await import('../runtime/import/faultsim/import.js');
      const { campaign, notes } = await importFaultSim(await readText(file), file, quirks);
      process.stdout.write(campaign);
      process.stderr.write(`${notes.join('\n')}\n`);
    });
}
