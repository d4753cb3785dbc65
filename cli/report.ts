import type { Command } from 'commander';

export function addReport(program: Command): void {
  program.command('report').description("write a stored run's report");
}
