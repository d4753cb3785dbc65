import { Option, type Command } from 'commander';
import { alignColumns } from '../report/text.js';
import type { Model } from '../shared/model.js';
import { pluginOption } from './options.js';

export function addModels(program: Command): void {
  program
    .command('models')
    .description("list the models, or one model's parameters, scheme settings and metrics")
    .argument('[id]', 'a model')
    .addOption(new Option('--format <format>', 'how to print').choices(['table', 'json']).default('table'))
    .addOption(pluginOption())
    .action(async (id: string | undefined, { format, plugin }: { format: string; plugin?: string[] }) => {
      const models = await loadModels(id, plugin);
      if (format === 'json') process.stdout.write(await asJson(models));
      else if (id !== undefined)
        process.stdout.write((await import('../report/model-help.js')).formatModelHelp(models[0]));
      else process.stdout.write(await listOf(models));
    });

  program
    .command('schema')
    .description('print the JSON Schema of campaign files, for completion in an editor')
    .addOption(pluginOption())
    .action(async ({ plugin }: { plugin?: string[] }) => {
      const { campaignJsonSchema } = await import('../shared/campaign/json-schema.js');
      process.stdout.write(`${JSON.stringify(campaignJsonSchema(await loadModels(undefined, plugin)), null, 2)}\n`);
    });
}

async function loadModels(id: string | undefined, plugins: readonly string[] | undefined): Promise<Model[]> {
  const { catalog } = await (await import('../runtime/plugins/load.js')).loadPlugins(plugins);
  return Promise.all((id === undefined ? catalog.ids : [id]).map((name) => catalog.load(name)));
}

async function listOf(models: readonly Model[]): Promise<string> {
  const groups = Object.entries((await import('../models/catalog.js')).MODEL_GROUPS);
  const headings = models.map(({ id }) => groups.find(([, ids]) => ids.includes(id))?.[0] ?? 'From plugins');
  const lines = alignColumns(
    models.map(({ id, summary }) => [id, summary]),
    '  ',
  );
  const text = lines.map((line, at) => (headings[at] === headings[at - 1] ? line : `\n${headings[at]}\n${line}`));
  return `${text.join('\n').trimStart()}\n`;
}

async function asJson(models: readonly Model[]): Promise<string> {
  const { jsonSchemaOf } = await import('../shared/campaign/check.js');
  const described = models.map(({ id, version, summary, params, scheme, metrics, defaultMetrics }) => {
    return {
      id,
      version,
      summary,
      params: jsonSchemaOf(params),
      scheme: jsonSchemaOf(scheme),
      metrics,
      defaultMetrics,
    };
  });
  return `${JSON.stringify(described, null, 2)}\n`;
}
