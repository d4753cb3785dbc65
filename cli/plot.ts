import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { ImageFormat } from '../report/paper/encode.js';
import type { Look } from '../report/paper/figure.js';
import { printable } from '../report/text.js';
import { InputError, messageOf } from '../shared/errors.js';
import { positiveWhole } from './options.js';
import { readNamedRuns } from './stored-runs.js';

const POINTS_IN: Record<string, number | undefined> = { pt: 1, in: 72, cm: 72 / 2.54, mm: 72 / 25.4 };
const IMAGE_FORMATS: readonly string[] = ['pdf', 'svg', 'png'] satisfies ImageFormat[];

type Pair = [string, string];

interface PlotFlags extends Omit<Look, 'labels'> {
  metric: string;
  out: string;
  x?: string;
  scheme?: string[];
  where?: Pair[];
  label?: Pair[];
  spec?: string;
  dpi: number;
}

export function addPlot(program: Command): void {
  const scale = (axis: string): Option =>
    new Option(`--${axis}-scale <scale>`, 'default: by the values').choices(['log', 'linear']);
  program
    .command('plot')
    .description('draw one figure from stored runs, sized for a paper')
    .argument('<folders...>', 'one or more run folders')
    .requiredOption('--metric <name>', 'a metric, or curve:NAME')
    .requiredOption('--out <file>', 'a .pdf, .svg or .png file')
    .option('--x <key>', 'a swept key, or one that differs between the runs; default: the longest numeric sweep')
    .option('--scheme <name>', 'only this scheme; may be repeated, and sets the order', (name, all: string[] = []) => [
      ...all,
      name,
    ])
    .option('--where <key=value>', 'hold a swept key at one value; may be repeated', addPair)
    .option('--label <name=text>', 'rename a scheme or a line; may be repeated', addPair)
    .option('--title <text>', 'default: none, since a paper has a caption')
    .option('--x-label <text>', "replace the x axis's title")
    .option('--y-label <text>', "replace the y axis's title")
    .addOption(scale('x'))
    .addOption(scale('y'))
    .option('--width <length>', 'such as 7in, 12cm or 240pt; default: 3.33in, one of two columns', points)
    .option('--height <length>', 'default: to suit the width', points)
    .option('--dpi <dots>', 'of a PNG', positiveWhole, 600)
    .option('--spec <file>', "also write the figure's Vega-Lite specification")
    .action(plot);
}

function addPair(text: string, all: Pair[] = []): Pair[] {
  const split = text.indexOf('=');
  if (split < 1) throw new InvalidArgumentError('Give it as NAME=VALUE.');
  return [...all, [text.slice(0, split), text.slice(split + 1)]];
}

function points(text: string): number {
  const [, number, unit = ''] = /^([\d.]+) ?([a-z]+)$/.exec(text.trim()) ?? [];
  const length = Number(number) * (POINTS_IN[unit] ?? NaN);
  if (length >= 100 && length <= 3600) return length;
  throw new InvalidArgumentError('Give a length from 1.4in to 50in, with its unit: in, cm, mm or pt.');
}

async function plot(folders: string[], flags: PlotFlags): Promise<void> {
  const { metric, x, scheme, where = [], label, out, dpi } = flags;
  const format = extname(out).slice(1).toLowerCase();
  if (!IMAGE_FORMATS.includes(format)) throw new InputError(`--out ${out}: name a .pdf, .svg or .png file`);
  const [{ select }, { paperFigure }, { encodeFigure }, { warningsOf }] = await Promise.all([
    import('../report/paper/lines.js'),
    import('../report/paper/figure.js'),
    import('../report/paper/encode.js'),
    import('../report/lookup.js'),
  ]);
  const runs = (await readNamedRuns(folders)).map(({ name, run }) => ({ name, result: run.result() }));
  const selected = select(runs, { metric, x, schemes: scheme, where: Object.fromEntries(where) });
  const { spec, notes } = paperFigure(selected, { ...flags, labels: new Map(label) });
  write(out, await encodeFigure(spec, format as ImageFormat, dpi));
  if (flags.spec) write(flags.spec, `${JSON.stringify(spec, null, 2)}\n`);
  const warnings = runs.flatMap(({ name, result }) =>
    warningsOf(result).map((warning) => `Warning, ${name}: ${warning}`),
  );
  for (const line of [...warnings, ...notes.map((note) => `For the caption: ${note}`)])
    process.stderr.write(`${printable(line)}\n`);
  process.stdout.write(`${printable(out)}\n`);
}

function write(path: string, content: Uint8Array | string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${messageOf(error)}`);
  }
}
