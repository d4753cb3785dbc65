import { Option, type Command } from 'commander';
import { alignColumns } from '../report/text.js';

export function addModels(program: Command): void {
  program
    .command('models')
    .description('list the models, or describe one')
    .argument('[id]', 'a model')
    .addOption(new Option('--format <format>', 'how to print').choices(['table', 'json']).default('table'))
    .action(async (id: string | undefined, { format }: { format: string }) => {
      const [{ catalog }, { jsonSchemaOf }] = await Promise.all([
        import('../models/catalog.js'),
        import('../shared/campaign/check.js'),
      ]);
      const models = await Promise.all((id === undefined ? catalog.ids : [id]).map((name) => catalog.load(name)));
      const described = models.map(({ id, version, summary, params, scheme, metrics, defaultMetrics }) => ({
        ...{ id, version, summary, metrics, defaultMetrics },
        params: jsonSchemaOf(params),
        scheme: jsonSchemaOf(scheme),
      }));
      const lines =
        format === 'json'
          ? [JSON.stringify(described, null, 2)]
          : alignColumns(models.map(({ id, summary }) => [id, summary]));
      process.stdout.write(`${lines.join('\n')}\n`);
    });
}
