import { describeKeys, type KeyDescription } from '../shared/campaign/describe.js';
import type { Model } from '../shared/model.js';
import { alignColumns, printable } from './text.js';

/** A model's parameters, scheme settings and metrics, for the terminal. */
export function formatModelHelp({ id, version, summary, params, scheme, metrics, defaultMetrics }: Model): string {
  const metricRows = Object.entries(metrics).map(([name, { label, unit, better }]) => [
    name + (defaultMetrics.includes(name) ? ' *' : ''),
    `${label} (${unit}${better === 'neither' ? '' : `; ${better} is better`})`,
  ]);
  const lines = [
    printable(`${id}, version ${version}: ${summary}`),
    ...['', 'Parameters (params)', ...describeKeys(params).flatMap(keyLines)],
    ...['', 'Scheme settings (each of schemes, beside its name)', ...describeKeys(scheme).flatMap(keyLines)],
    ...['', 'Metrics (* by default)', ...alignColumns(metricRows, '  ')],
  ];
  return `${lines.join('\n')}\n`;
}

function keyLines({ key, variants, values, default: preset, unit, description }: KeyDescription): string[] {
  const facts = [values, unit && `in ${unit}`, preset === 'required' ? preset : preset && `default ${preset}`];
  const heading = `  ${key}${variants.length > 0 ? ` (${variants.join(', ')})` : ''}: ${facts.filter(Boolean).join('; ')}`;
  return [heading, ...(description ? [`      ${description}`] : [])].map(printable);
}
