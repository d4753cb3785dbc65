import { InvalidArgumentError, type Command } from 'commander';
import { printable } from '../report/text.js';
import { parseNumber, secondsOf } from '../shared/campaign/quantities.js';

export function addImport(program: Command): void {
  const command = program
    .command('import')
    .description("convert another simulator's configuration, or a fleet's error log");
  command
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
  command
    .command('errors')
    .description('print the table of fault rates that a log of corrected DRAM errors shows')
    .argument('<file>', 'a CSV file with a row for each error: where it was, and when')
    .requiredOption(
      '--device-hours <hours>',
      "all of the fleet's DRAM devices, times the hours that the log covers",
      hours,
    )
    .option('--scrub <period>', 'a fault whose errors span this is permanent; default: 24h', secondsOf)
    .option(
      '--column <field=heading>',
      'name a column that is not recognised, such as host=asset_tag; may be repeated',
      (text, all: string[] = []) => [...all, text],
    )
    .action(async (file: string, flags: { deviceHours: number; scrub?: number; column?: string[] }) => {
      const { importErrors } = await import('../runtime/import/errors/import.js');
      const { deviceHours, scrub: scrubSeconds, column: columns } = flags;
      const { table, notes } = await importErrors(file, { deviceHours, scrubSeconds, columns });
      process.stdout.write(table);
      // On a terminal the table's own comments say it already.
      if (!process.stdout.isTTY) process.stderr.write(`${notes.map(printable).join('\n')}\n`);
    });
}

function hours(text: string): number {
  const value = parseNumber(text) ?? NaN;
  if (!(value > 0 && value < Infinity)) throw new InvalidArgumentError('Give a number above 0, such as 1.6e9.');
  return value;
}
